"""The orders, reshaped into `sales`. WooCommerce has no export of its own for them, so these are its plug-ins'.

Advanced Order Export writes a row per line. The plug-ins of WebToffee and SkyVerge write that, or else a row per
order with its lines packed as name:Lamp|sku:L1|quantity:2.
"""

import json
import re
from contextlib import suppress

import pandas as pd

from sellthrough.inputs.headers import key
from sellthrough.inputs.platforms.export import (
    first_sheet,
    note_currency,
    plain_sku,
    select_columns,
    sold_ids,
    whole,
    with_numbers,
)
from sellthrough.inputs.platforms.layout import Layout, Sheets
from sellthrough.inputs.platforms.order_copies import latest_copies
from sellthrough.inputs.sheet import Reading

_ORDER = {
    "order": ("order_id", "Order Number"),
    "date": ("Order Date", "date"),
    "status": ("Order Status", "status"),
    "currency": ("order_currency", "Currency"),
}
_LINE = {
    "sku": ("item_sku", "SKU"),
    "name": ("Item Name", "Name", "Product Name"),
    "product_id": ("item_product_id", "Product Id"),
    "variation_id": ("item_variation_id", "Variation Id"),
}
_LINE_NUMBERS = {
    "quantity": ("item_quantity", "Quantity"),
    "unit_price": ("Item Cost (inc. tax)", "Item Cost"),
    "total": ("item_total", "Order Line (w/o tax)"),
    "subtotal": ("item_subtotal", "Order Line Subtotal"),
    "tax": ("item_total_tax", "Order Line Tax"),
}
_PACKED = re.compile(r"lineitem(s|\d+)")


def _read(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    files = (_lines({path: sheet}, reading).assign(file=file) for file, (path, sheet) in enumerate(sheets.items()))
    lines = pd.concat(files, ignore_index=True)
    # An order's own cells may stand on its first row alone.
    lines["order"] = lines["order"].ffill().fillna(lines["source_row"].astype("str"))
    # WooCommerce cancels an unpaid order by itself, and a late payment revives it.
    is_cancelled = lines["status"].fillna("").str.contains("(?i)cancell?ed")
    lines = latest_copies(lines, lines["date"], lines["quantity"], reading, is_cancelled, may_reopen=True)
    lines[["date", "status"]] = lines.groupby("order")[["date", "status"]].transform("first")
    lines = lines[lines[[*_LINE, "quantity"]].notna().any(axis=1)]
    lines[["product_id", "variation_id"]] = whole(lines[["product_id", "variation_id"]])
    note_currency(lines["currency"], reading)
    units = lines["quantity"].where(lines["quantity"] != 0)
    paid = lines["unit_price"].fillna(lines["total"] / units)
    clues = [
        ("shop_id", lines["variation_id"].mask(lines["variation_id"] == "0")),
        ("product_id", plain_sku(lines)),
        ("shop_id", lines["product_id"]),
        ("product_name", lines["name"]),
    ]
    return pd.DataFrame(
        {
            "product_id": sold_ids(reading, *clues),
            "week": lines["date"],
            "units_sold": lines["quantity"],
            "selling_price": paid,
            # The subtotal is before coupons. Its ratio to the total holds with or without tax.
            "shelf_price": paid * lines["subtotal"] / lines["total"].where(lines["total"] > 0),
            "tax": lines["tax"],
            "status": lines["status"].replace(["pending", "Pending"], "pending payment"),
            "source_row": lines["source_row"],
        }
    )


def _lines(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    """Of one file, as each may have its own shape."""
    headers = first_sheet(sheets).headers
    if set(map(key, headers)) & {"itemquantity", "quantity"}:
        return select_columns(sheets, reading, _ORDER | _LINE, _LINE_NUMBERS, required=("date",))
    packed = {key(header): (header,) for header in headers if _PACKED.fullmatch(key(header))}
    orders = select_columns(sheets, reading, {**_ORDER, **packed}, {}, required=("date",))
    lines = orders.melt([*_ORDER, "source_row"], list(packed), value_name="packed").dropna(subset="packed")
    lines = lines.assign(
        packed=lines["packed"].map(_as_packed).astype("str").str.split(r";(?=(?:id|name):)", regex=True)
    ).explode("packed")
    lines = lines.sort_values("source_row", kind="stable", ignore_index=True)
    for name in (*_LINE, *_LINE_NUMBERS):
        field = {"subtotal": "sub_?total", "tax": "(?:total_)?tax"}.get(name, name)
        lines[name] = lines["packed"].astype("str").str.extract(rf"(?:^|\|)_?{field}:([^|]+)", expand=False)
    numbers = {name: f"the line's {name}" for name in _LINE_NUMBERS}
    return with_numbers(lines, numbers, first_sheet(sheets), reading)


def _as_packed(cell: str) -> str:
    """SkyVerge's plug-in may write an order's lines as JSON."""
    with suppress(ValueError, AttributeError, TypeError):
        lines = ({"id": ""} | line for line in json.loads(cell))
        return ";".join(
            "|".join(f"{name}:{value}" for name, value in line.items() if value is not None) for line in lines
        )
    return cell


def _fits(keys: set[str], _: list[str]) -> bool:
    if not (keys & {"orderid", "ordernumber"} and keys & {"orderdate", "date"} and keys & {"orderstatus", "status"}):
        return False
    is_advanced = {"ordernumber", "orderstatus", "quantity"} <= keys and keys & {"itemcost", "orderline"}
    has_lines = {"itemquantity", "itemtotal"} <= keys and keys & {"itemsku", "itemproductid"}
    is_packed = keys & {"lineitem1", "lineitems"} and not keys & {"qty", "quantity", "units"}
    return bool(is_advanced or has_lines or is_packed)


ORDERS = Layout(
    "WooCommerce's orders",
    "sales",
    _fits,
    _read,
    origins={
        "product_id": "the variation's id, else the SKU, the product's id or its name",
        "week": "Order Date",
        "units_sold": "the line's quantity",
        "selling_price": "Item Cost, else the line's total divided by its quantity",
        "shelf_price": "the line's subtotal divided by its quantity",
    },
    has_parts=True,
    is_before_tax=True,
)
