"""The product and inventory exports, reshaped into `products`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from sellthrough.inputs.headers import key
from sellthrough.inputs.sheet import Reading, Sheet, UnreadableError
from sellthrough.inputs.shopify.export import Headers, note_count, open_exports, plain_sku, select_columns
from sellthrough.inputs.shopify.listing import note_import_limits, verbatim_columns, with_listing

OPTIONS = [f"option{number}_value" for number in (1, 2, 3)]
OPTION_NAMES = [f"option{number}_name" for number in (1, 2, 3)]
_VARIANT = {"handle": ("Handle", "URL handle"), "sku": ("Variant SKU", "SKU"), **{name: (name,) for name in OPTIONS}}
_PRODUCT = {
    **{name: (name,) for name in ("title", "vendor", "status", "gift_card", *OPTION_NAMES)},
    "type": ("Type", "Product type"),
    "category": ("Product category",),
}
_PRICES = {
    "price": ("Variant Price", "Price"),
    "compare_at": ("Variant Compare At Price", "Compare-at price"),
    "stock": ("Variant Inventory Qty", "Inventory quantity"),
    "cost": ("Cost per item",),
}


def read_variants(reading: Reading) -> pd.DataFrame | None:
    """None if `products` is not a Shopify export."""
    reading = replace(reading, table="products")
    sheets = open_exports(reading)
    return variants_of(sheets, reading) if sheets else None


def variants_of(sheets: dict[Path, Sheet], reading: Reading) -> pd.DataFrame:
    """Every variant of the product export, with the id that it has here."""
    headers = list(dict.fromkeys(header for sheet in sheets.values() for header in sheet.headers))
    verbatim = verbatim_columns(headers, {name: _PRICES[name] for name in ("price", "compare_at")})
    rows = select_columns(sheets, reading, _VARIANT | _PRODUCT, _PRICES, ("handle", "price"), verbatim)
    rows = with_listing(rows, headers)
    rows[list(_PRODUCT)] = rows.groupby("handle")[list(_PRODUCT)].transform("first")
    rows = rows[rows[["price", "sku", *OPTIONS]].notna().any(axis=1)].reset_index(drop=True)  # the rest are images
    sku = plain_sku(rows)
    is_named = sku.notna() & ~sku.duplicated(keep=False)
    rows["product_id"] = sku.where(is_named, _variant_key(rows))
    return rows


def as_products(variants: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    by_location = _stock_at_locations(variants, replace(reading, table="inventory"))
    stock = None if by_location is None else by_location.sum(axis=1, min_count=1)
    if stock is None and variants["stock"].isna().all():
        raise UnreadableError("It holds no stock, as with several locations. Put the inventory export beside it.")
    for words, is_left_out in {
        "have no price": ~(variants["price"] > 0),
        "are gift cards": variants["gift_card"].str.lower() == "true",
        "are drafts or archived": variants["status"].str.lower().isin(["draft", "archived"]),
    }.items():
        note_count(reading, variants, is_left_out, f"{words}, and are left out.")
        variants = variants[~is_left_out.reindex(variants.index)]
    stock = (variants["stock"] if stock is None else stock).reindex(variants.index)
    note_count(reading, variants, stock.isna(), "have no stock figure, which counts as none.")
    is_renamed = variants["product_id"] != plain_sku(variants)
    note_count(reading, variants, is_renamed, "have a blank or repeated SKU. Their id is the handle and the options.")
    note_import_limits(variants, reading)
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
            "source_row": variants["source_row"],
        }
    )
    listed = [] if by_location is None else reading.listed_locations()
    return _at_each_location(products, by_location, listed) if listed else products


def _at_each_location(products: pd.DataFrame, stock: pd.DataFrame, listed: list[str]) -> pd.DataFrame:
    """A listed location that the inventory lacks, such as the web shop, has no stock of its own."""
    stock = stock.reindex(index=products.index, columns=sorted({*stock.columns, *listed})).fillna(0)
    rows = pd.concat([products.assign(stock_units=stock[name], location_id=name) for name in stock])
    return rows[[*rows.columns.drop("source_row"), "source_row"]]


def line_name(variants: pd.DataFrame) -> pd.Series:
    return variants["title"] + (" - " + _options(variants, " / ")).fillna("")


def _stock_at_locations(variants: pd.DataFrame, reading: Reading) -> pd.DataFrame | None:
    """By variant and location. The inventory export has a row per location, or else a column per location."""
    sheets = open_exports(reading)
    if not sheets:
        return None
    headers = next(iter(sheets.values())).headers
    if "location" in map(key, headers):
        counts: Headers = {"stock": ("Available", "On hand")}
    else:
        others = {*map(key, (*_VARIANT, *OPTION_NAMES)), "urlhandle", "title", "hscode", "coo", "binname", ""}
        counts = {f"stock_{at}": (header,) for at, header in enumerate(headers) if key(header) not in others}
    rows = select_columns(sheets, reading, _VARIANT | {"location": ("Location",)}, counts, required=("handle", *counts))
    if len(sheets) > 1 and "stock" in counts and rows.duplicated(["handle", *OPTIONS, "location"]).any():
        raise UnreadableError("Two inventory exports hold the same location. Keep the newer one.")
    if "stock" in counts:
        stock = rows["stock"].groupby([_variant_key(rows), rows["location"].fillna("")]).sum().unstack()
    else:
        stock = rows[list(counts)].groupby(_variant_key(rows)).sum().rename(columns=lambda at: counts[at][0].strip())
    return stock.reindex(_variant_key(variants)).set_axis(variants.index)


def _options(rows: pd.DataFrame, separator: str) -> pd.Series:
    first, *others = (rows[name].str.removeprefix("'") for name in OPTIONS)
    joined = first.mask(first == "Default Title")
    for other in others:
        joined = joined + (separator + other).fillna("")
    return joined


def _variant_key(rows: pd.DataFrame) -> pd.Series:
    return rows["handle"] + ("/" + _options(rows, "/")).fillna("")
