"""Every rule, once. An entry of RULES is a var, a column of `events` that overrides it, and what both forbid."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Mask
from sellthrough.common.columns import BELOW_ONE, NOT_NEGATIVE, POSITIVE, SHARE, Valid, between, one_of, whole


@dataclass(frozen=True)
class Offer:
    """Prices to be judged, by product and candidate price, in the currency of the product's location."""

    depth: Floats  # as it is shown
    price: Floats
    net_price: Floats  # of tax
    down_to_ending: Floats  # the highest price at or below it that has one of its location's endings
    coin: Floats  # by product
    fact: Callable[[str], Floats]  # a column of int_sellthrough__event_products, by product and an axis of length 1

    def differs_from(self, other: Floats) -> Mask:
        return np.abs(self.price - other) > self.coin / 2 + TINY


@dataclass(frozen=True)
class Rule:
    name: str
    kind: str
    valid: Valid | None = None
    forbids: Callable[[Any, Offer], Mask] | None = None  # given the setting. None if it judges no single price
    is_lasting: bool = False  # it looks at the price alone, and so binds every week of a path
    may_be_null: bool = True


def _lacks_an_ending(_: str, offer: Offer) -> Mask:
    return offer.differs_from(offer.down_to_ending)


def is_under_margin(margin: float, offer: Offer) -> Mask:
    """With no cost the margin cannot be shown to hold, so the comparison fails."""
    return ~(offer.net_price * (1 - margin) >= offer.fact("unit_cost") - TINY)


def _is_a_rise(is_on: bool, offer: Offer) -> Mask:
    return is_on & (offer.price > offer.fact("current_price") + TINY)


def _steps_too_far(step: float, offer: Offer) -> Mask:
    full_price = offer.fact("full_price")
    before = np.fmin(offer.fact("current_price"), full_price)
    return is_too_large_a_step(step, before, offer.price, full_price, offer.coin)


def is_too_large_a_step(step: float, before: Floats, after: Floats, full_price: Floats, coin: Floats) -> Mask:
    """Rounding the two prices may add just under a coin to a step."""
    return np.abs(after - before) > step * full_price + 0.999 * coin


def _steps_too_little(step: float, offer: Offer) -> Mask:
    full_price = offer.fact("full_price")
    before = np.fmin(offer.fact("current_price"), full_price)
    return offer.differs_from(before) & is_too_small_a_step(step, before, offer.price, full_price, offer.coin)


def is_too_small_a_step(step: float, before: Floats, after: Floats, full_price: Floats, coin: Floats) -> Mask:
    return np.abs(after - before) < step * full_price - coin - TINY


def _is_too_deep(depth: float, offer: Offer) -> Mask:
    return offer.depth > depth + TINY


def _changes_too_soon(weeks: float, offer: Offer) -> Mask:
    return (offer.fact("weeks_since_change") < weeks) & offer.differs_from(offer.fact("current_price"))


def _is_too_new(weeks: float, offer: Offer) -> Mask:
    return (weeks > 0) & (offer.fact("weeks_on_sale") < weeks)


def _has_too_little_stock(units: float, offer: Offer) -> Mask:
    return offer.fact("item_stock_units") < units


RULES = (
    Rule("price_endings", "endings", forbids=_lacks_an_ending, is_lasting=True),
    Rule("min_margin", "share", between(-1, 0.99, "0.1 or 10%"), is_under_margin, is_lasting=True),
    Rule("no_price_rises", "flag", forbids=_is_a_rise),
    Rule("max_depth", "share", SHARE, _is_too_deep, is_lasting=True),
    Rule("min_depth_step", "share", SHARE, _steps_too_little),
    Rule("max_depth_step", "share", SHARE, _steps_too_far),
    Rule("min_weeks_between_changes", "number", whole(0, 26), _changes_too_soon),
    Rule("min_weeks_on_sale", "number", whole(0, 520), _is_too_new),
    Rule("min_stock_units", "number", NOT_NEGATIVE, _has_too_little_stock),
    Rule("max_move", "share", SHARE),
    Rule("tax_rate", "share", BELOW_ONE),
    Rule("markdown_budget", "number", POSITIVE),
    Rule("change_cost", "number", NOT_NEGATIVE),
    Rule("prior_price_rule", "word", one_of("eu", "eu_progressive", "none")),
    Rule("sell_through_target", "share", SHARE),
    Rule(
        "holdout_by",
        "word",
        one_of("auto", "product", "substitutes", "zone", "store", "product_unmatched"),
        may_be_null=False,
    ),
    Rule("exploration_share", "share", between(0, 0.5), may_be_null=False),
    Rule("manual_share", "share", between(0, 0.9), may_be_null=False),
)
