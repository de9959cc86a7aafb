"""Ways in which a week's export goes wrong. The alerts were tuned on these kinds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.clearance import Tables

REACHES = ("3%", "10%", "30%", "60%", "a group", "a location", "all", "all")


@dataclass(frozen=True)
class Draw:
    """The chance of one fault: how far it reaches, and how large it is."""

    rng: np.random.Generator
    reach: str
    hit: pd.DataFrame  # the product_id, and any location_id, of the rows that it reaches

    @classmethod
    def of(cls, rng: np.random.Generator, tables: Tables) -> "Draw":
        products = tables["products"]
        reach = str(rng.choice([name for name in REACHES if name != "a location" or "location_id" in products]))
        if reach.endswith("%"):
            is_hit = rng.random(len(products)) < int(reach[:-1]) / 100
        elif reach == "all":
            is_hit = np.ones(len(products), dtype=bool)
        else:
            part = products["product_group" if reach == "a group" else "location_id"]
            is_hit = (part == rng.choice(part[products["stock_units"] > 0])).to_numpy()
        return cls(rng, reach, products.loc[is_hit, products.columns.isin(["product_id", "location_id"])])

    def rows(self, table: pd.DataFrame) -> np.ndarray:
        """Which rows of products or sales it reaches."""
        return pd.MultiIndex.from_frame(table[self.hit.columns]).isin(pd.MultiIndex.from_frame(self.hit))

    def factor(self, most: float = 100) -> float:
        """From 1.2 to `most`, or one over that. Small ones are the more likely."""
        size = 1.2 * (most / 1.2) ** (self.rng.random() ** 2)
        return size if self.rng.random() < 0.5 else 1 / size


Fault = Callable[[Tables, Draw], None]  # changes the tables in place


def scale(table: str, columns: list[str], tables: Tables, draw: Draw) -> None:
    rows, factor = tables[table], draw.factor()
    for column in columns:
        scaled = (rows[column] * factor).round(0 if "units" in column else 2).clip(lower=0.01 * ("price" in column))
        rows[column] = rows[column].astype(float).mask(draw.rows(rows), scaled)


def swap_price_and_cost(tables: Tables, draw: Draw) -> None:
    products = tables["products"]
    rows = draw.rows(products)
    products.loc[rows, ["full_price", "unit_cost"]] = products.loc[rows, ["unit_cost", "full_price"]].to_numpy()


def rekey(names: list[str], tables: Tables, draw: Draw) -> None:
    for table in (tables[name] for name in names):
        table["product_id"] = table["product_id"].mask(draw.rows(table), "N-" + table["product_id"])


def last_days(sales: pd.DataFrame, days: int = 7) -> pd.Series:
    return sales["week"] > sales["week"].max() - pd.Timedelta(days=days)


def overwrite_sales(tables: Tables, draw: Draw) -> None:
    tables["sales"] = tables["sales"][last_days(tables["sales"], 7 * int(draw.rng.integers(1, 5)))]


def lose_last_week(tables: Tables, draw: Draw) -> None:
    sales = tables["sales"]
    is_lost = last_days(sales) & draw.rows(sales)
    kept = draw.rng.binomial(sales["units_sold"], draw.rng.choice([0, 0.2, 0.5]))
    sales["units_sold"] = sales["units_sold"].mask(is_lost, kept)
    tables["sales"] = sales[~is_lost | (kept > 0)]


def repeat_sales(tables: Tables, draw: Draw) -> None:
    sales = tables["sales"]
    tables["sales"] = pd.concat([sales, sales[draw.rows(sales) & last_days(sales, int(draw.rng.choice([7, 28, 999])))]])


def mistype_exit_date(tables: Tables, draw: Draw) -> None:
    products, days = tables["products"], int(draw.rng.choice([-365, -61, -30, 30, 183, 365]))
    products.loc[draw.rows(products), "exit_date"] += pd.Timedelta(days=days)


def shuffle_stock(tables: Tables, draw: Draw) -> None:
    products = tables["products"]
    rows = draw.rows(products)
    products.loc[rows, "stock_units"] = draw.rng.permutation(products.loc[rows, "stock_units"])


FAULTS: dict[str, Fault] = {
    "stock scaled": partial(scale, "products", ["stock_units"]),
    "stock shuffled": shuffle_stock,
    "all money scaled": partial(scale, "products", ["full_price", "current_price", "unit_cost", "salvage_value"]),
    "full price scaled": partial(scale, "products", ["full_price"]),
    "current price slipped": partial(scale, "products", ["current_price"]),
    "price and cost swapped": swap_price_and_cost,
    "catalogue re-keyed": partial(rekey, ["products"]),
    "both files re-keyed": partial(rekey, ["products", "sales"]),
    "sales overwritten": overwrite_sales,
    "last week's sales lost": lose_last_week,
    "sales repeated": repeat_sales,
    "exit date mistyped": mistype_exit_date,
}
