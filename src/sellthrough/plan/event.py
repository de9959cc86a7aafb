"""An event, with everything that is needed to plan it."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, Mask, floats, sum_by
from sellthrough.plan.ithax.problem import Bands
from sellthrough.settings.variables import Settings


@dataclass(frozen=True)
class Terms:
    """An event's row of settings."""

    event_id: str
    start_day: int
    weeks: int
    lead_weeks: int  # between the week after the recorded sales and the event's first
    stock_value_target: float
    stock_depth_target: float
    holdout_share: float
    objective: str
    keep_stock_depth: bool
    # The rules. None is off.
    min_margin: float | None
    tax_rate: float | None
    price_endings: str | None  # separated by spaces
    no_price_rises: bool | None
    max_depth_step: float | None
    min_weeks_between_changes: float | None
    min_weeks_on_sale: float | None
    min_stock_units: float | None
    markdown_budget: float | None
    sell_through_target: float | None
    exploration_share: float
    manual_share: float


@dataclass(frozen=True)
class Event:
    """An item is what gets one depth: a style, or a product that has none.

    `products` are those with stock, in order of id.
    """

    terms: Terms
    bands: Bands
    groups: pd.DataFrame
    products: pd.DataFrame
    seed: int
    price_decimals: int

    @cached_property
    def item(self) -> Ints:
        """Each product's item, numbered from 0 in order of first appearance."""
        return pd.factorize(self.products["item_id"])[0]

    @cached_property
    def items(self) -> pd.DataFrame:
        """Each item's first product, which stands for it."""
        return self.products.iloc[np.unique(self.item, return_index=True)[1]]

    @cached_property
    def is_carried(self) -> Mask:
        """By item: an earlier run of the event has marked it down, and that price is still in force."""
        return self.items["carried_depth"].notna().to_numpy()

    @cached_property
    def value_groups(self) -> pd.Series:
        return self.groups.set_index("product_group")["stock_value_target"].dropna()

    @cached_property
    def depth_groups(self) -> pd.Series:
        return self.groups.set_index("product_group")["stock_depth_target"].dropna()

    def cells(self, region: pd.DataFrame, column: str) -> Floats:
        """A column of the feasible region, by item and rung."""
        table = region.pivot(index="product_group", columns="depth", values=column).astype(float)
        return floats(table.reindex(index=self.items["product_group"], columns=self.bands.depths, fill_value=0))

    def net_of_tax(self, price: Floats) -> Floats:
        return price / (1 + (self.terms.tax_rate or 0))

    def column(self, name: str) -> Floats:
        return floats(self.products[name])

    def total(self, by_product: Floats) -> Floats:
        if len(self.items) == len(self.item):
            return by_product.astype(float)
        return sum_by(self.item, by_product, len(self.items))

    def any(self, by_product: Mask) -> Mask:
        return self.total(by_product.astype(float)) > 0


def assemble_events(
    settings: Settings,
    events: pd.DataFrame,
    bands: pd.DataFrame,
    groups: pd.DataFrame,
    products: pd.DataFrame,
) -> list[Event]:
    """The events still to come. Sorting here is what makes plans independent of row order."""
    found = []
    for row in events[~events["is_past"]].sort_values("event_id").to_dict("records"):
        row = {name: None if pd.isna(value) else value for name, value in row.items()}
        terms = Terms(**{field.name: row[field.name] for field in fields(Terms)})
        own_bands, own_groups, own_products = (
            frame[frame["event_id"] == terms.event_id].sort_values(key, ignore_index=True)
            for frame, key in ((bands, "depth"), (groups, "product_group"), (products, "product_id"))
        )
        edges = (own_bands["min_cover"].iloc[0], *own_bands["max_cover"])
        ladder = Bands(tuple(map(float, edges)), tuple(own_bands["depth"]))
        found.append(Event(terms, ladder, own_groups, own_products, settings.random_seed, row["price_decimals"]))
    return found
