"""The price that a depth comes to in an event, and the rules that a price breaks. Tables are by product first."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Mask
from sellthrough.plan.event import Event
from sellthrough.rules.definitions import RULES, Offer, is_under_margin
from sellthrough.rules.rounding import down_to_ending, nearest_coin


def ticket_price(event: Event, full_price: Floats, depth: Floats) -> Floats:
    """Down to a price ending, or else to the nearest coin."""
    return _rounded(event, full_price * (1 - depth), with_endings=True)


def _rounded(event: Event, exact: Floats, with_endings: bool) -> Floats:
    price = np.empty(exact.shape)
    for (endings, decimals), rows in event.ticket_kinds.items():
        if endings and with_endings:
            price[rows] = np.round(down_to_ending(exact[rows], endings), int(decimals))
        else:
            price[rows] = nearest_coin(exact[rows], int(decimals))
    return price


def following_price(event: Event, full_price: Floats, depth: Floats) -> Floats:
    """For a size that has to follow its style: where no ending is near enough, it goes without."""
    price = ticket_price(event, full_price, depth)
    is_unfit = is_rounded_too_far(event, full_price, depth, price) | (price <= 0)
    return np.where(is_unfit, _rounded(event, full_price * (1 - depth), with_endings=False), price)


def kept_prices(event: Event) -> Floats:
    """By product, its price if its item stays at the carried depth. NaN if it is not carried."""
    joining = following_price(event, event.column("full_price"), event.column("carried_depth"))
    carried = event.column("carried_price")
    return np.where(np.isnan(carried), np.minimum(joining, event.column("current_price")), carried)


def staying_prices(event: Event) -> tuple[Floats, Floats]:
    """By product, its depth and price if the event does nothing more to it."""
    kept, full_price = kept_prices(event), event.column("full_price")
    own = np.fmin(event.column("idle_price"), full_price)
    is_carried = ~np.isnan(kept)
    depth = np.where(is_carried, event.column("carried_depth"), (1 - own / full_price).round(4))
    return depth, np.where(is_carried, kept, own)


def is_rounded_too_far(event: Event, full_price: Floats, depth: Floats, price: Floats) -> Mask:
    """An ending has taken the price a whole step of the ladder below the depth shown."""
    step_to_rung = np.diff(event.ladder, prepend=0)
    step_from_rung = np.append(step_to_rung[1:], step_to_rung[-1])
    step = step_from_rung[rung_at_or_below(event, depth)]
    has_endings = event.has_endings if price.ndim == 1 else event.has_endings[:, None]
    return (1 - price / full_price >= depth + step - TINY) & has_endings


def rung_at_or_below(event: Event, depth: Floats) -> np.ndarray:
    """The first rung, for a depth that is below them all."""
    return np.maximum(np.searchsorted(event.ladder, depth + TINY) - 1, 0)


def _offer(event: Event, depth: Floats, price: Floats) -> Offer:
    def fact(name: str) -> Floats:
        return event.column(name)[:, None]

    at_ending = np.where(event.has_endings[:, None], _rounded(event, price, with_endings=True), price)
    return Offer(depth, price, price / (1 + fact("tax_rate")), at_ending, event.coin[:, None], fact)


def margins_lost(event: Event, depth: Floats, price: Floats) -> Iterator[tuple[Mask, int]]:
    """For each promotion to come: by product and price whether it would break min_margin, and the week after it."""
    if (margin := event.rules.get("min_margin")) is not None:
        offer = _offer(event, depth, price)
        for taken_off, week_after in event.checkout.stacking(np.inf if event.terms.is_permanent else event.terms.weeks):
            at_checkout = replace(offer, net_price=offer.net_price * (1 - taken_off[:, None]))
            yield is_under_margin(margin, at_checkout) & ~is_under_margin(margin, offer), week_after


def broken_rules(event: Event, depth: Floats, price: Floats) -> dict[str, Mask]:
    """By rule, product and candidate price."""
    offer, has_endings = _offer(event, depth, price), event.has_endings[:, None]
    # Rounding can leave a cheap product with no price, or with no cut. That is laid to what rounded it.
    is_unfit = (price <= 0) | (price >= offer.fact("full_price"))
    broken = {"price_decimals": is_unfit & ~has_endings, "price_endings": is_unfit & has_endings}
    for rule in RULES:
        if rule.forbids and rule.name in event.rules:
            broken[rule.name] = rule.forbids(event.rules[rule.name], offer) | broken.get(rule.name, False)
    for is_lost, _ in margins_lost(event, depth, price):
        broken["promotions"] = is_lost | broken.get("promotions", False)
    return {name: np.broadcast_to(is_broken, price.shape) for name, is_broken in broken.items()}
