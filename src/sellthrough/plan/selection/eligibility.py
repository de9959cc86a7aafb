"""Which items an event may put on sale."""

import numpy as np

from sellthrough.common.arrays import TINY, Mask, floats
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event


def ineligible(event: Event, allowed: AllowedPrices, is_manual: Mask) -> np.ndarray:
    """By item, the first reason why it may not be chosen, or an empty string."""
    terms, has_no_price = event.terms, ~allowed.is_allowed.any(axis=1) & ~allowed.is_fixed
    is_included = event.items["is_included"].to_numpy()
    is_spoken_for = event.value_groups.sum() >= (terms.stock_value_target or np.inf) * (1 - TINY)
    has_no_target = ~event.items["target_group"].isin(event.value_groups.index).to_numpy()
    reasons = {
        "held": event.items["is_held"].to_numpy(),
        "excluded": event.items["is_excluded"].to_numpy(),
        "in_published_event": event.any(event.products["is_taken"].to_numpy()),
        "own_sale_scheduled": event.any(event.products["has_own_sale_ahead"].to_numpy()),
        "manual": is_manual,
        **{reason: is_hit & ~is_included for reason, is_hit in _unsuited(event).items()},
        **{rule: has_no_price & ban.all(axis=1) for rule, ban in allowed.bans.items()},
        "no_allowed_price": has_no_price,
        "group_has_no_target": is_spoken_for & has_no_target & ~is_included,
    }
    first = np.where(event.is_carried, -1, np.select(list(reasons.values()), range(len(reasons)), -1))
    return np.array([*reasons, ""], dtype=object)[first]


def _unsuited(event: Event) -> dict[str, Mask]:
    """Ithax goes by cover. The optimiser weighs every item, but clears none that the shop means to keep selling."""
    if event.terms.is_open:
        return {
            "not_launched": ~event.any(event.products["is_launched"].to_numpy()),
            "no_exit_date": event.is_year_round,
        }
    cover = floats(event.items["cover"])
    return {"zero_seller": np.isinf(cover), "sells_fast_enough": cover <= event.bands.edges[0]}
