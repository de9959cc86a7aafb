"""Depth optimisation (section 5.2): the best option for each free item, within the event's limits."""

from dataclasses import dataclass

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Ints, Mask
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import F2_LIMIT, F2_TIGHT, TIGHT_SHARE
from sellthrough.plan.pricing.knapsack import Limit, best_choice, shadow_prices
from sellthrough.plan.pricing.options import Options

MANY_PRODUCTS = 200  # from here on, the plan is held to the tight limit on f2
LOOSE_SHARE = 0.98  # of equation 8's limit on f2, that the optimiser may use. The rest is a margin for rounding
ROUNDING = 1e-12  # relative: enough for Ithax's own plan to lie within bounds that are drawn through it


@dataclass(frozen=True)
class Optimiser:
    event: Event
    allowed: AllowedPrices
    options: Options
    gain: Floats  # by item and option
    is_feasible: Mask  # by item and rung

    def choose(self, is_free: Mask) -> tuple[Ints, np.ndarray]:
        """By item: its option, and the rules that kept it from a better one."""
        event = self.event
        choice, held_by = np.full(len(is_free), Options.ITHAX), np.full(len(is_free), "", dtype=object)
        cut = event.column("full_price")[:, None] - self.options.price
        # By item and option: the money taken off its stock, and the part of that which its sales give away.
        discount = event.total(cut * event.column("stock_units")[:, None])
        spend = event.total(cut * self.options.units)
        value = event.total(event.column("stock_value"))
        pools = self._pools()
        bounds = self._discount_bounds(pools, value, discount[:, Options.ITHAX])
        is_waiting = is_free.copy()
        for pool, (low, high) in zip(pools, bounds, strict=True):
            free, limits = pool & is_free, {}
            if not free.any():
                continue
            if event.terms.keep_stock_depth:
                taken = discount[pool & ~free, Options.ITHAX].sum()
                limits["depth"] = Limit(discount[free], low - taken, high - taken)
            if event.terms.markdown_budget is not None:
                # What is left of the budget is shared by stock value among the pools that are still to choose.
                spare = max(event.terms.markdown_budget - spend[np.arange(len(choice)), choice].sum(), 0)
                share = spare * value[free].sum() / value[is_waiting].sum()
                limits["budget"] = Limit(spend[free], -np.inf, spend[free, Options.ITHAX].sum() + share * (1 - TINY))
            gain = self._gain_among(self.is_feasible & self.allowed.is_allowed)[free]
            choice[free] = best_choice(gain, list(limits.values()), np.full(len(gain), gain.shape[1] - 1))
            held_by[free] = self._binding_rules(free, gain, limits, choice[free])
            is_waiting &= ~pool
        return choice, held_by

    def _gain_among(self, is_open: Mask) -> Floats:
        """By item and option, with -inf for all but these rungs and Ithax's price. Full price is never an option."""
        is_ithax = self.event.items["ithax_depth"].to_numpy()[:, None] == self.event.ladder
        is_ithax &= ~self.allowed.is_fixed[:, None]
        never, always = np.zeros(len(is_open), bool), np.ones(len(is_open), bool)
        return np.where(np.column_stack([never, is_open & ~is_ithax, always]), self.gain, -np.inf)

    def _binding_rules(self, free: Mask, gain: Floats, limits: dict[str, Limit], choice: Ints) -> np.ndarray:
        """By free item, what forbids the option that it would take at the same shadow prices with no rules."""
        if self.allowed.is_allowed[free].all() and "budget" not in limits:
            return np.full(len(gain), "")
        prices = shadow_prices(gain, list(limits.values()))
        charges = {name: price * limit.weight for (name, limit), price in zip(limits.items(), prices, strict=True)}
        wished_rung = np.zeros(len(free), dtype=int)
        wished_rung[free] = (self._gain_among(self.is_feasible)[free] - sum(charges.values())).argmax(axis=1) - 1
        is_on_ladder = wished_rung < len(self.event.ladder)
        held_by = np.where(is_on_ladder, self.allowed.banned_by(wished_rung * is_on_ladder), "")[free]
        if np.any(charges.get("budget", 0)):
            with_budget = (gain - sum(charges.values())).argmax(axis=1)
            without_budget = (gain - charges.get("depth", 0)).argmax(axis=1)
            held_by[(without_budget != choice) & (without_budget != with_budget) & (held_by == "")] = "markdown_budget"
        return held_by

    def _pools(self) -> list[Mask]:
        """The items of each group that has a depth target, and then the rest."""
        group, targeted = self.event.items["product_group"], self.event.depth_groups.index
        return [*((group == name).to_numpy() for name in targeted), ~group.isin(targeted).to_numpy()]

    def _discount_bounds(self, pools: list[Mask], value: Floats, ithax: Floats) -> list[tuple[float, float]]:
        """By pool, the least and most discount that keeps every depth target met. Ithax's, by item, lies between."""
        target, is_large = self.event.terms.stock_depth_target, len(self.event.item) >= MANY_PRODUCTS
        if len(pools) == 1:
            slack = value.sum() * (F2_TIGHT / 2 if is_large else LOOSE_SHARE * F2_LIMIT)
            low = min(target * value.sum() - slack, ithax.sum() * (1 - ROUNDING))
            high = max(target * value.sum() + slack, ithax.sum() * (1 + ROUNDING))
            return [(low, high)]
        # Pools move on their own, so each stays near where Ithax left it.
        errors = [abs(ithax.sum() / value.sum() - target)]
        for pool, depth in zip(pools, self.event.depth_groups, strict=False):
            errors.append(abs(ithax[pool].sum() / value[pool].sum() - depth) if pool.any() else 0)
        if is_large and max(errors) < F2_TIGHT:
            room = TIGHT_SHARE * (F2_TIGHT - max(errors))
        else:
            room = float(np.clip(LOOSE_SHARE * F2_LIMIT - max(errors), ROUNDING, F2_TIGHT))
        slacks = [room * value[pool].sum() for pool in pools]
        return [
            (ithax[pool].sum() - slack, ithax[pool].sum() + slack) for pool, slack in zip(pools, slacks, strict=True)
        ]
