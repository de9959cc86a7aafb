"""The prices allowed for each product. Ithax and the optimiser both choose from these alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sellthrough.arrays import Floats, Ints, Mask
from sellthrough.planning.event import Event


@dataclass(frozen=True)
class Menu:
    price: Floats  # by product and rung of the ladder
    bans: dict[str, Mask]  # by rule, then by item and rung
    fixed_depth: Floats  # by product; NaN unless the merchandiser set it
    fixed_price: Floats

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


def build_menu(event: Event) -> Menu:
    full_price = event.column("full_price")[:, None]
    price = ticket_price(event, full_price, np.array(event.bands.depths))
    fixed_depth = event.column("included_depth")
    bans = {"price_decimals": event.any((price <= 0) | (price >= full_price))}
    return Menu(price, bans, fixed_depth, ticket_price(event, full_price[:, 0], fixed_depth))


def ticket_price(event: Event, full_price: Floats, depth: Floats) -> Floats:
    """The price in whole coins, with half a coin going to the customer."""
    coins = 10**event.price_decimals
    return np.ceil(full_price * (1 - depth) * coins - 0.5 - 1e-6) / coins
