"""Run Ithax for an event, draw its holdout, and say why each other product is left out."""

import numpy as np
import pandas as pd

from sellthrough.arrays import Ints, Mask, floats
from sellthrough.demand.forecaster import Forecaster
from sellthrough.ithax.problem import OUT
from sellthrough.ithax.solve import Answer
from sellthrough.planning.event import Event
from sellthrough.planning.holdout import draw_holdout
from sellthrough.planning.menu import Menu, build_menu, name_rules
from sellthrough.planning.options import budget_units
from sellthrough.planning.shortfall import explain_conflict, explain_shortfall
from sellthrough.planning.targets import run_ithax

SELECTION_TYPES = {
    "event_id": "string",
    "product_id": "string",
    "ithax_depth": "double",
    "ithax_price": "double",
    "ithax_held_by": "string",
    "assignment": "string",
    "left_out": "string",
    "status": "string",
    "message": "string",
    "method": "string",
    "iteration": "integer",
    "stock_value": "double",
    "stock_depth": "double",
}


def select(event: Event, forecaster: Forecaster | None) -> dict[str, pd.DataFrame]:
    """Records of three kinds: the event, Ithax's iterations, and every product with stock."""
    menu = build_menu(event)
    is_included = event.items["is_included"].to_numpy()
    left_out = _ineligible(event, menu, is_included)
    units = budget_units(event, np.column_stack([menu.price, menu.fixed_price]), forecaster)
    search = run_ithax(event, menu, left_out == "", is_included, units)
    fault = explain_conflict(event, menu, left_out)
    if not fault and not search.answer.outcome.is_on_target:
        fault = explain_shortfall(event, menu, search, left_out)
    is_on = ((search.band != OUT) | menu.is_fixed) & (not fault)
    left_out[left_out == ""] = "event_unreachable" if fault else "not_needed"
    summary = {
        "status": "unreachable" if fault else "on_target",
        "message": fault or "The targets are hit.",
        "method": search.answer.method,
        "iteration": len(search.answer.trail),
    }
    products = _products(event, menu, search.band, is_on, left_out)
    return {"event": pd.DataFrame([summary]), "iteration": _iterations(search.answer), "product": products}


def _ineligible(event: Event, menu: Menu, is_included: Mask) -> np.ndarray:
    """By item, the first reason why Ithax may not choose it, or an empty string."""
    cover, has_no_price = floats(event.items["cover"]), ~menu.allowed.any(axis=1) & ~menu.is_fixed
    is_spoken_for = event.value_groups.sum() >= event.terms.stock_value_target * (1 - 1e-9)
    has_no_target = ~event.items["product_group"].isin(event.value_groups.index).to_numpy()
    reasons = {
        "excluded": event.items["is_excluded"].to_numpy(),
        "zero_seller": np.isinf(cover) & ~is_included,
        "sells_fast_enough": (cover <= event.bands.edges[0]) & ~is_included,
        **{rule: has_no_price & ban.all(axis=1) for rule, ban in menu.bans.items()},
        "no_allowed_price": has_no_price,
        "group_has_no_target": is_spoken_for & has_no_target & ~is_included,
    }
    first = np.select(list(reasons.values()), range(len(reasons)), -1)
    return np.array([*reasons, ""], dtype=object)[first]


def _iterations(answer: Answer) -> pd.DataFrame:
    steps = [("published", outcome) for outcome in answer.trail]
    if answer.method != "published":
        steps.append((answer.method, answer.outcome))
    return pd.DataFrame(
        {"iteration": number, "method": method, "stock_value": outcome.value, "stock_depth": outcome.depth}
        for number, (method, outcome) in enumerate(steps, 1)
    )


def _assign(event: Event, rung: Ints, is_on: Mask) -> np.ndarray:
    """By item: holdout or treatment at random, unless the merchandiser chose it."""
    items = event.items
    drawn = np.flatnonzero(is_on & ~items["is_included"].to_numpy())
    strata = [pd.factorize(items["product_group"], sort=True)[0][drawn], rung[drawn]]
    is_held = draw_holdout(
        items["item_id"].iloc[drawn], strata, event.terms.holdout_share, event.seed, event.terms.event_id
    )
    assignment = np.full(len(items), None, dtype=object)
    assignment[is_on] = np.where(items["is_overridden"].to_numpy()[is_on], "override", "inclusion")
    assignment[drawn] = np.where(is_held, "holdout", "treatment")
    return assignment


def _products(event: Event, menu: Menu, band: Ints, is_on: Mask, left_out: np.ndarray) -> pd.DataFrame:
    item, each = event.item, np.arange(len(event.item))
    rung = menu.nearest_rung[np.arange(len(band)), band]
    cases = [(is_on & menu.is_fixed)[item], is_on[item]]
    held_by = np.where(menu.is_fixed, name_rules(menu.fixed_breaks), menu.banned_by(band))[item]
    return pd.DataFrame(
        {
            "product_id": event.products["product_id"],
            "ithax_depth": np.select(
                cases, [event.column("fixed_depth"), np.array(event.bands.depths)[rung[item]]], np.nan
            ),
            "ithax_price": np.select(cases, [menu.fixed_price, menu.price[each, rung[item]]], np.nan),
            "ithax_held_by": pd.Series(held_by).where(is_on[item] & (held_by != "")),
            "assignment": _assign(event, rung, is_on)[item],
            "left_out": pd.Series(left_out[item]).mask(is_on[item]),
        }
    )
