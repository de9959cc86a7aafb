"""An event, with everything that is needed to plan it.

Tables in this package are by *product*, which is a row for each of its locations, or by *item*. An item is what gets
one depth: a style, or a product that has none, in a price zone. Their second axis is the *rung* of the ladder, Ithax's
*band*, or the optimiser's *option*. Prices are in their location's currency, and all that is summed in the shop's.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, Mask, floats, sum_by
from sellthrough.demand.forecasts import SEASON_WEEKS, Forecasts
from sellthrough.plan.checkout import Checkout
from sellthrough.plan.ithax.problem import Bands
from sellthrough.plan.stock_pools import OUTSIDE, StockPools
from sellthrough.rules.definitions import RULES
from sellthrough.settings.variables import Settings


@dataclass(frozen=True)
class Terms:
    """The columns of int_sellthrough__events that the algorithms read. None is off."""

    event_id: str
    start_day: int
    weeks: int
    stock_value_target: float | None
    stock_depth_target: float | None
    holdout_share: float
    holdout_by: str
    earlier_holdout_by: str | None  # of the sale that it goes on with
    objective: str
    keep_stock_depth: bool
    is_permanent: bool
    min_depth_step: float | None
    max_depth_step: float | None
    max_move: float | None
    min_weeks_between_changes: float | None
    markdown_budget: float | None
    change_cost: float | None
    sell_through_target: float | None
    exploration_share: float
    manual_share: float
    may_assume: bool  # a season with no targets, which may use any depth that the folds have not refuted
    enough_observations: int  # the scored rows that make a group and depth well known
    currency: str | None = None  # the shop's

    @property
    def is_open(self) -> bool:
        """A target is missing, so the optimiser also chooses which products go on sale."""
        return self.stock_value_target is None or self.stock_depth_target is None

    @property
    def is_clearance(self) -> bool:
        return self.is_open and self.objective == "recovery"


@dataclass(frozen=True)
class Event:
    terms: Terms
    rules: Mapping[str, Any]  # by name, the setting of each rule that has one
    bands: Bands
    groups: pd.DataFrame  # their targets
    products: pd.DataFrame  # in order of id
    forecasts: Forecasts | None  # None with no demand model
    seed: int
    orders: pd.DataFrame = field(default_factory=pd.DataFrame)  # int_sellthrough__orders
    promotions: pd.DataFrame = field(default_factory=pd.DataFrame)
    is_sketch: bool = False  # a point of the frontier, for which the searches stop sooner

    @cached_property
    def item(self) -> Ints:
        """Each product's item, numbered from 0 in order of first appearance."""
        return pd.factorize(self.products["item_id"])[0]

    @cached_property
    def first_products(self) -> Ints:
        return np.unique(self.item, return_index=True)[1]

    @cached_property
    def items(self) -> pd.DataFrame:
        """Each item's first product, which stands for it."""
        return self.products.iloc[self.first_products]

    @cached_property
    def is_carried(self) -> Mask:
        """By item: an earlier run of the event has marked it down, and that price is still in force."""
        return self.items["carried_depth"].notna().to_numpy()

    @property
    def is_year_round(self) -> Mask:
        """By item: a clearance with an empty target leaves it alone, as it has no exit date."""
        return self.any(np.isnan(self.column("weeks_to_exit"))) & self.terms.is_clearance

    @cached_property
    def value_groups(self) -> pd.Series:
        return self.groups.set_index("target_group")["stock_value_target"].dropna()

    @cached_property
    def depth_groups(self) -> pd.Series:
        return self.groups.set_index("target_group")["stock_depth_target"].dropna()

    @property
    def ladder(self) -> Floats:
        return np.array(self.bands.depths)

    @cached_property
    def coin(self) -> Floats:
        """By product."""
        return 1 / 10 ** self.column("price_decimals")

    @cached_property
    def has_endings(self) -> Mask:
        """By product."""
        return (self.products["price_endings"] != "").to_numpy()

    @cached_property
    def ticket_kinds(self) -> dict[Any, Ints]:
        """The products that have each pair of endings and decimal places."""
        return self.products.groupby(["price_endings", "price_decimals"]).indices

    @cached_property
    def pools(self) -> StockPools:
        return StockPools(self.products, self.item, self.arrivals[:, : self.terms.weeks].sum(axis=1))

    @cached_property
    def arrivals(self) -> Floats:
        """By product and week up to the last delivery, the units that come to it, or to its pool, before its exit."""
        if self.orders.empty:
            return np.zeros((len(self.products), 1))
        own, orders = (
            rows.assign(holding=rows["pool_id"].fillna("own " + rows["stock_id"]))
            for rows in (self.products[["pool_id", "stock_id", "exit_day"]], self.orders)
        )
        due = own.assign(product=np.arange(len(own))).merge(orders[["holding", "day_number", "units"]], on="holding")
        due = due[~(floats(due["day_number"]) > floats(due["exit_day"]))].sort_values(["day_number", "units"])
        week = np.clip((due["day_number"].to_numpy(int) - self.terms.start_day) // 7, 0, SEASON_WEEKS - 1)
        units = np.zeros((len(own), week.max(initial=0) + 1))
        np.add.at(units, (due["product"].to_numpy(int), week), floats(due["units"]))
        return units

    @cached_property
    def checkout(self) -> Checkout:
        return Checkout(self.products, self.promotions, self.terms.start_day, self.forecasts)

    def with_terms(self, **changes: Any) -> "Event":
        return replace(self, terms=replace(self.terms, **changes))

    def among(self, is_kept: Mask) -> "Event":
        """With only these products. The others go on drawing from the stock that they share with them."""
        products = self.products
        if self.forecasts is not None and self.pools.is_pooled.any():
            price = np.fmin(self.column("idle_price"), self.column("full_price"))[:, None]
            demand = self.forecasts.demand(products["stock_id"], 1 - price / self.column("full_price")[:, None])
            cost = pd.Series(self.money("unit_cost"))
            cost = cost.fillna(cost.groupby(products["pool_id"].to_numpy()).transform("mean"))
            of_a_unit = [np.ones(len(price)), self.net(price), cost, self.money("salvage_value")]
            left_out = self.pools.total(np.nan_to_num(np.column_stack(of_a_unit)) * demand * ~is_kept[:, None])
            products = products.assign(
                **dict(zip(OUTSIDE, (floats(products[list(OUTSIDE)]) + left_out).T, strict=True))
            )
        return replace(self, products=products[is_kept].reset_index(drop=True))

    def cells(self, region: pd.DataFrame, column: str) -> Floats:
        """A column of the feasible region, by item and rung."""
        table = region.pivot(index="product_group", columns="depth", values=column).astype(float)
        return floats(table.reindex(index=self.items["product_group"], columns=self.bands.depths, fill_value=0))

    def money(self, name: str) -> Floats:
        """A column of prices, by product, in the shop's currency."""
        return self.column(name) * self.column("exchange_rate")

    def net(self, price: Floats) -> Floats:
        """From prices by product and option to what the shop keeps of them, in its own currency."""
        return price / (1 + self.column("tax_rate")[:, None]) * self.column("exchange_rate")[:, None]

    def cut(self, price: Floats) -> Floats:
        """From prices by product and option to the money that they take off a unit, in the shop's currency."""
        return (self.column("full_price")[:, None] - price) * self.column("exchange_rate")[:, None]

    def column(self, name: str) -> Floats:
        """By product."""
        return floats(self.products[name])

    def total(self, by_product: Floats) -> Floats:
        """From a table by product to its sums by item."""
        if len(self.items) == len(self.item):
            return by_product.astype(float)
        return sum_by(self.item, by_product, len(self.items))

    def any(self, by_product: Mask) -> Mask:
        """From a table by product to one by item, which holds where it does for any size or location."""
        return self.total(by_product.astype(float)) > 0


def assemble_events(
    settings: Settings,
    products_of: Callable[[str], pd.DataFrame],
    forecasts_of: Callable[[str], pd.DataFrame],
    events: pd.DataFrame,
    bands: pd.DataFrame,
    groups: pd.DataFrame,
    noise: pd.DataFrame,
    orders: pd.DataFrame,
    promotions: pd.DataFrame,
) -> Iterator[Event]:
    """The events still to come, one at a time. Sorting here is what makes plans independent of row order."""
    for row in events[~events["is_past"]].sort_values("event_id").to_dict("records"):
        row = {name: None if pd.isna(value) else value for name, value in row.items()}
        own_bands, own_groups = (
            frame[frame["event_id"] == row["event_id"]].sort_values(key, ignore_index=True)
            for frame, key in ((bands, "depth"), (groups, "target_group"))
        )
        own_products = products_of(row["event_id"]).sort_values("stock_id", ignore_index=True)
        own_forecasts = forecasts_of(row["event_id"])
        if (own_products["price_endings"] != "").any():
            row["price_endings"] = row["price_endings"] or ""  # the rule is on, and each location has its own
        edges = (own_bands["min_cover"].iloc[0], *own_bands["max_cover"])
        yield Event(
            terms=Terms(**{term.name: row[term.name] for term in fields(Terms)}),
            rules={rule.name: row[rule.name] for rule in RULES if row[rule.name] is not None},
            bands=Bands(tuple(map(float, edges)), tuple(own_bands["depth"])),
            groups=own_groups,
            products=own_products.assign(**dict.fromkeys(OUTSIDE, 0.0)),
            forecasts=Forecasts(own_forecasts.set_index("stock_id"), noise.iloc[0]) if len(own_forecasts) else None,
            seed=settings.random_seed,
            orders=orders,
            promotions=promotions.sort_values(["start_day", "product_group"]),
        )
