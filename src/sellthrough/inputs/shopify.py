"""Shopify's product, inventory and order exports, reshaped into `products` and `sales`.

Only the columns named here are ever selected, so no customer's details enter the warehouse.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from sellthrough.inputs import casts
from sellthrough.inputs.cells import read_cells
from sellthrough.inputs.headers import key
from sellthrough.inputs.schema import Column
from sellthrough.inputs.sheet import Note, Reading, Sheet, UnreadableError
from sellthrough.inputs.sources import find_files, open_file, shopify_table

OPTIONS = [f"option{number}_value" for number in (1, 2, 3)]
OPTION_NAMES = [f"option{number}_name" for number in (1, 2, 3)]
# Each column with its old and new headers.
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
_ORDER = {
    "order": ("Name",),
    "created": ("Created at",),
    "cancelled": ("Cancelled at", "Canceled at"),
    "payment": ("Financial Status",),
    "currency": ("Currency",),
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
Headers = Mapping[str, tuple[str, ...]]


def read_variants(reading: Reading) -> pd.DataFrame | None:
    """None if `products` is not a Shopify export."""
    reading = replace(reading, table="products")
    sheets = _open_exports(reading)
    return variants_of(sheets, reading) if sheets else None


def variants_of(sheets: dict[Path, Sheet], reading: Reading) -> pd.DataFrame:
    """Every variant of the product export, with the id that it has here."""
    rows = _select(sheets, reading, _VARIANT | _PRODUCT, _PRICES, required=("handle", "price"))
    rows[list(_PRODUCT)] = rows.groupby("handle")[list(_PRODUCT)].transform("first")
    rows = rows[rows[["price", "sku", *OPTIONS]].notna().any(axis=1)].reset_index(drop=True)  # the rest are images
    sku = _plain_sku(rows)
    is_named = sku.notna() & ~sku.duplicated(keep=False)
    rows["product_id"] = sku.where(is_named, _variant_key(rows))
    rows["has_new_headers"] = "urlhandle" in map(key, next(iter(sheets.values())).headers)
    return rows


def as_products(variants: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    stock = _stock_at_locations(variants, replace(reading, table="inventory"))
    if stock is None and variants["stock"].isna().all():
        raise UnreadableError("It holds no stock, as with several locations. Put the inventory export beside it.")
    for words, is_left_out in {
        "have no price": ~(variants["price"] > 0),
        "are gift cards": variants["gift_card"].str.lower() == "true",
        "are drafts or archived": variants["status"].str.lower().isin(["draft", "archived"]),
    }.items():
        _count(reading, variants, is_left_out, f"{words}, and are left out.")
        variants = variants[~is_left_out.reindex(variants.index)]
    stock = (variants["stock"] if stock is None else stock).reindex(variants.index)
    _count(reading, variants, stock.isna(), "have no stock figure, which counts as none.")
    is_renamed = variants["product_id"] != _plain_sku(variants)
    _count(reading, variants, is_renamed, "have a blank or repeated SKU. Their id is the handle and the options.")
    return pd.DataFrame(
        {
            "product_id": variants["product_id"],
            "product_name": _line_name(variants),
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


def read_orders(sheets: dict[Path, Sheet], reading: Reading) -> pd.DataFrame:
    lines = _select(sheets, reading, _ORDER, _ORDER_NUMBERS, required=("order", "created", "units", "price"))
    lines["order"] = lines["order"].ffill()
    # Exports of overlapping dates repeat orders.
    lines = lines[lines["file"] == lines.groupby("order")["file"].transform("max")]
    first_row_only = ["created", "cancelled", "payment", "discount", "subtotal", "shipping"]
    lines[first_row_only] = lines.groupby("order")[first_row_only].transform("first")
    is_void = lines["cancelled"].notna() | (lines["payment"].str.lower() == "voided")
    _count(reading, lines, is_void, "belong to cancelled orders, and are left out.")
    lines = lines[~is_void]
    currencies = sorted(lines["currency"].dropna().unique())
    if len(currencies) > 1:
        raise UnreadableError(f"The orders mix {' and '.join(currencies)}. Export those in the shop's own currency.")
    reading.notes.extend(Note("currency", currency) for currency in currencies)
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
            "source_row": lines["source_row"],
        }
    )


def _sold_ids(lines: pd.DataFrame, reading: Reading) -> pd.Series:
    """A line's product by its SKU, else by its name, which is the title and the options."""
    sku = _plain_sku(lines)
    try:
        variants = read_variants(replace(reading, notes=[]))
    except UnreadableError:  # reported under products
        variants = None
    if variants is None:
        return sku.fillna(lines["name"])
    by_name = variants.set_index(_line_name(variants))["product_id"]
    by_name = by_name[~by_name.index.duplicated(keep=False)]
    known = sku.where(sku.isin(variants["product_id"]))
    return known.fillna(lines["name"].map(by_name)).fillna(sku).fillna(lines["name"])


