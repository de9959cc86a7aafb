"""The product export, with the inventory export's stock, reshaped into `products`."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.inputs.headers import key
from sellthrough.inputs.platforms.export import (
    NO_PRICE,
    at_each_location,
    first_reason,
    first_sheet,
    note_count,
    plain_sku,
    select_columns,
)
from sellthrough.inputs.platforms.layout import Layout, Sheets
from sellthrough.inputs.platforms.shopify.inventory import INVENTORY
from sellthrough.inputs.platforms.shopify.listing import note_import_limits, verbatim_columns, with_listing
from sellthrough.inputs.platforms.shopify.variants import (
    OPTION_NAMES,
    OPTIONS,
    VARIANT,
    is_by_handle,
    line_name,
    variant_key,
)
from sellthrough.inputs.sheet import Reading, UnreadableError

_TRACKER = {"tracker": ("Variant Inventory Tracker", "Inventory tracker")}
_PRODUCT = {
    **{name: (name,) for name in ("title", "vendor", "tags", "status", "gift_card", *OPTION_NAMES)},
    "type": ("Type", "Product type"),
    "category": ("Product category",),
}
_PRICES = {
    "price": ("Variant Price", "Price"),
    "compare_at": ("Variant Compare At Price", "Compare-at price"),
    "stock": ("Variant Inventory Qty", "Inventory quantity"),
    "cost": ("Cost per item",),
}


def variants_of(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    """Every variant of the product export, with the id that it has here."""
    headers = list(dict.fromkeys(header for sheet in sheets.values() for header in sheet.headers))
    verbatim = verbatim_columns(headers, {name: _PRICES[name] for name in ("price", "compare_at")})
    rows = select_columns(sheets, reading, {**VARIANT, **_TRACKER, **_PRODUCT}, _PRICES, ("handle", "price"), verbatim)
    rows = with_listing(rows, headers)
    rows[list(_PRODUCT)] = rows.groupby("handle")[list(_PRODUCT)].transform("first")
    rows = rows[rows[["price", "sku", *OPTIONS]].notna().any(axis=1)].reset_index(drop=True)  # the rest are images
    sku = plain_sku(rows)
    is_named = sku.notna() & ~sku.duplicated(keep=False)
    rows["product_id"] = sku.where(is_named, variant_key(rows))
    return rows


def _read(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    variants = variants_of(sheets, reading)
    by_location = _stock_at_locations(variants, replace(reading, table="inventory"))
    if by_location is None and variants["stock"].isna().all():
        raise UnreadableError(_why_no_stock(variants, sheets))
    stock = variants["stock"] if by_location is None else by_location.sum(axis=1, min_count=1)
    left_out = first_reason(
        {
            NO_PRICE: ~(variants["price"] > 0),
            "are gift cards": variants["gift_card"].str.lower() == "true",
            "are drafts or archived": variants["status"].str.lower().isin(["draft", "archived"]),
        }
    )
    kept = variants[left_out.isna()]
    note_count(reading, kept, stock.isna(), "have no stock figure, which counts as none.")
    is_renamed = kept["product_id"] != plain_sku(kept)
    note_count(reading, kept, is_renamed, "have a blank or repeated SKU. Their id is the handle and the options.")
    note_import_limits(kept, reading)
    products = pd.DataFrame(
        {
            "product_id": variants["product_id"],
            "product_name": line_name(variants),
            "product_group": variants["type"].fillna(variants["category"]),
            "style_id": variants["handle"],
            "full_price": np.fmax(variants["price"], variants["compare_at"]),
            "current_price": variants["price"],
            "unit_cost": variants["cost"],
            "stock_units": stock.fillna(0),
            "vendor": variants["vendor"],
            "tags": variants["tags"],
            "left_out": left_out,
            "source_row": variants["source_row"],
        }
    )
    listed = [] if by_location is None else reading.others.locations()
    return at_each_location(products, by_location, listed) if listed else products


def _stock_at_locations(variants: pd.DataFrame, reading: Reading) -> pd.DataFrame | None:
    sheets = {
        path: sheet
        for path, sheet in reading.others.sheets(reading).items()
        if INVENTORY.fits(set(map(key, sheet.headers)), [])
    }
    return INVENTORY.read(sheets, reading).reindex(variant_key(variants)).set_axis(variants.index) if sheets else None


def _why_no_stock(variants: pd.DataFrame, sheets: Sheets) -> str:
    has_tracker = set(map(key, first_sheet(sheets).headers)) & set(map(key, _TRACKER["tracker"]))
    if has_tracker and variants["tracker"].isna().all():
        return (
            "Shopify tracks no stock for these variants: Inventory tracker is empty. Track their quantities in Shopify "
            "and export again, or fill in the column Inventory quantity."
        )
    return "It holds no stock, as with several locations. Put the inventory export beside it."


def _fits(keys: set[str], _: list[str]) -> bool:
    has_price = "variantprice" in keys or ("price" in keys and bool(keys & {"option1value", "compareatprice"}))
    return is_by_handle(keys) and has_price


PRODUCTS = Layout(
    "Shopify's product export",
    "products",
    _fits,
    _read,
    origins={
        "product_id": "SKU, else the handle and the options",
        "product_name": "Title and the options",
        "product_group": "Type, else Product category",
        "style_id": "Handle",
        "full_price": "the higher of Price and Compare-at price",
        "current_price": "Price",
        "unit_cost": "Cost per item",
        "stock_units": "the inventory export, else Inventory quantity",
        "location_id": "the inventory export",
    },
    has_parts=True,
    may_be_spare=False,
)
