"""Which items an event may put on sale."""

import numpy as np

from sellthrough.common.arrays import TINY, Mask, floats
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event

NEW_WEEKS, NEW_SHARE = 4, 1 / 3  # a product is new for so many weeks, or this share of its life if that is less


def ineligible(event: Event, allowed: AllowedPrices, is_manual: Mask) -> np.ndarray:
    """By item, the first reason why it may not be chosen, or an empty string."""
    terms, has_no_price = event.terms, ~allowed.is_allowed.any(axis=1) & ~allowed.is_fixed
    is_included = event.items["is_included"].to_numpy()
    is_spoken_for = event.value_groups.sum() >= (terms.stock_value_target or np.inf) * (1 - TINY)
    has_no_target = ~event.items["target_group"].isin(event.value_groups.index).to_numpy()
    reasons = {
        "held": event.items["is_held"].to_numpy(),
        "out_of_scope": event.items["is_out_of_scope"].to_numpy(),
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
            "replenished": event.is_year_round & event.any(event.products["is_replenished"].to_numpy()),
            "no_exit_date": event.is_year_round,
            "too_new": _is_still_new(event) & (event.terms.is_clearance and "min_weeks_on_sale" not in event.rules),
        }
    cover = floats(event.items["cover"])
    return {"zero_seller": np.isinf(cover), "sells_fast_enough": cover <= event.bands.edges[0]}


def _is_still_new(event: Event) -> Mask:
    """By item: it has not had time to show how it sells. One with no sale and no launch_date may well be dead."""
    age, is_known = event.column("weeks_on_sale"), event.products["has_known_age"].to_numpy()
    is_new = age < np.minimum(NEW_WEEKS, NEW_SHARE * (age + event.column("weeks_to_exit")))
    return event.any(is_known) & ~event.any(is_known & ~is_new)