def _stock_at_locations(variants: pd.DataFrame, reading: Reading) -> pd.Series | None:
    """The inventory export has a row per location, or else a column per location."""
    sheets = _open_exports(reading)
    if not sheets:
        return None
    headers = next(iter(sheets.values())).headers
    if "location" in map(key, headers):
        counts: Headers = {"stock": ("Available", "On hand")}
    else:
        others = {*map(key, (*_VARIANT, *OPTION_NAMES)), "urlhandle", "title", "hscode", "coo", "binname", ""}
        counts = {f"stock_{at}": (header,) for at, header in enumerate(headers) if key(header) not in others}
    rows = _select(sheets, reading, _VARIANT | {"location": ("Location",)}, counts, required=("handle", *counts))
    if len(sheets) > 1 and "stock" in counts and rows.duplicated(["handle", *OPTIONS, "location"]).any():
        raise UnreadableError("Two inventory exports hold the same location. Keep the newer one.")
    return _variant_key(variants).map(rows[list(counts)].sum(axis=1).groupby(_variant_key(rows)).sum())


def _open_exports(reading: Reading) -> dict[Path, Sheet]:
    if reading.table in reading.settings.input_tables:
        return {}
    sheets = {path: open_file(path, reading) for path in find_files(reading.table, reading.settings)}
    return {path: sheet for path, sheet in sheets.items() if shopify_table(sheet.headers) == reading.table}


def _select(
    sheets: dict[Path, Sheet], reading: Reading, texts: Headers, numbers: Headers, required: tuple[str, ...]
) -> pd.DataFrame:
    parts = []
    for file, (path, sheet) in enumerate(sheets.items()):
        keys, selected, shown = list(map(key, sheet.headers)), [], {}
        for name, headers in {**texts, **numbers}.items():
            at = next((keys.index(key(header)) for header in headers if key(header) in keys), None)
            if at is None and name in required:
                raise UnreadableError(
                    f"The column {headers[0]} is missing from {path.name}. Export it again, unedited."
                )
            selected.append(f'cast({"null" if at is None else casts.text(sheet, at)} as varchar) as "{name}"')
            shown[name] = headers[0] if at is None else sheet.headers[at]
        query = f"select {', '.join(selected)} {sheet.kept_row} from ({sheet.query})"
        rows = reading.connection.sql(query).to_arrow_table().to_pandas()
        if sheet.first_row is not None:
            rows["source_row"] = rows.index + sheet.first_row
        rows[list(numbers)] = rows[list(numbers)].mask(rows[list(numbers)].isin(["not stocked", "Not stocked"]))
        written = {Column(name, "number"): rows[name].dropna().unique().tolist() for name in numbers}
        for column, cells in read_cells(written, sheet.delimiter, reading.settings).items():
            faults = {text: cell.fault for text, cell in cells.items() if cell.fault}
            for row, text in rows.loc[rows[column.name].isin(faults), ["source_row", column.name]][:100].to_numpy():
                reading.notes.append(Note("error", f"{faults[text]} ({path.name})", row, shown[column.name], text))
            rows[column.name] = rows[column.name].map({text: cell.value for text, cell in cells.items()}).astype(float)
        parts.append(rows.dropna(how="all", subset=[*texts, *numbers]).assign(file=file))
    return pd.concat(parts, ignore_index=True)


def _plain_sku(rows: pd.DataFrame) -> pd.Series:
    """Shopify puts an apostrophe before a SKU to keep a spreadsheet from changing it."""
    return rows["sku"].str.removeprefix("'").replace("", None)


def _options(rows: pd.DataFrame, separator: str) -> pd.Series:
    first, *others = (rows[name].str.removeprefix("'") for name in OPTIONS)
    joined = first.mask(first == "Default Title")
    for other in others:
        joined = joined + (separator + other).fillna("")
    return joined


def _variant_key(rows: pd.DataFrame) -> pd.Series:
    return rows["handle"] + ("/" + _options(rows, "/")).fillna("")


def _line_name(variants: pd.DataFrame) -> pd.Series:
    return variants["title"] + (" - " + _options(variants, " / ")).fillna("")


def _count(reading: Reading, rows: pd.DataFrame, is_hit: pd.Series, words: str) -> None:
    hits = rows[is_hit.reindex(rows.index)]
    if len(hits):
        message = f"{len(hits):,} row(s), of which this is the first, {words}"
        reading.notes.append(Note("warning", message, int(hits["source_row"].iloc[0])))
