"""The prices allowed for each product. Ithax and the optimiser both choose from these alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sellthrough.arrays import Floats, Ints, Mask
from sellthrough.planning.event import Event
from sellthrough.planning.rules import broken_rules, ticket_price


@dataclass(frozen=True)
class Menu:
    price: Floats  # by product and rung of the ladder
    bans: dict[str, Mask]  # by rule, then by item and rung
    fixed_price: Floats  # by product; NaN unless the merchandiser set a price or a depth
    is_fixed: Mask  # by item
    fixed_breaks: dict[str, Mask]  # by rule, then by item

    @cached_property
    def allowed(self) -> Mask:
        return ~np.logical_or.reduce(list(self.bans.values()))

    @cached_property
    def nearest_rung(self) -> Ints:
        """By item and band: the band's rung if allowed, else the nearest that is, shallower first."""
        rungs = np.arange(self.allowed.shape[1])
        nearest = np.tile(rungs, (len(self.allowed), 1))
        held = np.flatnonzero(~self.allowed.all(axis=1))
        distance = np.abs(rungs[:, None] - rungs) + len(rungs) * ~self.allowed[held, None, :]
        nearest[held] = distance.argmin(axis=2)
        return nearest

    def banned_by(self, rung: Ints) -> np.ndarray:
        """By item, the rules that forbid this rung."""
        each = np.arange(len(rung))
        return name_rules({rule: ban[each, rung] for rule, ban in self.bans.items()})


def name_rules(is_hit: dict[str, Mask]) -> np.ndarray:
    """By item, the rules that are hit, joined by commas."""
    code = sum(hit.astype(int) << at for at, hit in enumerate(is_hit.values()))
    inverse, codes = pd.factorize(code)
    names = [", ".join(rule for at, rule in enumerate(is_hit) if found >> at & 1) for found in codes]
    return np.array(names, dtype=object)[inverse]


def build_menu(event: Event) -> Menu:
    ladder, full_price = np.array(event.bands.depths), event.column("full_price")[:, None]
    price = ticket_price(event, full_price, ladder)
    bans = {rule: event.any(broken) for rule, broken in broken_rules(event, price).items()}
    if event.terms.price_endings:
        # A price that rounding has carried to the next rung belongs to that rung, or is off the ladder.
        next_rung = np.append(ladder[1:], ladder[-1] + np.diff(ladder, prepend=0)[-1])
        stock = event.column("stock_units")[:, None]
        real_depth = 1 - event.total(price * stock) / event.total(full_price * stock)
        bans["price_endings"] = bans["price_endings"] | (real_depth >= next_rung - 1e-9)
    fixed_price = ticket_price(event, full_price, event.column("fixed_depth")[:, None])
    override = event.column("override_price")[:, None]
    fixed_price = np.where(np.isnan(override), fixed_price, override)
    is_fixed = event.any(~np.isnan(fixed_price[:, 0]))
    breaks = {rule: event.any(broken[:, 0]) & is_fixed for rule, broken in broken_rules(event, fixed_price).items()}
    return Menu(price, bans, fixed_price[:, 0], is_fixed, breaks)
