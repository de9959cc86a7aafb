"""The product export, as WC_Product_CSV_Exporter writes it, reshaped into `products`."""

import re

import pandas as pd

from sellthrough.inputs.headers import key, names_of
from sellthrough.inputs.platforms.export import (
    NO_PRICE,
    UNTRACKED,
    first_reason,
    first_sheet,
    main_category,
    note_count,
    select_columns,
    sku_or_id,
    whole,
)
from sellthrough.inputs.platforms.layout import Layout, Sheets
from sellthrough.inputs.sheet import Note, Reading, UnreadableError
from sellthrough.settings.tables import TABLES

# The headers that are read, each with our name for it. WooCommerce translates them, but not the types of product.
_HEADERS = {
    "ID": "",
    "Type": "",
    "SKU": "product_id",
    "Name": "product_name",
    "Published": "",
    "Stock": "stock_units",
    "Regular price": "full_price",
    "Sale price": "sale_price",
    "Date sale price starts": "sale_start_date",
    "Date sale price ends": "sale_end_date",
    "Categories": "product_group",
    "Parent": "style_id",
}
_NUMBERS = {
    "stock": ("Stock",),
    "regular_price": ("Regular price",),
    "sale_price": ("Sale price",),
    "cost": ("Cost of goods", "Meta: _cogs_total_value", "Meta: _wc_cog_cost", "Meta: _alg_wc_cog_cost"),
}
_TEXTS = {
    name: (header,)
    for header in (*_HEADERS, "Brands", "Tags")
    if (name := header.lower().replace(" ", "_")) not in _NUMBERS
}
_TYPE = re.compile(r"(simple|variable|variation|grouped|external)(, ?(downloadable|virtual))*")
_PRICE_KEYS = {name for column in TABLES["products"] if column.name == "full_price" for name in names_of(column)}


def _read(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    headers = first_sheet(sheets).headers
    _check_headers(headers, reading)
    # The type is the second column, whatever its header.
    is_mapped = bool(reading.settings.column_names.get("products"))
    texts = _TEXTS | {"type": ("Type", headers[1].strip())} if is_mapped else _TEXTS
    rows = select_columns(sheets, reading, texts, _NUMBERS, required=())
    rows[["sku", "parent"]] = rows[["sku", "parent"]].replace(r"^'(?=[=+\-@])", "", regex=True).astype("str")
    rows[["id", "published"]] = whole(rows[["id", "published"]])
    is_named = rows["sku"].isin(rows["parent"].dropna()) | ("id:" + rows["id"]).isin(rows["parent"].dropna())
    is_parent = rows["type"].str.fullmatch(r"(?i)variable\b.*") | (is_named & rows["regular_price"].isna())
    note_count(
        reading, rows, is_parent, "are parents of variations, and are left out: the variations are the products."
    )
    parents, rows = rows[is_parent], rows[~is_parent]
    parent = _parent_of(rows, parents)
    stock = _with_shared_stock(rows, parent, reading)
    left_out = {
        "are grouped or external products": rows["type"].str.fullmatch("grouped|external"),
        "are not published": rows["published"].fillna("1").ne("1") | parent["published"].fillna("1").ne("1"),
        NO_PRICE: ~(rows["regular_price"] > 0),
        UNTRACKED: stock.isna(),
    }
    return pd.DataFrame(
        {
            "product_id": sku_or_id(rows["sku"], rows["id"]),
            "product_name": rows["name"].fillna(parent["name"]),
            "product_group": main_category(rows["categories"].fillna(parent["categories"])),
            "style_id": parent["sku"].fillna("id:" + parent["id"]).fillna(rows["parent"]),
            "full_price": rows["regular_price"],
            "sale_price": rows["sale_price"],
            "sale_start_date": rows["date_sale_price_starts"],
            "sale_end_date": rows["date_sale_price_ends"],
            "unit_cost": rows["cost"].fillna(parent["cost"]),
            "stock_units": stock,
            "brand": rows["brands"].fillna(parent["brands"]),
            "tags": rows["tags"].fillna(parent["tags"]),
            "sku": rows["sku"],
            "shop_id": rows["id"],
            "left_out": first_reason(left_out),
            "source_row": rows["source_row"],
        }
    )


def _check_headers(headers: list[str], reading: Reading) -> None:
    keys = set(map(key, headers))
    missing = [header for header in _HEADERS if key(header) not in keys and header != "Type"]
    is_unusable = bool({"Stock", "Regular price"} & set(missing)) or {"ID", "SKU"} <= set(missing)
    is_translated = missing and set(reading.settings.column_names.get("products", {}).values()) & {
        "full_price",
        "Regular price",
    }
    if is_unusable or is_translated or "Sale price" in missing:
        message = (
            f"This is WooCommerce's product export, without the headers {', '.join(missing)}. If they are translated, "
            f"map each in the var column_names, as in {{products: {{Your header: {missing[-1]}}}}}. "
            f"If not, export all columns. The headers are: {', '.join(headers)[:1000]}."
        )
        if is_unusable:
            raise UnreadableError(message)
        reading.notes.append(Note("warning", message))


def _parent_of(rows: pd.DataFrame, parents: pd.DataFrame) -> pd.DataFrame:
    """A variation names its parent by SKU, or as id:60."""
    named = pd.concat([parents.assign(name_given=name) for name in (parents["sku"], "id:" + parents["id"])])
    named = named.dropna(subset="name_given").drop_duplicates("name_given").set_index("name_given")
    return named.reindex(rows["parent"]).set_axis(rows.index)


def _with_shared_stock(rows: pd.DataFrame, parent: pd.DataFrame, reading: Reading) -> pd.Series:
    is_sharing = rows["stock"].isna() & parent["stock"].notna()
    is_sharing &= rows["regular_price"].gt(0) & rows["published"].fillna("1").eq("1")
    note_count(reading, rows, is_sharing, "have no stock of their own, and share their parent's evenly.")
    return rows["stock"].mask(is_sharing, parent["stock"] / is_sharing.groupby(parent["source_row"]).transform("sum"))


def _fits(keys: set[str], first_row: list[str]) -> bool:
    has_type = any(map(_TYPE.fullmatch, first_row))
    if "regularprice" in keys:
        return ("type" in keys and has_type) or ("id" in keys and len(keys & {"published", "categories", "parent"}) > 1)
    is_translated = len(first_row) > 1 and first_row[0].isdigit() and bool(_TYPE.fullmatch(first_row[1]))
    return is_translated and not keys & _PRICE_KEYS


PRODUCTS = Layout(
    "WooCommerce's product export",
    "products",
    _fits,
    _read,
    origins={name: header for header, name in _HEADERS.items() if name}
    | {"product_id": "SKU, else ID", "unit_cost": "Cost of goods"},
    # Attributes, downloads and meta fields. A row lacks those that were first met after it was written.
    omitted_headers=r".*(\d|:).*",
    headers=_HEADERS | {"Cost of goods": "unit_cost"},
)
