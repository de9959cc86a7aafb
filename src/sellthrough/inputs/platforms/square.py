"""Square's item library, reshaped into `products`, and the detail of its item sales, into `sales`."""

import re

import pandas as pd

from sellthrough.inputs.platforms.export import (
    NO_PRICE,
    UNTRACKED,
    Headers,
    at_each_location,
    first_reason,
    first_sheet,
    main_category,
    note_count,
    plain_sku,
    select_columns,
    sku_or_id,
    sold_ids,
)
from sellthrough.inputs.platforms.layout import Layout, Sheets
from sellthrough.inputs.platforms.order_copies import day_numbers, latest_copies
from sellthrough.inputs.sheet import Reading, UnreadableError

_ITEM = {
    "token": ("Token",),
    "item": ("Item Name",),
    "variation": ("Variation Name",),
    "sku": ("SKU",),
    "main_category": ("Reporting Category", "Category"),
    "categories": ("Categories",),
    "archived": ("Archived",),
    "vendor": ("Default Vendor Name",),
}
_ITEM_NUMBERS = {"price": ("Price",), "sale_price": ("Online Sale Price",), "cost": ("Default Unit Cost",)}
_SALE = {
    "order": ("Transaction ID",),
    "date": ("Date",),
    "item": ("Item",),
    "variation": ("Price Point Name",),
    "sku": ("SKU",),
    "token": ("Token",),
    "location": ("Location",),
}
_SALE_NUMBERS = {"units": ("Qty",), "net": ("Net Sales",), "tax": ("Tax",)}


def _read_library(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    stocks, prices = (_by_location(sheets, start) for start in ("Current Quantity", "Price "))
    if not stocks:
        raise UnreadableError("It has no column Current Quantity. Track stock in Square, and export the library again.")
    rows = select_columns(sheets, reading, _ITEM, {**_ITEM_NUMBERS, **stocks, **prices}, required=("item", "price"))
    stock, own_price = (
        rows[list(found)].rename(columns=lambda name: name.partition(":")[2]) for found in (stocks, prices)
    )
    price = own_price.reindex(columns=stock.columns).apply(lambda prices: prices.where(prices > 0, rows["price"]))
    left_out = {
        "are archived": rows["archived"].str.upper() == "Y",
        NO_PRICE: ~(price.max(axis=1) > 0),
        UNTRACKED: stock.isna().all(axis=1),
    }
    products = pd.DataFrame(
        {
            "product_id": sku_or_id(plain_sku(rows), rows["token"].fillna(_name(rows))),
            "product_name": _name(rows),
            "product_group": main_category(rows["main_category"].fillna(rows["categories"])),
            "style_id": rows["item"],
            "full_price": price.min(axis=1),
            "sale_price": rows["sale_price"],
            "unit_cost": rows["cost"],
            "stock_units": stock.sum(axis=1),
            "vendor": rows["vendor"],
            "shop_id": rows["token"],
            "left_out": first_reason(left_out),
            "source_row": rows["source_row"],
        }
    )
    if not (listed := reading.others.locations()):
        words = "differ in price between locations, and the lowest is taken. Add the input locations to price each."
        note_count(reading, rows, price.max(axis=1) > price.min(axis=1), words)
        return products
    products = at_each_location(products, stock, listed)
    own = price.stack().reindex(list(zip(products.index, products["location_id"], strict=True)))
    return products.assign(full_price=own.set_axis(products.index).fillna(products["full_price"]))


def _by_location(sheets: Sheets, start: str) -> Headers:
    """The columns whose header is `start` and then a location."""
    found = (re.fullmatch(rf"{start}\s*(.*)", header.strip(), re.IGNORECASE) for header in first_sheet(sheets).headers)
    return {f"{start}:{header[1]}": (header[0],) for header in found if header}


def _name(rows: pd.DataFrame) -> pd.Series:
    return rows["item"] + (" - " + rows["variation"].mask(rows["variation"] == "Regular")).fillna("")


def _orders(lines: pd.DataFrame, reading: Reading) -> pd.Series:
    """On a day that some export has with no transaction ids, each location's sales pass for one order."""
    if lines["order"].notna().all():
        return lines["order"]
    day = day_numbers(lines["date"], reading).fillna(0)
    has_no_ids = lines["order"].isna().groupby([lines["file"], day]).transform("all").groupby(day).transform("any")
    return lines["order"].mask(has_no_ids).fillna(day.astype("str") + " at " + lines["location"].fillna(""))


def _read_sales(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    lines = select_columns(sheets, reading, _SALE, _SALE_NUMBERS, required=("date", "units", "net"))
    lines["name"] = _name(lines)
    lines = latest_copies(lines.assign(order=_orders(lines, reading)), lines["date"], lines["units"], reading)
    clues = [("product_id", plain_sku(lines)), ("shop_id", lines["token"]), ("product_name", lines["name"])]
    return pd.DataFrame(
        {
            "product_id": sold_ids(reading, *clues),
            "week": lines["date"],
            "units_sold": lines["units"],
            "selling_price": lines["net"] / lines["units"].where(lines["units"] != 0),
            "tax": lines["tax"],
            "location_id": lines["location"] if reading.others.locations() else None,
            "source_row": lines["source_row"],
        }
    )


ITEM_LIBRARY = Layout(
    "Square's item library",
    "products",
    lambda keys, _: (
        {"itemname", "variationname", "price"} <= keys
        and any(found == "token" or found.startswith("currentquantity") for found in keys)
    ),
    _read_library,
    origins={
        "product_id": "SKU, else Token",
        "product_name": "Item Name and Variation Name",
        "product_group": "Reporting Category, else Categories",
        "style_id": "Item Name",
        "full_price": "Price, or the location's own",
        "sale_price": "Online Sale Price",
        "unit_cost": "Default Unit Cost",
        "stock_units": "each location's Current Quantity",
        "location_id": "the headers of Current Quantity",
    },
)
ITEM_SALES = Layout(
    "Square's item sales",
    "sales",
    lambda keys, _: {"date", "item", "qty", "netsales"} <= keys and bool(keys & {"pricepointname", "eventtype"}),
    _read_sales,
    origins={
        "product_id": "SKU, else Token or the item's name",
        "week": "Date",
        "units_sold": "Qty",
        "selling_price": "Net Sales divided by Qty",
        "location_id": "Location",
    },
    has_parts=True,
    is_before_tax=True,
)
