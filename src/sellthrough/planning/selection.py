"""Run Ithax for an event, draw its holdout, and say why each other product is left out."""

import numpy as np
import pandas as pd

from sellthrough.arrays import Ints, Mask, draws, floats, sum_by
from sellthrough.ithax.problem import OUT, Problem
from sellthrough.ithax.solve import Answer, solve
from sellthrough.planning.event import Event
from sellthrough.planning.holdout import draw_holdout
from sellthrough.planning.menu import Menu, build_menu
from sellthrough.planning.shortfall import explain_shortfall

SELECTION_TYPES = {
    "event_id": "string",
    "product_id": "string",
    "ithax_depth": "double",
    "ithax_price": "double",
    "assignment": "string",
    "left_out": "string",
    "status": "string",
    "message": "string",
    "method": "string",
    "iteration": "integer",
    "stock_value": "double",
    "stock_depth": "double",
}


def select(event: Event) -> dict[str, pd.DataFrame]:
    """Records of three kinds: the event, Ithax's iterations, and every product with stock."""
    menu = build_menu(event)
    is_fixed = event.any(~np.isnan(menu.fixed_price))
    is_included = event.any(event.products["is_included"].to_numpy())
    left_out = _ineligible(event, menu, is_included)
    problem, order = _problem(event, menu, (left_out == "") & ~is_fixed, is_included)
    answer = solve(problem, event.bands)
    band = np.full(len(event.items), OUT)
    if answer.outcome.is_on_target:
        band[order] = answer.band
        status, message = "on_target", "The targets are hit."
    else:
        is_fixed[:] = False
        status, message = "unreachable", explain_shortfall(event, answer.outcome, left_out)
    left_out[left_out == ""] = "not_needed" if status == "on_target" else "event_unreachable"
    iterations = _iterations(answer)
    summary = {"status": status, "message": message, "method": answer.method, "iteration": len(answer.trail)}
    products = _products(event, menu, band, is_fixed, is_included, left_out)
    return {"event": pd.DataFrame([summary]), "iteration": iterations, "product": products}


def _ineligible(event: Event, menu: Menu, is_included: Mask) -> np.ndarray:
    """By item, the first reason why Ithax may not choose it, or an empty string."""
    cover = floats(event.items["cover"])
    is_spoken_for = event.groups["stock_value_target"].sum() >= event.terms.stock_value_target * (1 - 1e-9)
    reasons = {
        "excluded": event.any(event.products["is_excluded"].to_numpy()),
        "zero_seller": np.isinf(cover) & ~is_included,
        "sells_fast_enough": (cover <= event.bands.edges[0]) & ~is_included,
        "no_allowed_price": ~menu.allowed.any(axis=1) & ~event.any(~np.isnan(menu.fixed_price)),
        "group_has_no_target": is_spoken_for
        & ~event.items["product_group"].isin(event.groups["product_group"]).to_numpy()
        & ~is_included,
    }
    return np.select(list(reasons.values()), list(reasons), "").astype(object)


def _problem(event: Event, menu: Menu, is_open: Mask, is_included: Mask) -> tuple[Problem, Ints]:
    """Ithax's problem, and the item at each of its positions."""
    terms, stock, full_price = event.terms, event.column("stock_units"), event.column("full_price")
    cover, value = floats(event.items["cover"]), event.total(stock * full_price)
    draw = draws(event.items["product_id"], "ithax", event.seed)
    order = np.flatnonzero(is_open)
    order = order[np.lexsort([draw[order], cover[order]])]
    pools = len(event.groups) + 1
    pool = pd.Index(event.groups["product_group"]).get_indexer(event.items["product_group"]) % pools
    discount = event.total(stock[:, None] * (full_price[:, None] - menu.price))
    problem = Problem(
        cover=cover[order],
        value=value[order],
        discount=np.take_along_axis(discount, menu.nearest_rung, axis=1)[order],
        pool=pool[order],
        is_forced=is_included[order],
        draw=draw[order],
        value_target=terms.stock_value_target,
        depth_target=terms.stock_depth_target,
        group_targets=floats(event.groups["stock_value_target"]),
        fixed_value=sum_by(pool, value * event.any(~np.isnan(menu.fixed_price)), pools),
        fixed_discount=float(np.nansum(stock * (full_price - menu.fixed_price))),
    )
    return problem, order


def _iterations(answer: Answer) -> pd.DataFrame:
    steps = [("published", outcome) for outcome in answer.trail]
    if answer.method != "published":
        steps.append((answer.method, answer.outcome))
    return pd.DataFrame(
        {"iteration": number, "method": method, "stock_value": outcome.value, "stock_depth": outcome.depth}
        for number, (method, outcome) in enumerate(steps, 1)
    )


def _products(
    event: Event, menu: Menu, band: Ints, is_fixed: Mask, is_included: Mask, left_out: np.ndarray
) -> pd.DataFrame:
    rung = menu.nearest_rung[np.arange(len(band)), band]
    drawn = np.flatnonzero((band != OUT) & ~is_included)
    groups = pd.factorize(event.items["product_group"], sort=True)[0]
    is_held = draw_holdout(
        event.items["product_id"].iloc[drawn],
        [groups[drawn], rung[drawn]],
        event.terms.holdout_share,
        event.seed,
        event.terms.event_id,
    )
    is_on = (band != OUT) | is_fixed
    assignment = np.full(len(band), None, dtype=object)
    assignment[is_on] = "inclusion"
    assignment[drawn] = np.where(is_held, "holdout", "treatment")
    item, each = event.item, np.arange(len(event.item))
    cases = [is_fixed[item], is_on[item]]
    return pd.DataFrame(
        {
            "product_id": event.products["product_id"],
            "ithax_depth": np.select(cases, [menu.fixed_depth, np.array(event.bands.depths)[rung[item]]], np.nan),
            "ithax_price": np.select(cases, [menu.fixed_price, menu.price[each, rung[item]]], np.nan),
            "assignment": assignment[item],
            "left_out": pd.Series(left_out[item]).mask(is_on[item]),
        }
    )
