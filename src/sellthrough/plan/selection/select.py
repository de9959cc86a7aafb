"""Run Ithax for an event, draw its holdout, and say why each other product is left out."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Ints, Mask, floats
from sellthrough.demand.forecaster import Forecaster
from sellthrough.plan.allowed_prices import Menu, build_menu, name_rules, without_barred_sizes
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import OUT
from sellthrough.plan.ithax.solve import Answer
from sellthrough.plan.pricing.options import budget_units
from sellthrough.plan.selection.overshoot import nearest_plan, overshoots
from sellthrough.plan.selection.shortfall import explain_conflict, explain_shortfall
from sellthrough.plan.selection.targets import Search, run_ithax
from sellthrough.plan.trials.arms import draw_arms, draw_manual, explore

SELECTION_TYPES = {
    "event_id": "string",
    "product_id": "string",
    "ithax_depth": "double",
    "ithax_price": "double",
    "ithax_held_by": "string",
    "assignment": "string",
    "catalogue_arm": "string",
    "left_out": "string",
    "status": "string",
    "message": "string",
    "is_overshot": "boolean",
    "method": "string",
    "iteration": "integer",
    "stock_value": "double",
    "stock_depth": "double",
}


def select(event: Event, thin_cells: pd.DataFrame, forecaster: Forecaster | None) -> dict[str, pd.DataFrame]:
    """Records of three kinds: the event, Ithax's iterations, and every product with stock."""
    event, barred_sizes = without_barred_sizes(event)
    menu, is_manual = build_menu(event), draw_manual(event)
    left_out = _ineligible(event, menu, is_manual)
    search = _search(event, menu, left_out, forecaster)
    fault = explain_conflict(event, menu, left_out)
    overshot: list[str] = []
    if not fault and not search.answer.outcome.is_on_target:
        if overshot := overshoots(event, forecaster):
            search = nearest_plan(event, menu, search, lambda eased: _search(eased, menu, left_out, forecaster))
        else:
            fault = explain_shortfall(event, menu, search, left_out)
    is_explored, message = np.zeros(len(left_out), dtype=bool), _message(event, fault, overshot)
    if event.terms.exploration_share and not fault and not overshot:
        is_open = (search.band != OUT) & ~event.items["is_included"].to_numpy() & ~event.is_carried
        # Ithax runs again around the explored items, so that the targets hold with no optimiser to help.
        for share in event.terms.exploration_share / np.array([1, 2, 4]):
            tried, drawn = explore(event, menu, is_open, event.cells(thin_cells, "thinness"), share)
            again = _search(tried, tried_menu := build_menu(tried), left_out, forecaster)
            if again.answer.outcome.is_on_target:
                event, menu, search, is_explored = tried, tried_menu, again, drawn
                break
        if not is_explored.any() or share < event.terms.exploration_share:
            message += f" They leave room to explore with only {is_explored.sum()} product(s)."
    is_on = ((search.band != OUT) | menu.is_fixed) & (not fault)
    left_out[left_out == ""] = "event_unreachable" if fault else "not_needed"
    summary = {
        "status": "unreachable" if fault else "on_target",
        "message": message,
        "is_overshot": bool(overshot),
        "method": search.answer.method,
        "iteration": len(search.answer.trail),
    }
    rung = menu.nearest_rung[np.arange(len(is_on)), search.band]
    assignment, catalogue_arm = draw_arms(event, rung, is_on, is_explored, is_manual)
    products = _products(event, menu, search.band, rung, is_on).assign(
        assignment=assignment[event.item],
        catalogue_arm=catalogue_arm[event.item],
        left_out=pd.Series(left_out[event.item]).mask(is_on[event.item]),
    )
    products = pd.concat([products, barred_sizes])
    return {"event": pd.DataFrame([summary]), "iteration": _iterations(search.answer), "product": products}


def _message(event: Event, fault: str, overshot: list[str]) -> str:
    if not event.is_carried.any():
        return fault or "The targets are hit."
    carried = f"{event.is_carried[event.item].sum():,} product(s) that earlier runs have marked down"
    if overshot:
        return (
            f"The targets are not hit: the {carried} overshoot them, with {' and '.join(overshot)}. "
            "They keep their prices, and the plan comes as near as that allows."
        )
    return f"{fault} The {carried} keep their prices." if fault else f"The targets are hit, counting {carried}."


def _search(event: Event, menu: Menu, left_out: np.ndarray, forecaster: Forecaster | None) -> Search:
    units = budget_units(event, np.column_stack([menu.price, menu.fixed_price]), forecaster)
    return run_ithax(event, menu, left_out == "", event.items["is_included"].to_numpy() | event.is_carried, units)


def _ineligible(event: Event, menu: Menu, is_manual: Mask) -> np.ndarray:
    """By item, the first reason why Ithax may not choose it, or an empty string."""
    cover, has_no_price = floats(event.items["cover"]), ~menu.allowed.any(axis=1) & ~menu.is_fixed
    is_included = event.items["is_included"].to_numpy()
    is_spoken_for = event.value_groups.sum() >= event.terms.stock_value_target * (1 - 1e-9)
    has_no_target = ~event.items["product_group"].isin(event.value_groups.index).to_numpy()
    reasons = {
        "excluded": event.items["is_excluded"].to_numpy(),
        "in_published_event": event.any(event.products["is_taken"].to_numpy()),
        "own_sale_scheduled": event.any(event.products["has_own_sale_ahead"].to_numpy()),
        "manual": is_manual,
        "zero_seller": np.isinf(cover) & ~is_included,
        "sells_fast_enough": (cover <= event.bands.edges[0]) & ~is_included,
        **{rule: has_no_price & ban.all(axis=1) for rule, ban in menu.bans.items()},
        "no_allowed_price": has_no_price,
        "group_has_no_target": is_spoken_for & has_no_target & ~is_included,
    }
    first = np.where(event.is_carried, -1, np.select(list(reasons.values()), range(len(reasons)), -1))
    return np.array([*reasons, ""], dtype=object)[first]


def _iterations(answer: Answer) -> pd.DataFrame:
    steps = [("published", outcome) for outcome in answer.trail]
    if answer.method != "published":
        steps.append((answer.method, answer.outcome))
    return pd.DataFrame(
        {"iteration": number, "method": method, "stock_value": outcome.value, "stock_depth": outcome.depth}
        for number, (method, outcome) in enumerate(steps, 1)
    )


def _products(event: Event, menu: Menu, band: Ints, rung: Ints, is_on: Mask) -> pd.DataFrame:
    item, each = event.item, np.arange(len(event.item))
    cases = [(is_on & menu.is_fixed)[item], is_on[item]]
    held_by = np.where(menu.is_fixed, name_rules(menu.fixed_breaks), menu.banned_by(band))
    is_off_ladder = event.any(menu.depth[each, rung[item]] != np.array(event.bands.depths)[rung[item]])
    held_by = np.where(is_off_ladder & ~menu.is_fixed & (held_by == ""), "is_permanent", held_by)[item]
    return pd.DataFrame(
        {
            "product_id": event.products["product_id"],
            "ithax_depth": np.select(cases, [event.column("fixed_depth"), menu.depth[each, rung[item]]], np.nan),
            "ithax_price": np.select(cases, [menu.fixed_price, menu.price[each, rung[item]]], np.nan),
            "ithax_held_by": pd.Series(held_by).where(is_on[item] & (held_by != "")),
        }
    )
