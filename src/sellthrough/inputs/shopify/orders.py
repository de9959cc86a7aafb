"""The order export, reshaped into `sales`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from sellthrough.inputs.sheet import Note, Reading, Sheet, UnreadableError
from sellthrough.inputs.shopify.export import note_count, plain_sku, select_columns
from sellthrough.inputs.shopify.products import line_name, read_variants
from sellthrough.settings.variables import coin_decimals

ONLINE = "online"  # the location of an order that has none, beside those of a point of sale
_ORDER = {
    "order": ("Name",),
    "created": ("Created at",),
    "cancelled": ("Cancelled at", "Canceled at"),
    "payment": ("Financial Status",),
    "currency": ("Currency",),
    "location": ("Location",),
    "sku": ("Lineitem sku",),
    "name": ("Lineitem name",),
}
_ORDER_NUMBERS = {
    "units": ("Lineitem quantity",),
    "price": ("Lineitem price",),
    "compare_at": ("Lineitem compare at price",),
    "line_discount": ("Lineitem discount",),
    "discount": ("Discount Amount",),
    "subtotal": ("Subtotal",),
    "shipping": ("Shipping",),
}


def read_orders(sheets: dict[Path, Sheet], reading: Reading) -> pd.DataFrame:
    lines = select_columns(sheets, reading, _ORDER, _ORDER_NUMBERS, required=("order", "created", "units", "price"))
    lines["order"] = lines["order"].ffill()
    # Exports of overlapping dates repeat orders.
    lines = lines[lines["file"] == lines.groupby("order")["file"].transform("max")]
    first_row_only = ["created", "cancelled", "payment", "location", "discount", "subtotal", "shipping"]
    lines[first_row_only] = lines.groupby("order")[first_row_only].transform("first")
    is_void = lines["cancelled"].notna() | (lines["payment"].str.lower() == "voided")
    note_count(reading, lines, is_void, "belong to cancelled orders, and are left out.")
    lines = lines[~is_void]
    currencies = sorted(lines["currency"].dropna().unique())
    if len(currencies) > 1:
        raise UnreadableError(f"The orders mix {' and '.join(currencies)}. Export those in the shop's own currency.")
    reading.notes.extend(
        Note("currency", currency, problem_value=str(coin_decimals(currency))) for currency in currencies
    )
    return lines


def as_sales(lines: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """An order's own discount is shared among its lines by their value."""
    net = lines["units"] * lines["price"] - lines["line_discount"].fillna(0)
    total = net.groupby(lines["order"]).transform("sum")
    shared = (lines["discount"].fillna(0) - lines.groupby("order")["line_discount"].transform("sum")).clip(0, total)
    is_free_shipping = np.isclose(shared, lines["shipping"]) & np.isclose(total, lines["subtotal"])
    paid = net * (1 - (shared / total).fillna(0) * ~is_free_shipping)
    return pd.DataFrame(
        {
            "product_id": _sold_ids(lines, reading),
            "week": lines["created"],
            "units_sold": lines["units"],
            "selling_price": (paid / lines["units"].where(lines["units"] != 0)).round(6),
            "full_price": lines["compare_at"].where(lines["compare_at"] > lines["price"]),
            "shelf_price": lines["price"],
            "location_id": _locations(lines, reading),
            "source_row": lines["source_row"],
        }
    )


def _locations(lines: pd.DataFrame, reading: Reading) -> pd.Series | None:
    """None unless the input `locations` asks for them and the orders have some."""
    listed = reading.listed_locations() if lines["location"].notna().any() else []
    if not listed:
        return None
    if ONLINE not in listed and lines["location"].isna().any():
        raise UnreadableError(
            f"Some orders have no Location. Add the location {ONLINE} to locations, in one stock_pool with the "
            "location that ships them.",
            int(lines.loc[lines["location"].isna(), "source_row"].iloc[0]),
        )
    return lines["location"].fillna(ONLINE)


def _sold_ids(lines: pd.DataFrame, reading: Reading) -> pd.Series:
    """A line's product by its SKU, else by its name, which is the title and the options."""
    sku = plain_sku(lines)
    try:
        variants = read_variants(replace(reading, notes=[]))
    except UnreadableError:  # reported under products
        variants = None
    if variants is None:
        return sku.fillna(lines["name"])
    by_name = variants.set_index(line_name(variants))["product_id"]
    by_name = by_name[~by_name.index.duplicated(keep=False)]
    known = sku.where(sku.isin(variants["product_id"]))
    return known.fillna(lines["name"].map(by_name)).fillna(sku).fillna(lines["name"])
