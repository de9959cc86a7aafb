"""The prices allowed for each product. Ithax and the optimiser both choose from these alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask
from sellthrough.plan.event import Event
from sellthrough.plan.ticket_prices import (
    broken_rules,
    following_price,
    is_rounded_too_far,
    kept_prices,
    rung_at_or_below,
    ticket_price,
)
from sellthrough.rules.definitions import RULES

# These bind every week of a path. The other bans look back from today.
LASTING = (
    "price_decimals",
    "is_permanent",
    "exclusions",
    "alerts",
    "exit_date",
    *(rule.name for rule in RULES if rule.is_lasting),
)


@dataclass(frozen=True)
class AllowedPrices:
    depth: Floats  # by product and rung of the ladder
    price: Floats  # likewise
    bans: dict[str, Mask]  # by rule, then by item and rung
    fixed_price: Floats  # by product; NaN unless the merchandiser set a price or a depth
    is_fixed: Mask  # by item
    fixed_breaks: dict[str, Mask]  # by rule, then by item

    @cached_property
    def is_allowed(self) -> Mask:
        """By item and rung."""
        return ~np.logical_or.reduce(list(self.bans.values()))

    @cached_property
    def is_banned_for_good(self) -> Mask:
        """By item and rung."""
        return np.logical_or.reduce([ban for rule, ban in self.bans.items() if rule in LASTING])

    @cached_property
    def nearest_rung(self) -> Ints:
        """By item and band: the band's rung if allowed, else the nearest that is, shallower first."""
        rungs = np.arange(self.is_allowed.shape[1])
        nearest = np.tile(rungs, (len(self.is_allowed), 1))
        held = np.flatnonzero(~self.is_allowed.all(axis=1))
        # By held item, band and rung. A banned rung counts as further off than any other.
        distance = np.abs(rungs[:, None] - rungs) + len(rungs) * ~self.is_allowed[held, None, :]
        nearest[held] = distance.argmin(axis=2)
        return nearest

    def banned_by(self, rung: Ints) -> np.ndarray:
        """By item, the rules that forbid this rung."""
        each = np.arange(len(rung))
        return name_rules({rule: ban[each, rung] for rule, ban in self.bans.items()})


def name_rules(is_hit: dict[str, Mask]) -> np.ndarray:
    """By item, the rules that are hit, joined by commas."""
    # Each item's rules are the bits of one number, so that each distinct set is spelt out once.
    code = sum(hit.astype(int) << at for at, hit in enumerate(is_hit.values()))
    inverse, codes = pd.factorize(code)
    names = [", ".join(rule for at, rule in enumerate(is_hit) if found >> at & 1) for found in codes]
    return np.array(names, dtype=object)[inverse]


def allowed_prices(event: Event) -> AllowedPrices:
    full_price = event.column("full_price")[:, None]
    depth = np.tile(event.bands.depths, (len(full_price), 1))
    price = ticket_price(event, full_price, depth)
    fixed_price, breaks = _fixed_prices(event)
    is_fixed = event.any(~np.isnan(fixed_price))
    allowed = AllowedPrices(depth, price, _bans(event, depth, price), fixed_price, is_fixed, breaks)
    return _with_carried_prices(event, allowed) if event.is_carried.any() else allowed


def _bans(event: Event, depth: Floats, price: Floats) -> dict[str, Mask]:
    """By rule, item and price. What is forbidden for one size or location is forbidden for its item."""
    broken = broken_rules(event, depth, price)
    if event.has_endings.any():
        is_too_far = is_rounded_too_far(event, event.column("full_price")[:, None], depth, price)
        broken["price_endings"] = broken["price_endings"] | is_too_far
    return {rule: event.any(is_broken & ~np.isnan(price)) for rule, is_broken in broken.items()}


