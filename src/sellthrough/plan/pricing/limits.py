"""The limits that an event's targets put on the optimiser. Ithax's own plan always meets those targets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Ints, Mask
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import F1_TIGHT, F2_LIMIT, F2_TIGHT, TIGHT_SHARE
from sellthrough.plan.pricing.knapsack import Limit, total_of
from sellthrough.plan.pricing.options import Options

MANY_PRODUCTS = 200  # each counted once in a zone. From here on, the plan is held to the tight limits
LOOSE_SHARE = 0.98  # of equation 8's limit on f2, that the optimiser may use. The rest is a margin for rounding
LOOSE_F1 = 0.01  # equation 8 allows 5%, which an optimiser would always spend
ROUNDING = 1e-12  # relative: enough for Ithax's own plan to lie within bounds that are drawn through it


@dataclass(frozen=True)
class Limits:
    """Tables are by item and option, and are 0 for an option that is off sale."""

    event: Event
    value: Floats
    discount: Floats  # the money taken off its stock
    spend: Floats  # the part of that which its sales give away
    is_large: bool

    @classmethod
    def of(cls, event: Event, options: Options) -> "Limits":
        cut = event.cut(options.price) * options.is_on_sale
        on_sale = event.products[["product_id", "price_zone"]][options.is_on_sale[:, Options.ITHAX]]
        return cls(
            event,
            value=event.total(event.column("stock_value")[:, None] * options.is_on_sale),
            discount=event.total(cut * event.column("stock_units")[:, None]),
            spend=event.total(cut * options.most_units),
            is_large=len(on_sale.drop_duplicates()) >= MANY_PRODUCTS,
        )

    @cached_property
    def pools(self) -> list[Mask]:
        """The items of each group that has a depth target, and then the rest. They choose in this order."""
        group, targeted = self.event.items["target_group"], self.event.depth_groups.index
        return [*((group == name).to_numpy() for name in targeted), ~group.isin(targeted).to_numpy()]

    def on_pool(
        self, at: int, free: Mask, is_waiting: Mask, choice: Ints, stock_value: float | None
    ) -> dict[str, Limit]:
        """For a pool's free items, which are at Ithax's prices in `choice`, as are all those that wait to choose.

        `stock_value` is what to expect of a sale with only a depth target, if not Ithax's.
        """
        terms, limits = self.event.terms, {}
        if terms.is_open and at == len(self.pools) - 1:
            limits = self._on_the_whole(free, choice, stock_value)
        elif terms.keep_stock_depth:
            low, high = self._discount_bounds[at]
            taken = self.discount[self.pools[at] & ~free, Options.ITHAX].sum()
            limits["depth"] = Limit(self.discount[free], low - taken, high - taken)
        if terms.markdown_budget is not None:
            # What is left of the budget is shared by stock value among the pools that are still to choose.
            spare, stock = max(terms.markdown_budget - total_of(self.spend, choice), 0), self.value.max(axis=1)
            share = spare * stock[free].sum() / stock[is_waiting].sum()
            own = self.spend[free, Options.ITHAX].sum()
            limits["budget"] = Limit(self.spend[free], -np.inf, own + share * (1 - TINY))
        return limits

    @property
    def _depth_slack(self) -> float:
        return F2_TIGHT / 2 if self.is_large else LOOSE_SHARE * F2_LIMIT

    def _on_the_whole(self, free: Mask, choice: Ints, stock_value: float | None) -> dict[str, Limit]:
        """The one target of an event whose items may go on and off sale."""

        def within(weight: Floats, low: float, high: float) -> Limit:
            now, margin = total_of(weight, choice), ROUNDING * np.abs(weight).sum()
            if stock_value is None:
                low, high = min(low, now - margin), max(high, now + margin)
            rest = now - total_of(weight[free], choice[free])
            return Limit(weight[free], low - rest, high - rest)

        value, depth = self.event.terms.stock_value_target, self.event.terms.stock_depth_target
        if value is not None:
            slack = TIGHT_SHARE * F1_TIGHT if self.is_large else LOOSE_F1
            return {"value": within(self.value, value * (1 - slack), value * (1 + slack))}
        if depth is None or not self.event.terms.keep_stock_depth:
            return {}
        # Stock depth is a ratio. Multiplied out it is a sum, whose slack goes with the stock value that is to be found.
        slack = self._depth_slack * (total_of(self.value, choice) if stock_value is None else stock_value)
        return {"depth": within(self.discount - depth * self.value, -slack, slack)}

    def value_if_off_target(self, choice: Ints, before: Ints) -> float | None:
        """The stock value of a choice that has shrunk the sale so far that its depth is off its one target."""
        terms, value = self.event.terms, total_of(self.value, choice)
        if not terms.is_open or terms.stock_depth_target is None or not terms.keep_stock_depth or not value:
            return None
        error, error_before = (
            abs(total_of(self.discount, tried) / (total_of(self.value, tried) + TINY) - terms.stock_depth_target)
            for tried in (choice, before)
        )
        allowed = F2_TIGHT if self.is_large else LOOSE_SHARE * F2_LIMIT
        return value if error > max(allowed, error_before * bool(total_of(self.value, before))) + TINY else None

    @cached_property
    def _discount_bounds(self) -> list[tuple[float, float]]:
        """By pool, the least and most discount that keeps every depth target met, for Ithax's own selection."""
        target, pools = self.event.terms.stock_depth_target, self.pools
        value, ithax = self.value[:, Options.ITHAX], self.discount[:, Options.ITHAX]
        if len(pools) == 1 and target is not None:
            slack = value.sum() * self._depth_slack
            low = min(target * value.sum() - slack, ithax.sum() * (1 - ROUNDING))
            high = max(target * value.sum() + slack, ithax.sum() * (1 + ROUNDING))
            return [(low, high)]
        # Pools move on their own, so each stays near where Ithax left it.
        errors = [0 if target is None else abs(ithax.sum() / value.sum() - target)]
        for pool, depth in zip(pools, self.event.depth_groups, strict=False):
            errors.append(abs(ithax[pool].sum() / value[pool].sum() - depth) if value[pool].any() else 0)
        if self.is_large and max(errors) < F2_TIGHT:
            room = TIGHT_SHARE * (F2_TIGHT - max(errors))
        else:
            room = float(np.clip(LOOSE_SHARE * F2_LIMIT - max(errors), ROUNDING, F2_TIGHT))
        slacks = [room * value[pool].sum() for pool in pools]
        return [
            (ithax[pool].sum() - slack, ithax[pool].sum() + slack) for pool, slack in zip(pools, slacks, strict=True)
        ]
