"""What each product on sale is expected to sell and earn, at each price that it could have."""

from dataclasses import dataclass, fields, replace
from typing import ClassVar

import numpy as np

from sellthrough.common.arrays import Floats, Ints, Mask
from sellthrough.demand.forecasts import Forecasts
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.ticket_prices import staying_prices

_SALES = (
    "plain_demand",
    "demand",
    "first_week_units",
    "units",
    "most_units",
    "outside_loss",
    "units_low",
    "median_units",
    "units_high",
)
_OF_PRODUCT = ("loss_per_unit", "unit_cost", "weeks")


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
    net_price: Floats  # after the event's promotions, and in the shop's currency, as is the profit
    change_cost: Floats
    plain_demand: Floats  # in the week after the recorded sales, not capped
    demand: Floats  # the same with the mean lift of those promotions
    first_week_units: Floats  # with no promotion, and every other location at its guessed price
    units: Floats  # over the whole event
    most_units: Floats  # the same, unless the other zones of its pool leave it more than was guessed
    outside_loss: Floats  # what they cost the locations of its pool that are not in the event
    units_low: Floats
    median_units: Floats
    units_high: Floats
    profit: Floats
    # These have one column.
    loss_per_unit: Floats  # what its group loses for each extra unit that it sells
    unit_cost: Floats
    weeks: Floats  # the event's demand as a multiple of `demand`

    def objective(self, name: str) -> Floats:
        return self.worth(name, self.units, self.net_price, self.outside_loss + self.change_cost)

    def worth(self, objective: str, units: Floats, net_price: Floats, other_costs: Floats) -> Floats:
        """Less what the extra units take from the group, and the other costs. Equation 10 is `profit_x_units`."""
        taken = self.loss_per_unit * (units - self.units[:, [self.FULL_PRICE]])
        taken += other_costs - self.outside_loss[:, [self.FULL_PRICE]]
        profit = units * (net_price - self.unit_cost)
        if objective == "profit_x_units":
            return units * (profit - taken)
        return (profit if objective == "profit" else units * net_price) - taken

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
        tables = {field.name: getattr(self, field.name) for field in fields(self) if field.name not in _OF_PRODUCT}
        return replace(self, **{name: with_ithax_at(table, option) for name, table in tables.items()})


def with_ithax_at(table: np.ndarray, option: Ints) -> np.ndarray:
    return np.column_stack([table[:, : Options.ITHAX], table[np.arange(len(table)), option]])


def weigh_options(
    event: Event, allowed: AllowedPrices, guess: Floats, share_kept: Floats, loss_per_unit: Floats
) -> Options:
    """`guess` is each product's price, and `share_kept` the part of its demand that its group's discounts leave it."""
    staying_depth, staying_price = staying_prices(event)
    price = np.column_stack([event.column("full_price"), allowed.price, staying_price, event.column("ithax_price")])
    depth = np.column_stack([np.zeros(len(price)), allowed.depth, staying_depth, event.column("ithax_depth")])
    is_on_sale = depth > 0
    is_on_sale[:, Options.STAY] = event.is_carried[event.item]
    is_on_sale[:, Options.ITHAX] |= allowed.is_fixed[event.item]
    depth[:, Options.ITHAX] = np.where(is_on_sale[:, Options.ITHAX], depth[:, Options.ITHAX], staying_depth)
    return _weigh(event, is_on_sale, depth, price, guess, share_kept, loss_per_unit)


def outcome_at(event: Event, price: Floats, share_kept: Floats) -> dict[str, Floats]:
    """The plan's columns at one price for each product."""
    prices = np.column_stack([event.column("full_price"), price])
    depth = 1 - prices / prices[:, :1]
    return _weigh(event, depth > 0, depth, prices, price, share_kept, np.zeros(len(price))).outcome(1)