def _fixed_prices(event: Event) -> tuple[Floats, dict[str, Mask]]:
    """The prices that the merchandiser has asked for, by product, and the rules that they break, by item."""
    full_price, depth, override = (event.column(name) for name in ("full_price", "fixed_depth", "override_price"))
    is_overridden = event.products["is_overridden"].to_numpy()
    price = np.where(is_overridden, following_price(event, full_price, depth), ticket_price(event, full_price, depth))
    price = np.where(np.isnan(override), price, override)
    bans = _bans(event, depth[:, None], price[:, None])
    bans.pop("min_depth_step", None)  # it spares the shop a trifling change, and this one is asked for
    return price, {rule: ban[:, 0] for rule, ban in bans.items()}


def _with_carried_prices(event: Event, allowed: AllowedPrices) -> AllowedPrices:
    """A carried markdown takes the place of the rung at or below its depth, and closes the shallower ones.

    Staying there is no decision, so no rule can forbid it.
    """
    kept_depth, kept_price = event.column("carried_depth")[:, None], kept_prices(event)[:, None]
    is_carried, rungs = ~np.isnan(kept_depth), np.arange(len(event.bands.depths))
    kept_rung = rung_at_or_below(event, kept_depth)
    is_kept, is_shallower = is_carried & (rungs == kept_rung), is_carried & (rungs < kept_rung)
    is_deeper = is_carried & (rungs > kept_rung)
    bans = {rule: ban & ~event.any(is_kept | is_shallower) for rule, ban in allowed.bans.items()}
    bans["is_permanent"] = event.any(is_shallower | (is_deeper & (allowed.price > kept_price)))
    bans["alerts"] = event.any(is_deeper & event.products[["is_held"]].to_numpy())
    is_kept_out = event.any(is_deeper & event.products[["is_excluded"]].to_numpy()) & ~bans["alerts"]
    bans["review"] = is_kept_out & event.items[["review_day"]].notna().to_numpy()
    bans["exclusions"] = is_kept_out & ~bans["review"]
    bans["exit_date"] = event.any(is_deeper) & (event.is_year_round & ~event.items["is_included"].to_numpy())[:, None]
    # Closed rungs are held at the kept price too, so that demand still rises along the ladder.
    is_in_order = np.where(is_shallower, allowed.price >= kept_price, allowed.price <= kept_price)
    price = np.where(is_kept | (is_carried & ~is_in_order), kept_price, allowed.price)

    stays = np.isclose(event.column("fixed_depth"), kept_depth[:, 0]) & np.isnan(event.column("override_price"))
    fixed_price = np.where(stays, kept_price[:, 0], allowed.fixed_price)
    is_moved = event.any(~stays & ~np.isclose(fixed_price, kept_price[:, 0]))
    breaks = {rule: broken & is_moved for rule, broken in allowed.fixed_breaks.items()}
    breaks["is_permanent"] = event.any(fixed_price > kept_price[:, 0] + TINY)
    return AllowedPrices(
        np.where(is_kept, kept_depth, allowed.depth), price, bans, fixed_price, allowed.is_fixed, breaks
    )


def without_barred_sizes(event: Event) -> tuple[Event, pd.DataFrame]:
    """A size that is back in stock cannot join its style's markdown against a rule. Returns those, with the reason."""
    products, price = event.products, kept_prices(event)[:, None]
    is_joining = ~np.isnan(price[:, 0]) & products["carried_price"].isna() & products["fixed_depth"].isna()
    depth = event.column("carried_depth")[:, None]
    broken = {rule: is_broken[:, 0] for rule, is_broken in broken_rules(event, depth, price).items()}
    reasons = {"held": products["is_held"].to_numpy(), "excluded": products["is_excluded"].to_numpy(), **broken}
    left_out = pd.Series(np.select(list(reasons.values()), list(reasons), ""), products.index)
    is_barred = is_joining & (left_out != "")
    barred = products[["stock_id"]].assign(left_out=left_out)[is_barred]
    return event.among(~is_barred.to_numpy()), barred
