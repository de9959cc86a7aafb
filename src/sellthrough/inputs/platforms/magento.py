"""The export of Magento's catalogue (Adobe Commerce), reshaped into `products`."""

import pandas as pd

from sellthrough.inputs.platforms.export import (
    NO_PRICE,
    UNTRACKED,
    first_reason,
    main_category,
    note_count,
    select_columns,
    whole,
)
from sellthrough.inputs.platforms.layout import Layout, Sheets
from sellthrough.inputs.sheet import Reading

_FLAGS = ["product_online", "manage_stock", "use_config_manage_stock"]
_TEXTS = {
    **{name: (name,) for name in ("sku", "store_view_code", "product_type", "categories", "name")},
    **{name: (name,) for name in (*_FLAGS, "additional_attributes")},
    "variations": ("configurable_variations",),
    "from_date": ("special_price_from_date", "special_from_date"),
    "to_date": ("special_price_to_date", "special_to_date"),
}
_NUMBERS = {name: (name,) for name in ("price", "special_price", "qty", "cost")}


def _read(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    rows = select_columns(sheets, reading, _TEXTS, _NUMBERS, required=("sku", "price", "qty"))
    rows[_FLAGS] = whole(rows[_FLAGS])
    # After a product's own row comes one for each store view that overrides any of its fields.
    is_view = rows["store_view_code"].notna() & rows["sku"].isin(rows.loc[rows["store_view_code"].isna(), "sku"])
    words = "give a store view its own price, which is not read. Prices are planned from the default ones."
    note_count(reading, rows, is_view & rows[["price", "special_price"]].notna().any(axis=1), words)
    rows = rows[~is_view & rows["sku"].notna()]
    parent = _parent_of(rows)
    categories = rows["categories"].fillna(parent["categories"]).str.replace(r"(^|,)[^/,]*/", r"\1", regex=True)
    packed_cost = rows["additional_attributes"].str.extract(r'(?:^|,)cost="?(\d+\.?\d*)', expand=False)
    left_out = {
        "are configurable, grouped or bundled, so that their parts are the products": rows["product_type"].isin(
            ["configurable", "grouped", "bundle"]
        ),
        "are disabled": rows["product_online"].isin(["0", "2"]),
        NO_PRICE: ~(rows["price"] > 0),
        UNTRACKED: rows["qty"].isna() | (rows["manage_stock"].eq("0") & rows["use_config_manage_stock"].eq("0")),
    }
    return pd.DataFrame(
        {
            "product_id": rows["sku"],
            "product_name": rows["name"],
            "product_group": main_category(categories, "/"),
            "style_id": parent["sku"],
            "full_price": rows["price"],
            "sale_price": rows["special_price"],
            "sale_start_date": rows["from_date"].where(rows["special_price"].notna()),
            "sale_end_date": rows["to_date"].where(rows["special_price"].notna()),
            "unit_cost": rows["cost"].fillna(packed_cost.astype(float)),
            "stock_units": rows["qty"],
            "left_out": first_reason(left_out),
            "source_row": rows["source_row"],
        }
    )


def _parent_of(rows: pd.DataFrame) -> pd.DataFrame:
    """A configurable product lists its children as sku=A,size=S|sku=B,size=M."""
    parents = rows.dropna(subset="variations")
    children = parents.assign(child=parents["variations"].str.findall(r"(?:^|[|,])sku=([^,|]+)")).explode("child")
    children = children.dropna(subset="child").sort_values("sku").drop_duplicates("child").set_index("child")
    return children.reindex(rows["sku"]).set_axis(rows.index)


CATALOGUE = Layout(
    "Magento's product export",
    "products",
    lambda keys, _: (
        {"sku", "producttype"} <= keys and bool(keys & {"attributesetcode", "storeviewcode", "productonline"})
    ),
    _read,
    origins={
        "product_id": "sku",
        "product_name": "name",
        "product_group": "categories",
        "style_id": "the parent's configurable_variations",
        "full_price": "price",
        "sale_price": "special_price",
        "sale_start_date": "special_price_from_date",
        "sale_end_date": "special_price_to_date",
        "unit_cost": "cost",
        "stock_units": "qty",
    },
)
