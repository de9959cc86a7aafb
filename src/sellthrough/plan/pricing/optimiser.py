"""Depth optimisation (section 5.2): the best option for each free item, within the event's limits."""

from dataclasses import dataclass

import numpy as np

from sellthrough.common.arrays import Floats, Ints, Mask
from sellthrough.plan.allowed_prices import Menu
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import F2_LIMIT, F2_TIGHT
from sellthrough.plan.pricing.knapsack import Limit, best_choice, shadow_prices
from sellthrough.plan.pricing.options import Options

MANY_PRODUCTS = 200  # from here on, the plan is held to the tight limit on f2


@dataclass(frozen=True)
class Optimiser:
    """Tables are by item and option."""

    event: Event
    menu: Menu
    options: Options
    gain: Floats
    is_reliable: Mask  # by item and rung: inside the feasible region

    def choose(self, is_free: Mask) -> tuple[Ints, np.ndarray]:
        """Each item's option, and the rules that kept it from a better one."""
        choice, held_by = np.full(len(is_free), Options.ITHAX), np.full(len(is_free), "", dtype=object)
        event, cut = self.event, self.event.column("full_price")[:, None] - self.options.price
        discount = event.total(cut * event.column("stock_units")[:, None])
        spend, value = event.total(cut * self.options.units), event.total(event.column("stock_value"))
        pools = self._pools()
        bounds = self._depth_bounds(pools, value, discount[:, Options.ITHAX])
        waiting = is_free.copy()
        for pool, (low, high) in zip(pools, bounds, strict=True):
            free, limits = pool & is_free, {}
            if not free.any():
                continue
            if event.terms.keep_stock_depth:
                taken = discount[pool & ~free, Options.ITHAX].sum()
                limits["depth"] = Limit(discount[free], low - taken, high - taken)
            if event.terms.markdown_budget is not None:
                spare = max(event.terms.markdown_budget - spend[np.arange(len(choice)), choice].sum(), 0)
                share = spare * value[free].sum() / value[waiting].sum()
                limits["budget"] = Limit(spend[free], -np.inf, spend[free, Options.ITHAX].sum() + share * (1 - 1e-9))
            choice[free], held_by[free] = self._choose_among(free, limits)
            waiting &= ~pool
        return choice, held_by

    def _choose_among(self, free: Mask, limits: dict[str, Limit]) -> tuple[Ints, np.ndarray]:
        is_ithax = self.event.items["ithax_depth"].to_numpy()[:, None] == self.event.bands.depths
        is_ithax &= ~self.menu.is_fixed[:, None]

        def among(rungs: Mask) -> Floats:
            is_open = np.column_stack([np.zeros(len(rungs), bool), rungs & ~is_ithax, np.ones(len(rungs), bool)])
            return np.where(is_open, self.gain, -np.inf)[free]

        gain = among(self.is_reliable & self.menu.allowed)
        choice = best_choice(gain, list(limits.values()), np.full(len(gain), gain.shape[1] - 1))
        if self.menu.allowed[free].all() and "budget" not in limits:
            return choice, np.full(len(gain), "")
        # What would each item take at the same shadow prices, with no rules, or with no budget?
        prices = shadow_prices(gain, list(limits.values()))
        charges = {name: price * limit.weight for (name, limit), price in zip(limits.items(), prices, strict=True)}
        wish = np.zeros(len(free), dtype=int)
        wish[free] = (among(self.is_reliable) - sum(charges.values())).argmax(axis=1) - 1
        is_rung = wish < len(self.event.bands.depths)
        held_by = np.where(is_rung, self.menu.banned_by(wish * is_rung), "")[free]
        if np.any(charges.get("budget", 0)):
            unlimited = (gain - charges.get("depth", 0)).argmax(axis=1)
            is_short = (unlimited != choice) & (unlimited != (gain - sum(charges.values())).argmax(axis=1))
            held_by[is_short & (held_by == "")] = "markdown_budget"
        return choice, held_by

    def _pools(self) -> list[Mask]:
        """The items of each group that has a depth target, and then the rest."""
        group, targeted = self.event.items["product_group"], self.event.depth_groups.index
        return [*((group == name).to_numpy() for name in targeted), ~group.isin(targeted).to_numpy()]

    def _depth_bounds(self, pools: list[Mask], value: Floats, start: Floats) -> list[tuple[float, float]]:
        """By pool, the least and most discount that keeps every depth target met. Ithax's lies between."""
        target, total = self.event.terms.stock_depth_target, value.sum()
        if len(pools) == 1:
            slack = total * (0.5 * F2_TIGHT if len(self.event.item) >= MANY_PRODUCTS else 0.98 * F2_LIMIT)
            ends = (
                target * total - slack,
                target * total + slack,
                start.sum() * (1 - 1e-12),
                start.sum() * (1 + 1e-12),
            )
            return [(min(ends), max(ends))]
        # Pools move on their own, so each stays near where Ithax left it.
        errors = [abs(start.sum() / total - target)]
        for pool, depth in zip(pools, self.event.depth_groups, strict=False):
            errors.append(abs(start[pool].sum() / value[pool].sum() - depth) if pool.any() else 0)
        room = float(np.clip(0.98 * F2_LIMIT - max(errors), 1e-12, F2_TIGHT))
        if max(errors) < F2_TIGHT and len(self.event.item) >= MANY_PRODUCTS:
            room = 0.99 * (F2_TIGHT - max(errors))
        return [
            (start[pool].sum() - room * value[pool].sum(), start[pool].sum() + room * value[pool].sum())
            for pool in pools
        ]
