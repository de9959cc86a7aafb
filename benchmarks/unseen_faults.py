"""Kinds of fault that were written without sight of the checks, and are not to be tuned on."""

import numpy as np
import pandas as pd

from benchmarks.clearance import Tables
from benchmarks.faults import Draw, Fault, last_days


def recent(sales: pd.DataFrame, draw: Draw) -> np.ndarray:
    """The rows reached since a feed broke, which may be all of them, as some feeds restate the history."""
    return draw.rows(sales) & last_days(sales, 7 * int(draw.rng.choice([1, 2, 4, 999]))).to_numpy()


def restore_old_stock(tables: Tables, draw: Draw) -> None:
    """A restored backup knows nothing of what has sold since it was taken."""
    products, sales, key = tables["products"], tables["sales"], list(draw.hit.columns)
    since = sales[last_days(sales, 7 * int(draw.rng.integers(2, 13)))]
    sold = products[key].merge(since.groupby(key, as_index=False)["units_sold"].sum(), how="left")["units_sold"]
    products["stock_units"] += sold.fillna(0).to_numpy(dtype=int) * draw.rows(products)


def miss_stock_join(tables: Tables, draw: Draw) -> None:
    """A lookup that finds nothing gives the system's default, which is none or a figure meaning 'in stock'."""
    products = tables["products"]
    products.loc[draw.rows(products), "stock_units"] = int(draw.rng.choice([0, 0, 1, 99, 999]))


def book_phantom_delivery(tables: Tables, draw: Draw) -> None:
    """Cancelled purchase orders count as on hand, in whole cases and whatever was on the shelf."""
    products = tables["products"]
    usual = products.loc[products["stock_units"] > 0, "stock_units"].median()
    cases = 1 + draw.rng.poisson(usual * draw.factor(5) / 6, len(products))
    products["stock_units"] += 6 * cases * draw.rows(products)


def drop_products(tables: Tables, draw: Draw) -> None:
    """An export that times out loses its last pages, so the first page is always there."""
    products = tables["products"]
    is_late = np.arange(len(products)) >= len(products) * draw.rng.uniform(0.05, 0.6)
    tables["products"] = products[~(draw.rows(products) & is_late)].reset_index(drop=True)


def forget_markdowns(tables: Tables, draw: Draw) -> None:
    """The price comes from the item master, which the markdowns never reach."""
    products = tables["products"]
    products["current_price"] = products["current_price"].mask(draw.rows(products), products["full_price"])


def rebase_full_price(tables: Tables, draw: Draw) -> None:
    """A migration keeps one price to a product, so the reduced one becomes the full one."""
    products = tables["products"]
    products["full_price"] = products["full_price"].mask(draw.rows(products), products["current_price"])


def slide_prices(tables: Tables, draw: Draw) -> None:
    """A block pasted too low gives each product the prices of a neighbour."""
    products, columns = tables["products"], ["full_price", "current_price"]
    rows_each = len(products) // products["product_id"].nunique()
    slid = np.roll(products[columns].to_numpy(), rows_each * int(draw.rng.integers(1, 6)), axis=0)
    rows = draw.rows(products)
    products.loc[rows, columns] = slid[rows]


def mismap_salvage(tables: Tables, draw: Draw) -> None:
    """The accounts' value of stock, at cost or at retail, is taken for what leftovers will fetch."""
    products, source = tables["products"], str(draw.rng.choice(["unit_cost", "unit_cost", "current_price"]))
    products["salvage_value"] = products["salvage_value"].mask(draw.rows(products), products[source])


def blank_exit_dates(tables: Tables, draw: Draw) -> None:
    """The range plan fails to join, which leaves no date or the system's 'never'."""
    products = tables["products"]
    never = pd.NaT if draw.rng.random() < 0.6 else pd.Timestamp("2099-12-31")
    products.loc[draw.rows(products), "exit_date"] = never


def report_list_prices(tables: Tables, draw: Draw) -> None:
    """Gross sales replace net sales, so what sold at a discount seems to have sold without one."""
    sales = tables["sales"]
    listed = sales["product_id"].map(tables["products"].groupby("product_id")["full_price"].min())
    rows = draw.rows(sales) & last_days(sales, 7 * int(draw.rng.choice([4, 13, 999]))) & listed.notna()
    sales["selling_price"] = sales["selling_price"].mask(rows, np.maximum(sales["selling_price"], listed))


def accumulate_sales(tables: Tables, draw: Draw) -> None:
    """A report of the period to date replaces the weekly one. The period is a month, a quarter or a season."""
    sales = tables["sales"].sort_values("week", kind="stable").reset_index(drop=True)
    rows = draw.rows(sales) & last_days(sales, 7 * int(draw.rng.choice([4, 13, 26])))
    sales.loc[rows, "units_sold"] = sales[rows].groupby(list(draw.hit.columns))["units_sold"].cumsum()
    tables["sales"] = sales


def count_transfers_as_sales(tables: Tables, draw: Draw) -> None:
    """A lost filter on the type of movement lets in transfers, which are valued at cost."""
    products, sales, key = tables["products"], tables["sales"], list(draw.hit.columns)
    latest = sales[draw.rows(sales) & last_days(sales)].drop_duplicates(key, keep="last")
    moved = latest.merge(products[[*key, "stock_units", "unit_cost"]], on=key)
    units = draw.rng.binomial(moved["stock_units"], draw.rng.uniform(0.1, 0.8))
    moved = moved.assign(units_sold=units, selling_price=moved["unit_cost"])[units > 0]
    tables["sales"] = pd.concat([sales, moved[sales.columns].astype(sales.dtypes)], ignore_index=True)


def flip_sales_sign(tables: Tables, draw: Draw) -> None:
    """A stock ledger writes a sale as a negative movement, which reads as a return."""
    sales = tables["sales"]
    sales["units_sold"] = sales["units_sold"].mask(recent(sales, draw), -sales["units_sold"])


def credit_parent_product(tables: Tables, draw: Draw) -> None:
    """Variants that share a barcode have all their sales booked to the first of them."""
    sales, ids = tables["sales"], np.sort(draw.hit["product_id"].unique().astype(str))
    size = int(draw.rng.integers(2, 6))
    parents = dict(zip(ids, ids[np.arange(len(ids)) // size * size], strict=True))
    booked = sales["product_id"].map(parents).astype(sales["product_id"].dtype)
    sales["product_id"] = sales["product_id"].mask(recent(sales, draw), booked)


def backdate_sales(tables: Tables, draw: Draw) -> None:
    """A fiscal week's number is read as a calendar week's, so sales land some weeks too early."""
    sales = tables["sales"]
    sales.loc[draw.rows(sales), "week"] -= pd.Timedelta(weeks=int(draw.rng.integers(1, 14)))


UNSEEN_FAULTS: dict[str, Fault] = {
    "stock from an old backup": restore_old_stock,
    "stock set to a default": miss_stock_join,
    "phantom delivery booked": book_phantom_delivery,
    "catalogue cut short": drop_products,
    "markdowns forgotten": forget_markdowns,
    "reduced price became full price": rebase_full_price,
    "prices pasted rows too low": slide_prices,
    "book value taken for salvage": mismap_salvage,
    "exit dates lost": blank_exit_dates,
    "sales at list price": report_list_prices,
    "sales as running totals": accumulate_sales,
    "transfers counted as sales": count_transfers_as_sales,
    "sales with the sign flipped": flip_sales_sign,
    "sales booked to a sibling": credit_parent_product,
    "sales dated weeks early": backdate_sales,
}
