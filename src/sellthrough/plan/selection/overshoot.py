"""An event whose earlier runs have left more on sale, or at deeper cuts, than its targets now ask for.

Their prices stay whatever the targets say. So the event is planned as near to the targets as they allow.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Mask
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import OUT
from sellthrough.plan.ithax.reach import depth_range, value_range
from sellthrough.plan.pricing.options import budget_units
from sellthrough.plan.selection.targets import Search, describe_items, run_ithax
from sellthrough.plan.ticket_prices import kept_prices

# The shallowest depth that there is may be out of the search's reach, so it is also tried with this much more.
DEPTH_ALLOWANCES = (0.0, 0.01, 0.03)


def overshoots(event: Event) -> list[str]:
    """In words, each target that the carried products are past on their own."""
    terms, price = event.terms, kept_prices(event)
    if np.isnan(price).all():
        return []
    cut = np.nan_to_num(event.cut(price[:, None])[:, 0])
    value, discount = event.column("stock_value") * ~np.isnan(price), cut * event.column("stock_units")
    found = _past(value, discount, terms.stock_value_target or np.inf, terms.stock_depth_target or 1, "")
    for group in event.groups.itertuples():
        among = (event.products["target_group"] == group.target_group).to_numpy()
        targets = (group.stock_value_target, group.stock_depth_target)
        found += _past(value[among], discount[among], *targets, f" in {group.target_group}")
    spend = float(cut @ budget_units(event, price[:, None])[:, 0])
    if terms.markdown_budget is not None and spend > terms.markdown_budget:
        found.append(f"a discount of {spend:,.0f} against a markdown_budget of {terms.markdown_budget:,.0f}")
    return found


def _past(value: Floats, discount: Floats, value_target: float, depth_target: float, where: str) -> list[str]:
    found = []
    if value.sum() > value_target:
        found.append(f"a stock value of {value.sum():,.0f}{where} against {value_target:,.0f}")
    if discount.sum() > depth_target * value.sum():
        found.append(f"a stock depth of {discount.sum() / value.sum():.1%}{where} against {depth_target:.1%}")
    return found


def nearest_plan(event: Event, allowed: AllowedPrices, is_eligible: Mask, missed: Search) -> Search:
    """Raise the targets to what is committed. Failing that, what is committed is the plan, at its least depth."""
    is_committed = event.is_carried | event.items["is_included"].to_numpy()
    least = replace(missed, band=np.where(is_committed & ~allowed.is_fixed, 0, OUT))
    value, wanted_depth = event.terms.stock_value_target, event.terms.stock_depth_target
    if value is None or wanted_depth is None:
        return least
    eased, value = _with_values_raised(event, value, is_committed)
    items = describe_items(eased, allowed, is_eligible)
    found = run_ithax(eased, items, value, wanted_depth)
    problem = found.answer.outcome.problem
    if not found.answer.outcome.is_on_target and not found.group:
        # As the stock sells there may be less of it than the target asks for, too.
        value = min(problem.value_target, value_range(problem)[1])
        shallowest, deepest = depth_range(problem, value)
        for allowance in DEPTH_ALLOWANCES:
            depth = float(np.clip(wanted_depth, min(shallowest + allowance, deepest), deepest))
            found = run_ithax(eased, items, value, depth)
            if found.answer.outcome.is_on_target:
                break
    return found if found.answer.outcome.is_on_target else least


def _with_values_raised(event: Event, value_target: float, is_committed: Mask) -> tuple[Event, float]:
    """The event with its groups' targets raised, and its own."""
    value = event.total(event.column("stock_value")) * is_committed
    by_group = pd.Series(value).groupby(event.items["target_group"].to_numpy()).sum()
    targets = event.groups["stock_value_target"]
    targets = targets.clip(lower=event.groups["target_group"].map(by_group).fillna(0))
    elsewhere = by_group.drop(event.value_groups.index, errors="ignore").sum()
    eased = replace(event, groups=event.groups.assign(stock_value_target=targets))
    return eased, max(value_target, targets.sum() + elsewhere)
