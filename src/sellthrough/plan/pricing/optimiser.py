"""Depth optimisation (section 5.2): the best option for each free item, within the event's limits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Ints, Mask
from sellthrough.plan.allowed_prices import AllowedPrices, name_rules
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.joint import best_joint_choice, pooled_outcome
from sellthrough.plan.pricing.knapsack import Limit, best_choice, shadow_prices
from sellthrough.plan.pricing.limits import Limits
from sellthrough.plan.pricing.options import Options

TRIES, SHRINK = 4, 0.8  # at a depth target alone, each expecting so much of the stock value that the last one found
LEAST_GAIN = 1e-6  # relative: a cut that gains less than this over staying is not made


@dataclass(frozen=True)
class Optimiser:
    event: Event
    allowed: AllowedPrices
    options: Options
    gain: Floats  # by item and option
    is_feasible: Mask  # by item and rung

    def choose(self, is_free: Mask) -> tuple[Ints, np.ndarray]:
        """By item: its option, and the rules that kept it from a better one."""
        choice, held_by = np.full(len(is_free), Options.ITHAX), np.full(len(is_free), "", dtype=object)
        all_limits, is_waiting = Limits.of(self.event, self.options), is_free.copy()
        is_allowed = ~np.logical_or.reduce(list(self._bans.values()))
        for at, pool in enumerate(all_limits.pools):
            free = pool & is_free
            if not free.any():
                continue
            gain = np.where(is_allowed, self._open_gain, -np.inf)[free]
            if found := self._choose_in_pool(all_limits, at, gain, is_waiting, choice):
                choice, limits = found
                if not self.event.is_sketch and ("budget" in limits or not is_allowed[free].all()):
                    held_by[free] = self._binding_rules(free, gain, limits, choice[free])
            else:
                held_by[free] = "stock_depth_target"
            is_waiting &= ~pool
        return choice, held_by

    def _choose_in_pool(
        self, all_limits: Limits, at: int, gain: Floats, is_waiting: Mask, choice: Ints
    ) -> tuple[Ints, dict[str, Limit]] | None:
        """Every item's option, and the limits on this pool's. None if no try holds a depth target that stands alone."""
        free, stock_value = all_limits.pools[at] & is_waiting, None
        start, tried = np.full(len(gain), gain.shape[1] - 1), choice.copy()
        for _ in range(TRIES):
            limits = all_limits.on_pool(at, free, is_waiting, choice, stock_value and stock_value * SHRINK)
            if self._is_joint:
                bonus = gain - self.gain[free]
                tried[free] = best_joint_choice(self.event, self._worth, free, bonus, [*limits.values()], choice)[free]
            else:
                tried[free] = best_choice(gain, list(limits.values()), start, self.event.is_sketch)
            if (stock_value := all_limits.value_if_off_target(tried, choice)) is None:
                return tried, limits
        return None

    @property
    def _is_joint(self) -> bool:
        """`recovery` has shared the pools out before it valued the options."""
        return self.event.pools.spans_zones and self.event.terms.objective != "recovery"

    def _worth(self, choice: Ints) -> Floats:
        """By product, the objective where every item has its option."""
        event, options, option = self.event, self.options, choice[self.event.item, None]
        demand, net_price = (np.take_along_axis(table, option, axis=1) for table in (options.demand, options.net_price))
        units, loss = pooled_outcome(event, demand * options.weeks, options.weeks, event.terms.weeks)
        costs = loss + np.take_along_axis(options.change_cost, option, axis=1)
        return options.worth(event.terms.objective, units, net_price, costs)[:, 0]

    @cached_property
    def _open_gain(self) -> Floats:
        """By item and option, with -inf for those that it could not take even with no rules."""
        event, options = self.event, self.options
        is_on_sale = event.any(options.is_on_sale[:, Options.ITHAX])
        # A group with a target of its own keeps Ithax's selection, which meets it.
        is_selecting = event.terms.is_open & ~event.items["target_group"].isin(event.groups["target_group"]).to_numpy()
        is_ithax = event.any(options.depth[:, [Options.ITHAX]] == event.ladder) & ~self.allowed.is_fixed[:, None]
        is_open = np.zeros(self.gain.shape, dtype=bool)
        is_open[:, Options.LADDER] = self.is_feasible & (is_on_sale | is_selecting)[:, None]
        is_open[:, Options.LADDER] &= ~(is_ithax & is_on_sale[:, None])
        is_open[:, Options.STAY] = is_selecting | (event.is_carried & event.terms.is_open)
        is_open[:, Options.ITHAX] = True
        gain = np.where(is_open, self.gain, -np.inf)
        gain[:, Options.STAY] += LEAST_GAIN * np.abs(self.gain[:, Options.STAY])
        return gain

    @cached_property
    def _bans(self) -> dict[str, Mask]:
        """By rule, item and option."""
        event, options = self.event, self.options
        bans = {rule: np.pad(ban, ((0, 0), (1, 2))) for rule, ban in self.allowed.bans.items()}
        if event.terms.max_move is not None:
            depth = options.depth * options.is_on_sale
            bans["max_move"] = event.any(np.abs(depth - depth[:, [Options.ITHAX]]) > event.terms.max_move + TINY)
            bans["max_move"][:, Options.STAY] &= ~event.is_carried
        return bans

    def _binding_rules(self, free: Mask, gain: Floats, limits: dict[str, Limit], choice: Ints) -> np.ndarray:
        """By free item, what forbids the option that it would take at the same shadow prices with no rules."""
        prices = shadow_prices(gain, list(limits.values()))
        charges = {name: price * limit.weight for (name, limit), price in zip(limits.items(), prices, strict=True)}
        charge = sum(charges.values())
        wished = (self._open_gain[free] - charge).argmax(axis=1)
        held_by = name_rules({rule: ban[np.flatnonzero(free), wished] for rule, ban in self._bans.items()})
        if np.any(charges.get("budget", 0)):
            with_budget, without_budget = (
                (gain - paid).argmax(axis=1) for paid in (charge, charge - charges["budget"])
            )
            held_by[(without_budget != choice) & (without_budget != with_budget) & (held_by == "")] = "markdown_budget"
        return held_by
