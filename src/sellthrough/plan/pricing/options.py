"""What each product on sale is expected to sell and earn, at each price that it could have."""

from dataclasses import dataclass, fields, replace
from typing import ClassVar

import numpy as np

from sellthrough.common.arrays import Floats, Ints, Mask
from sellthrough.demand.forecasts import Forecasts
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.ticket_prices import staying_prices


@dataclass(frozen=True)
class Options:
    """Every table is by product and option: full price, each rung, the price that it has anyway, and Ithax's price.

    What needs a model or a cost is NaN without one.
    """

    FULL_PRICE: ClassVar = 0
    LADDER: ClassVar = slice(1, -2)
    STAY: ClassVar = -2
    ITHAX: ClassVar = -1

    is_on_sale: Mask
    depth: Floats
    price: Floats
    net_price: Floats
    demand: Floats  # in the week after the recorded sales, not capped
    first_week_units: Floats
    units: Floats  # over the whole event
    units_low: Floats
    median_units: Floats
    units_high: Floats
    profit: Floats
    loss_per_unit: Floats  # by product alone: what its group loses for each extra unit that it sells

    def objective(self, name: str) -> Floats:
        """Less what the extra units take from the group. Equation 10 is `profit_x_units`."""
        taken = self.loss_per_unit * (self.units - self.units[:, [self.FULL_PRICE]])
        if name == "profit_x_units":
            return self.units * (self.profit - taken)
        return (self.profit if name == "profit" else self.units * self.net_price) - taken

    def outcome(self, option: Ints | int) -> dict[str, Floats]:
        """The plan's columns, if each product takes this option."""
        tables = {
            "depth": self.depth,
            "price": self.price,
            "net_price": self.net_price,
            "expected_units": self.units,
            "units_low": self.units_low,
            "forecast_units": self.median_units,
            "units_high": self.units_high,
            "expected_profit": self.profit,
        }
        return {name: table[np.arange(len(table)), option] for name, table in tables.items()}

    def with_ithax_at(self, option: Ints) -> "Options":
        """As if Ithax had given each product this option."""
        tables = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "loss_per_unit"}
        return replace(self, **{name: with_ithax_at(table, option) for name, table in tables.items()})


def with_ithax_at(table: np.ndarray, option: Ints) -> np.ndarray:
    return np.column_stack([table[:, : Options.ITHAX], table[np.arange(len(table)), option]])


def weigh_options(event: Event, allowed: AllowedPrices, share_kept: Floats, loss_per_unit: Floats) -> Options:
    """`share_kept` is the part of each product's demand that the discounts in its group leave it."""
    staying_depth, staying_price = staying_prices(event)
    price = np.column_stack([event.column("full_price"), allowed.price, staying_price, event.column("ithax_price")])
    depth = np.column_stack([np.zeros(len(price)), allowed.depth, staying_depth, event.column("ithax_depth")])
    is_on_sale = depth > 0
    is_on_sale[:, Options.STAY] = event.is_carried[event.item]
    is_on_sale[:, Options.ITHAX] |= allowed.is_fixed[event.item]
    depth[:, Options.ITHAX] = np.where(is_on_sale[:, Options.ITHAX], depth[:, Options.ITHAX], staying_depth)
    return _weigh(event, is_on_sale, depth, price, share_kept, loss_per_unit)


def outcome_at(event: Event, price: Floats, share_kept: Floats) -> dict[str, Floats]:
    """The plan's columns at one price for each product."""
    prices = np.column_stack([event.column("full_price"), price])
    depth = 1 - prices / prices[:, :1]
    return _weigh(event, depth > 0, depth, prices, share_kept, np.zeros(len(price))).outcome(1)


def _weigh(
    event: Event, is_on_sale: Mask, depth: Floats, price: Floats, share_kept: Floats, loss_per_unit: Floats
) -> Options:
    stock, weeks, forecasts = event.column("stock_units")[:, None], event.terms.weeks, event.forecasts
    demand = first_week = units = low = median = high = np.full(price.shape, np.nan)
    if forecasts is not None:
        demand, week_factors = _forecast(event, price, forecasts)
        demand = demand * share_kept[:, None]
        first_week = forecasts.sales(demand * week_factors[:, :1], stock)
        # The weeks share one stock, so the cap is on their sum.
        total = demand * week_factors.sum(axis=1, keepdims=True)
        units = first_week if weeks == 1 else forecasts.sales(total, stock, weeks)
        low, median, high = forecasts.sales_range(total, stock, weeks)
    net_price = event.net_of_tax(price)
    profit = units * (net_price - event.column("unit_cost")[:, None])
    return Options(
        is_on_sale,
        depth,
        price,
        net_price,
        demand,
        first_week,
        units,
        low,
        median,
        high,
        profit,
        loss_per_unit[:, None],
    )


def budget_units(event: Event, price: Floats) -> Floats:
    """The most units on which a markdown budget is spent, before products take any from each other.

    With no model, the recent rate of sale is all there is.
    """
    stock, weeks = event.column("stock_units")[:, None], event.terms.weeks
    if event.terms.markdown_budget is None or not len(stock):
        return np.zeros(price.shape)
    if event.forecasts is None:
        return stock * np.minimum(weeks / event.column("cover")[:, None], np.ones(price.shape))
    demand, week_factors = _forecast(event, price, event.forecasts)
    return event.forecasts.sales(demand * week_factors.sum(axis=1, keepdims=True), stock, weeks)


def _forecast(event: Event, price: Floats, forecasts: Forecasts) -> tuple[Floats, Floats]:
    """Demand by product and price, and its factors by product and week. Depth is rounded as it is in training."""
    ids, real_depth = event.products["product_id"], 1 - price / event.column("full_price")[:, None]
    demand = forecasts.demand(ids, np.clip(np.nan_to_num(real_depth), 0, 1).round(3))
    return demand, forecasts.week_factors(ids, event.terms.weeks)
