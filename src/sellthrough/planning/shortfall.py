"""Tell the merchandiser why an event's targets cannot be reached, and what can be."""

import numpy as np

from sellthrough.ithax.problem import F1_LIMIT, Outcome
from sellthrough.ithax.reach import depth_range, pool_ranges, value_range
from sellthrough.planning.event import Event

_REMOVED_BY = {
    "excluded": "exclusions",
    "zero_seller": "products with no recent sales (see cover_weeks)",
    "sells_fast_enough": "cover below the first band (see cover_bands)",
    "no_allowed_price": "prices too low to cut",
    "group_has_no_target": "groups that the group targets leave nothing for",
}


def explain_shortfall(event: Event, nearest: Outcome, left_out: np.ndarray) -> str:
    problem = nearest.problem
    least, most = value_range(problem)
    parts = [
        f"A stock value of {problem.value_target:,.0f} at a stock depth of {problem.depth_target:.1%} "
        f"cannot be reached. Stock value can range from {least:,.0f} to {most:,.0f}."
    ]
    if most > 0:
        value = float(np.clip(problem.value_target, least, most))
        shallowest, deepest = depth_range(problem, value)
        parts.append(f"At {value:,.0f}, stock depth can range from {shallowest:.1%} to {deepest:.1%}.")
    for group, target, low, high in zip(
        event.groups["product_group"], problem.group_targets, *pool_ranges(problem), strict=False
    ):
        if not (low < target * (1 + F1_LIMIT) and high > target * (1 - F1_LIMIT)):
            parts.append(f"Group {group} can range from {low:,.0f} to {high:,.0f}; its target is {target:,.0f}.")
    if nearest.value:
        parts.append(f"The nearest plan found has {nearest.value:,.0f} at {nearest.depth:.1%}.")
    value_by_item = event.total(event.column("stock_value"))
    removed = [
        f"{amount:,.0f} by {words}"
        for reason, words in _REMOVED_BY.items()
        if (amount := value_by_item[left_out == reason].sum())
    ]
    if removed:
        parts.append(f"Stock value removed: {'; '.join(removed)}.")
    return " ".join(parts)
