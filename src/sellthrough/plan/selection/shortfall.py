"""Tell the merchandiser why an event's targets cannot be reached, and what can be."""

from dataclasses import replace

import numpy as np

from sellthrough.common.arrays import TINY
from sellthrough.plan.allowed_prices import AllowedPrices, name_rules
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import F1_LIMIT, Outcome
from sellthrough.plan.ithax.reach import depth_range, is_ruled_out, pool_ranges, value_range
from sellthrough.plan.ithax.solve import solve
from sellthrough.plan.selection.targets import Search

BUDGET_IS_SPENT = 0.02  # with less than this share left, the budget is taken to be what holds the event back
_REMOVED_BY = {
    "out_of_scope": "scope",
    "excluded": "exclusions",
    "replenished": "is_replenished",
    "too_new": "being too new to judge (set min_weeks_on_sale)",
    "in_published_event": "being in another published event, then or just after",
    "own_sale_scheduled": "a sale of the shop's own that starts during the event",
    "manual": "manual_share",
    "no_exit_date": "having no exit_date (give the event one, or another objective)",
    "not_launched": "a launch_date after the sales end",
    "zero_seller": "having no recent sales (set cover_weeks)",
    "sells_fast_enough": "cover below the first band (set cover_bands)",
    "group_has_no_target": "being in a group that the group targets leave nothing for",
}


def explain_conflict(event: Event, allowed: AllowedPrices, left_out: np.ndarray) -> str:
    """An inclusion that the rules forbid. Neither may give way silently; an override may break a rule."""
    if event.products["outlasts_plan"].any():
        return (
            "An earlier run of the event lasts longer than this one, so prices would go back up to it. Make this run "
            "as long (weeks, is_permanent), or end that one with sellthrough withdraw --from."
        )
    items = event.items
    rules = np.where(allowed.is_fixed, name_rules(allowed.fixed_breaks), "")
    is_barred = items["is_included"].to_numpy() & (left_out != "")
    rules[is_barred] = name_rules({rule: ban.sum(axis=1) > 0 for rule, ban in allowed.bans.items()})[is_barred]
    rules[is_barred & (rules == "")] = left_out[is_barred & (rules == "")]
    rules[is_barred & (left_out == "in_published_event")] = "in another published event, then or just after"
    is_no_price = event.any(allowed.fixed_price <= 0)
    found = np.flatnonzero((rules != "") & (~items["is_overridden"].to_numpy() | is_no_price | is_barred))
    if not len(found):
        return ""
    examples = "; ".join(f"{items['stock_id'].iloc[at]} ({rules[at]})" for at in found[:5])
    return (
        f"The rules allow no price for {len(found):,} of the products asked for, such as {examples}. "
        "Remove them, relax the rule, or give them a price in overrides."
    )


def explain_shortfall(event: Event, allowed: AllowedPrices, search: Search, left_out: np.ndarray) -> str:
    nearest, problem = _nearest_outcome(event, search), search.answer.outcome.problem
    least, most = value_range(problem)
    parts = [
        f"{_what_is_asked(event, search)} cannot be reached. Stock value can range from {least:,.0f} to {most:,.0f}."
    ]
    if most > 0:
        value = float(np.clip(problem.value_target, least, most))
        shallowest, deepest = depth_range(problem, value)
        parts.append(f"At {value:,.0f}, the average discount can range from {shallowest:.1%} to {deepest:.1%}.")
    for group, target, low, high in zip(
        event.value_groups.index, problem.group_targets, *pool_ranges(problem), strict=False
    ):
        if not (low < target * (1 + F1_LIMIT) and high > target * (1 - F1_LIMIT)):
            parts.append(f"Group {group} can range from {low:,.0f} to {high:,.0f}; its target is {target:,.0f}.")
    if nearest.value:
        parts.append(f"The nearest plan found has {nearest.value:,.0f} at {nearest.depth:.1%}.")
    if problem.spend is not None:
        over = nearest.spend - problem.budget
        if over > 0:
            parts.append(f"It is {over:,.0f} over markdown_budget.")
        elif over > -BUDGET_IS_SPENT * problem.budget and nearest.value < min(problem.value_target, most):
            parts.append(f"markdown_budget removes the other {min(problem.value_target, most) - nearest.value:,.0f}.")
    value_by_item = event.total(event.column("stock_value"))
    if search.group:
        value_by_item = value_by_item * (event.items["target_group"] == search.group).to_numpy()
    return " ".join(parts + _removals(allowed, value_by_item, left_out))


def _nearest_outcome(event: Event, search: Search) -> Outcome:
    """No search is run for targets that are plainly out of reach, so one is run here for the nearest that are not."""
    problem = search.answer.outcome.problem
    value = float(np.clip(problem.value_target, *value_range(problem)))
    if value <= 0 or not is_ruled_out(problem):
        return search.answer.outcome
    depth = float(np.clip(problem.depth_target, *depth_range(problem, value)))
    groups = np.clip(problem.group_targets, *(end[:-1] for end in pool_ranges(problem)))
    within_reach = replace(problem, value_target=value, depth_target=depth, group_targets=np.maximum(groups, TINY))
    return solve(within_reach, event.bands, is_sketch=True).outcome


def _what_is_asked(event: Event, search: Search) -> str:
    problem, terms = search.answer.outcome.problem, event.terms
    value, depth = f"stock value of {problem.value_target:,.0f}", f"discount of {problem.depth_target:.1%}"
    if search.group:
        return f"In group {search.group}, a {value} at a {depth}"
    asked = [
        words for words, target in ((value, terms.stock_value_target), (depth, terms.stock_depth_target)) if target
    ]
    return f"A {' at a '.join(asked)}" if asked else "A plan within the event's limits"


def _removals(allowed: AllowedPrices, value: np.ndarray, left_out: np.ndarray) -> list[str]:
    """A product that two rules remove counts under both."""
    is_candidate = ~np.isin(left_out, list(_REMOVED_BY)) & ~allowed.is_fixed
    removed = {words: left_out == reason for reason, words in _REMOVED_BY.items()}
    removed |= {rule: is_candidate & ban.all(axis=1) for rule, ban in allowed.bans.items()}
    removed["rules that together leave no depth"] = left_out == "no_allowed_price"
    narrowed = {rule: is_candidate & ban.any(axis=1) & ~ban.all(axis=1) for rule, ban in allowed.bans.items()}
    sentences = []
    for opening, causes in (("Stock value removed", removed), ("Stock value kept from some depths", narrowed)):
        amounts = [f"{value[is_hit].sum():,.0f} by {cause}" for cause, is_hit in causes.items() if value[is_hit].sum()]
        if amounts:
            sentences.append(f"{opening}: {'; '.join(amounts)}.")
    return sentences
