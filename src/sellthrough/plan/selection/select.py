"""Run Ithax for an event, draw its holdout, and say why each other product is left out."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Mask
from sellthrough.common.counting import count_products
from sellthrough.common.frames import nest
from sellthrough.common.progress import timed
from sellthrough.plan.allowed_prices import AllowedPrices, allowed_prices, name_rules, without_barred_sizes
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import OUT
from sellthrough.plan.ithax.solve import Answer
from sellthrough.plan.selection.cover_rule import meets_targets, run_cover_rule
from sellthrough.plan.selection.eligibility import ineligible
from sellthrough.plan.selection.overshoot import nearest_plan, overshoots
from sellthrough.plan.selection.shortfall import explain_conflict, explain_shortfall
from sellthrough.plan.selection.targets import Search, describe_items, run_ithax
from sellthrough.plan.ticket_prices import staying_prices
from sellthrough.plan.trials.arms import Arms, draw_arms, draw_manual, expected_takings, explore
from sellthrough.plan.trials.reference import reference_units

# If the targets cannot be hit around the explored items, fewer are tried: these parts of exploration_share.
EXPLORATION_TRIES = (1, 1 / 2, 1 / 4)
_STEP_TYPES = {"iteration": "integer", "method": "string", "stock_value": "double", "stock_depth": "double"}
_PRODUCT_TYPES = {
    **dict.fromkeys(("stock_id", "ithax_held_by", "assignment", "catalogue_arm", "left_out"), "string"),
    **dict.fromkeys(("trial_arm", "trial_unit"), "string"),
    **dict.fromkeys(("is_bystander", "is_first_draw"), "boolean"),
    **dict.fromkeys(("ithax_depth", "ithax_price", "reference_price", "reference_units"), "double"),
}
SEARCH_TYPES = {
    **dict.fromkeys(("event_id", "status", "message", "method", "holdout_by"), "string"),
    "is_overshot": "boolean",
    "iterations": "integer",
    "steps": _STEP_TYPES,
    "products": _PRODUCT_TYPES,
}


@dataclass(frozen=True)
class _Selection:
    event: Event
    allowed: AllowedPrices
    search: Search
    is_explored: Mask  # by item
    note: str = ""


def select_all(events: Iterable[Event], region: pd.DataFrame) -> pd.DataFrame:
    rows = [pd.DataFrame()]
    for event in events:
        with timed("Ithax", event.terms.event_id):
            rows.append(pd.DataFrame(select(event, region)))
    return pd.concat(rows)


def select(event: Event, region: pd.DataFrame) -> dict[str, Any]:
    """The event's row, with the list of Ithax's steps and that of every product with stock."""
    event, barred_sizes = without_barred_sizes(event)
    allowed, is_manual = allowed_prices(event), draw_manual(event)
    left_out = ineligible(event, allowed, is_manual)
    search, fault, overshot = _hit_targets(event, allowed, left_out)
    selection = _Selection(event, allowed, search, is_explored=np.zeros(len(left_out), dtype=bool))
    if event.terms.exploration_share and not fault and not overshot:
        # From 1 for a cell that has never been seen to 0 for one that has been seen enough.
        thinness = (1 - region["observations"] / event.terms.enough_observations).clip(lower=0) ** 0.5
        selection = _with_exploration(selection, left_out == "", region.assign(thinness=thinness))
    products, arms = _products(selection, left_out, is_manual, has_plan=not fault)
    products = pd.concat([products, barred_sizes])
    answer = selection.search.answer
    return {
        "event_id": event.terms.event_id,
        "status": "unreachable" if fault else "on_target",
        "message": _message(event, fault, overshot) + selection.note + arms.units.note,
        "holdout_by": arms.units.kind,
        "is_overshot": bool(overshot),
        "method": answer.method,
        "iterations": len(answer.trail),
        "steps": _steps(answer),
        "products": nest(products, [len(products)], _PRODUCT_TYPES),
    }


def _search(event: Event, allowed: AllowedPrices, is_eligible: Mask) -> Search:
    items = describe_items(event, allowed, is_eligible)
    value, depth = event.terms.stock_value_target, event.terms.stock_depth_target
    return run_cover_rule(event, items) if value is None or depth is None else run_ithax(event, items, value, depth)


def _hit_targets(event: Event, allowed: AllowedPrices, left_out: np.ndarray) -> tuple[Search, str, list[str]]:
    """The search; why the event has no plan, if it has none; and the targets that carried markdowns overshoot."""
    search = _search(event, allowed, left_out == "")
    if conflict := explain_conflict(event, allowed, left_out):
        return search, conflict, []
    if meets_targets(event, search):
        return search, "", []
    if overshot := overshoots(event):
        return nearest_plan(event, allowed, left_out == "", search), "", overshot
    return search, explain_shortfall(event, allowed, search, left_out), []


def _with_exploration(plain: _Selection, is_eligible: Mask, region: pd.DataFrame) -> _Selection:
    """Ithax runs again around the explored items, so that the targets hold with no optimiser to help."""
    event, little_room = plain.event, " They leave room to explore with only {} of the products."
    is_open = (plain.search.band != OUT) & ~event.items["is_included"].to_numpy() & ~event.is_carried
    for part in EXPLORATION_TRIES:
        share = part * event.terms.exploration_share
        explored, is_explored = explore(event, plain.allowed, is_open, event.cells(region, "thinness"), share)
        allowed = allowed_prices(explored)
        search = _search(explored, allowed, is_eligible)
        if meets_targets(event, search):
            note = "" if part == 1 and is_explored.any() else little_room.format(is_explored.sum())
            return _Selection(explored, allowed, search, is_explored, note)
    return _Selection(event, plain.allowed, plain.search, plain.is_explored, little_room.format(0))


def _message(event: Event, fault: str, overshot: list[str]) -> str:
    result = _result(event)
    if not event.is_carried.any():
        return fault or f"{result}."
    carried = count_products(event.products[event.is_carried[event.item]])
    if overshot:
        return (
            f"The targets are not hit: earlier markdowns on {carried} overshoot them, with {' and '.join(overshot)}. "
            "Those prices stay, and the plan comes as near as that allows."
        )
    return f"{fault or f'{result}.'} Earlier runs have marked down {carried}, and those markdowns stay."


def _result(event: Event) -> str:
    value, depth = event.terms.stock_value_target, event.terms.stock_depth_target
    if value and depth:
        return "The targets are hit"
    if depth and not event.terms.keep_stock_depth:
        return "The average discount is free to leave its target, as keep_stock_depth is false"
    return (
        f"The target for {'the stock on sale' if value else 'the average discount'} is hit"
        if value or depth
        else "It is planned with no targets"
    )


def _steps(answer: Answer) -> pd.arrays.ArrowExtensionArray:
    outcomes = [("published", outcome) for outcome in answer.trail]
    if answer.method != "published":
        outcomes.append((answer.method, answer.outcome))
    steps = pd.DataFrame(
        {"iteration": number, "method": method, "stock_value": outcome.value, "stock_depth": outcome.depth}
        for number, (method, outcome) in enumerate(outcomes, 1)
    )
    return nest(steps, [len(steps)], _STEP_TYPES)


def _products(
    selection: _Selection, left_out: np.ndarray, is_manual: Mask, has_plan: bool
) -> tuple[pd.DataFrame, Arms]:
    """A depth of 0 marks a product that cover leaves off sale, and that the optimiser may yet put on."""
    event, allowed, band = selection.event, selection.allowed, selection.search.band
    item, each_product = event.item, np.arange(len(event.item))
    # By item.
    is_on = ((band != OUT) | allowed.is_fixed) & has_plan
    is_priced = is_on | ((left_out == "") & event.terms.is_open & has_plan)
    rung = allowed.nearest_rung[np.arange(len(band)), band]
    arms = draw_arms(event, rung, is_priced, selection.is_explored, is_manual, expected_takings(event))
    left_out = np.where(left_out != "", left_out, "not_needed" if has_plan else "event_unreachable")
    # By product.
    depth = np.where(allowed.is_fixed[item], event.column("fixed_depth"), allowed.depth[each_product, rung[item]])
    price = np.where(allowed.is_fixed[item], allowed.fixed_price, allowed.price[each_product, rung[item]])

    held_by = np.where(allowed.is_fixed, name_rules(allowed.fixed_breaks), allowed.banned_by(band))
    is_off_ladder = event.any(depth != event.ladder[rung[item]]) & ~allowed.is_fixed
    held_by = np.where(is_off_ladder & (held_by == ""), "is_permanent", held_by)
    held_by = np.where(is_on, held_by, np.where(selection.search.is_over_budget, "markdown_budget", ""))
    price = np.where(is_on[item], price, staying_prices(event)[1])
    products = pd.DataFrame(
        {
            "stock_id": event.products["stock_id"],
            "ithax_depth": np.select([is_on[item], is_priced[item]], [depth, 0], np.nan),
            "ithax_price": np.where(is_priced[item], price, np.nan),
            "ithax_held_by": pd.Series(held_by[item]).where((is_priced & (held_by != ""))[item]),
            "assignment": arms.assignment[item],
            "catalogue_arm": arms.catalogue_arm[item],
            "left_out": pd.Series(left_out[item]).mask(is_priced[item]),
        }
    )
    return products.join(_trial_columns(event, arms, price)), arms


def _trial_columns(event: Event, arms: Arms, price: Floats) -> pd.DataFrame:
    """For the products whose sales will be compared. The reference is what they would have in the holdout."""
    item = event.item
    columns = {
        "trial_arm": arms.trial_arm[item],
        "trial_unit": arms.units.names[item],
        "is_bystander": arms.is_bystander[item],
        "is_first_draw": arms.is_first_draw[item],
        "reference_price": price,
        "reference_units": reference_units(event, price),
    }
    return pd.DataFrame(columns).dropna(subset="trial_arm")
