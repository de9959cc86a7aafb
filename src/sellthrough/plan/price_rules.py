"""The price rules."""

import numpy as np

from sellthrough.common.arrays import Floats, Mask
from sellthrough.plan.event import Event

# These look at the price alone, and so bind every week of a path. The others look back from today.
LASTING_RULES = ("price_decimals", "price_endings", "min_margin", "is_permanent", "exclusions")
TINY = 1e-9


def ticket_price(event: Event, full_price: Floats, depth: Floats) -> Floats:
    """The price at a depth: down to a price ending, or else to the nearest coin, with half to the customer."""
    exact = full_price * (1 - depth)
    if not event.terms.price_endings:
        return _nearest_coin(event, exact)
    return np.round(_down_to_ending(exact, event.terms.price_endings), event.price_decimals)


def following_price(event: Event, full_price: Floats, depth: Floats) -> Floats:
    """For a size that has to follow its style: where no ending is near enough, it goes without."""
    price = ticket_price(event, full_price, depth)
    is_unfit = is_rounded_too_far(event, full_price, depth, price) | (price <= 0)
    return np.where(is_unfit, _nearest_coin(event, full_price * (1 - depth)), price)


def is_rounded_too_far(event: Event, full_price: Floats, depth: Floats, price: Floats) -> Mask:
    """An ending has taken the price a whole step of the ladder below the depth shown."""
    ladder = np.array(event.bands.depths)
    step_up = np.append(np.diff(ladder), np.diff(ladder, prepend=0)[-1])
    step = step_up[np.maximum(np.searchsorted(ladder, depth + TINY) - 1, 0)]
    return (1 - price / full_price >= depth + step - TINY) & bool(event.terms.price_endings)


def _nearest_coin(event: Event, price: Floats) -> Floats:
    coins = 10**event.price_decimals
    return np.ceil(price * coins - 0.5 - 1e-6) / coins


def _down_to_ending(price: Floats, endings: str) -> Floats:
    """An ending of 0.99 comes round every 1, one of 4.99 every 10, and one of 90 every 100."""
    found = []
    for ending in map(float, endings.split()):
        period = 10.0 ** len(str(int(ending))) if ending >= 1 else 1.0
        found.append(np.floor((price - ending) / period + TINY) * period + ending)
    return np.max(found, axis=0)


def broken_rules(event: Event, price: Floats) -> dict[str, Mask]:
    """By rule, whether each of a product's prices breaks it."""
    terms, half_coin = event.terms, 0.5 / 10**event.price_decimals + TINY

    def column(name: str) -> Floats:
        return event.column(name)[:, None]

    full_price, current = column("full_price"), column("current_price")
    is_no_price = (price <= 0) | (price >= full_price)
    broken = {"price_endings" if terms.price_endings else "price_decimals": is_no_price}
    if terms.price_endings:
        broken["price_endings"] = is_no_price | (price - _down_to_ending(price, terms.price_endings) > half_coin)
    if terms.min_margin is not None:
        # With no cost the margin cannot be shown to hold, so the comparison fails.
        broken["min_margin"] = ~(event.net_of_tax(price) * (1 - terms.min_margin) >= column("unit_cost") - TINY)
    if terms.no_price_rises:
        broken["no_price_rises"] = price > current + TINY
    if terms.max_depth_step is not None:
        broken["max_depth_step"] = is_too_large_a_step(event, np.fmin(current, full_price), price, full_price)
    if terms.min_weeks_between_changes:
        is_fresh = column("weeks_since_change") < terms.min_weeks_between_changes
        broken["min_weeks_between_changes"] = is_fresh & (np.abs(price - current) > half_coin)
    if terms.min_weeks_on_sale:
        broken["min_weeks_on_sale"] = column("weeks_on_sale") < terms.min_weeks_on_sale
    if terms.min_stock_units:
        broken["min_stock_units"] = event.total(column("stock_units"))[event.item] < terms.min_stock_units
    return {rule: np.broadcast_to(is_broken, price.shape) for rule, is_broken in broken.items()}


def is_too_large_a_step(event: Event, before: Floats, after: Floats, full_price: Floats) -> Mask:
    """Rounding the two prices may add a coin to a step."""
    step = 1 if event.terms.max_depth_step is None else event.terms.max_depth_step
    return np.abs(after - before) > step * full_price + 0.999 / 10**event.price_decimals