def _weigh(
    event: Event,
    is_on_sale: Mask,
    depth: Floats,
    price: Floats,
    guess: Floats,
    share_kept: Floats,
    loss_per_unit: Floats,
) -> Options:
    unit_cost, unknown, paid = event.money("unit_cost")[:, None], np.full(price.shape, np.nan), price
    sales = dict.fromkeys(_SALES, unknown) | {"weeks": unknown[:, :1]}
    if event.forecasts is not None:
        sales, paid = _expected_sales(event, event.forecasts, price, guess, share_kept)
    net_price, change_cost = event.net(paid), np.zeros(price.shape)
    if event.terms.change_cost:  # a price that does not stay is changed twice
        change_cost[price != staying_prices(event)[1][:, None]] = event.terms.change_cost * (
            2 - event.terms.is_permanent
        )
    return Options(
        is_on_sale=is_on_sale,
        depth=depth,
        price=price,
        net_price=net_price,
        change_cost=change_cost,
        profit=sales["units"] * (net_price - unit_cost),
        loss_per_unit=loss_per_unit[:, None],
        unit_cost=unit_cost,
        **sales,
    )


def _expected_sales(
    event: Event, forecasts: Forecasts, price: Floats, guess: Floats, share_kept: Floats
) -> tuple[dict[str, Floats], Floats]:
    """And the mean price that is paid."""
    pools, count_weeks, prices = event.pools, event.terms.weeks, np.column_stack([price, guess])
    plain, week_factors = _forecast(event, prices, forecasts)
    plain, first, weeks = plain * share_kept[:, None], week_factors[:, 0], week_factors.sum(axis=1)
    boost, paid = _at_the_checkout(event, prices, week_factors)
    demand, at_guess = (plain * boost)[:, :-1], (plain * boost)[:, -1]
    plain, plain_others = plain[:, :-1], pools.others(plain[:, -1] * first, first)
    first_week = pools.sales(forecasts, plain * first[:, None], plain_others[:, None], 1)
    # The weeks share one stock, so the cap is on their sum.
    total = demand * weeks[:, None]
    others = pools.others_by_option(total, at_guess * weeks, weeks)
    is_first_week = count_weeks == 1 and not pools.is_pooled.any() and 0 not in event.checkout.weeks
    units = first_week if is_first_week else pools.sales(forecasts, total, others, count_weeks)
    most_units = pools.sales(forecasts, total, pools.others_in_zone(total), count_weeks) if pools.spans_zones else units
    loss = pools.outside_loss(forecasts, event.terms.objective, total, others, weeks[:, None], count_weeks)
    low, median, high = forecasts.sales_range(total, pools.share(total, others), count_weeks)
    tables = plain, demand, first_week, units, most_units, loss, low, median, high
    return dict(zip(_SALES, tables, strict=True)) | {"weeks": weeks[:, None]}, paid[:, :-1]


def _at_the_checkout(event: Event, price: Floats, week_factors: Floats) -> tuple[Floats, Floats]:
    """By product and price, over the event's weeks: what promotions multiply its demand by, and the mean price paid."""
    units, given_away = np.ones(price.shape), np.zeros(price.shape)
    for week in (week for week in event.checkout.weeks if week < event.terms.weeks):
        boost, paid = event.checkout.effect(week, price)
        weight = week_factors[:, [week]] / week_factors.sum(axis=1, keepdims=True)
        units, given_away = units + weight * (boost - 1), given_away + weight * boost * (1 - paid)
    return units, price * (1 - given_away / units)


def budget_units(event: Event, price: Floats) -> Floats:
    """The most units on which a markdown budget is spent, before products or a pool's zones take any from each other.

    With no model, the recent rate of sale is all there is.
    """
    stock, weeks = event.column("stock_units")[:, None], event.terms.weeks
    if event.terms.markdown_budget is None or not len(stock):
        return np.zeros(price.shape)
    if event.forecasts is None:
        return stock * np.minimum(weeks / event.column("cover_on_hand")[:, None], np.ones(price.shape))
    demand, week_factors = _forecast(event, price, event.forecasts)
    demand = demand * week_factors.sum(axis=1, keepdims=True) * _at_the_checkout(event, price, week_factors)[0]
    return event.pools.sales(event.forecasts, demand, event.pools.others_in_zone(demand), weeks)


def _forecast(event: Event, price: Floats, forecasts: Forecasts) -> tuple[Floats, Floats]:
    """Demand by product and price, and its factors by product and week. Depth is rounded as it is in training."""
    ids, real_depth = event.products["stock_id"], 1 - price / event.column("full_price")[:, None]
    demand = forecasts.demand(ids, np.clip(np.nan_to_num(real_depth), 0, 1).round(3))
    return demand, forecasts.week_factors(ids, event.terms.weeks)
