"""Amazon's order reports, for all orders or for those that the seller ships, reshaped into `sales`."""

import pandas as pd

from sellthrough.inputs.platforms.export import note_count, note_currency, select_columns
from sellthrough.inputs.platforms.layout import Layout, Sheets
from sellthrough.inputs.platforms.order_copies import latest_copies
from sellthrough.inputs.sheet import Reading

_TEXTS = {
    "order": ("amazon-order-id", "order-id"),
    "date": ("purchase-date",),
    **{name: (name,) for name in ("order_status", "item_status", "sales_channel", "sku", "currency")},
}
# Both amounts are of the whole line, whatever their headers suggest.
_NUMBERS = {
    "units": ("quantity", "quantity-purchased"),
    "total": ("item-price",),
    "promotion": ("item-promotion-discount",),
}


def _read(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    lines = select_columns(sheets, reading, _TEXTS, _NUMBERS, required=("sku", "units"))
    # A line's further promotions come on rows of their own, with most cells blank.
    lines["order"] = lines["order"].ffill()
    lines["is_void"] = (lines["order_status"].fillna("") + lines["item_status"].fillna("")).str.contains("(?i)cancel")
    lines = latest_copies(lines, lines["date"], lines["units"], reading, is_cancelled=lines["is_void"])
    line = lines["units"].notna().cumsum()
    lines = lines.assign(promotion=lines["promotion"].abs().groupby(line).transform("sum")).dropna(subset="units")
    is_void = lines["is_void"]
    note_count(reading, lines, is_void, "are cancelled, and are left out.")
    is_elsewhere = lines["sales_channel"].fillna("").str.startswith("Non-Amazon") & ~is_void
    note_count(reading, lines, is_elsewhere, "are removals or other channels' orders, and are left out.")
    lines = lines[~is_void & ~is_elsewhere]
    note_currency(lines["currency"], reading)
    units = lines["units"].where(lines["units"] != 0)
    return pd.DataFrame(
        {
            "product_id": lines["sku"],
            "week": lines["date"],
            "units_sold": lines["units"],
            "selling_price": (lines["total"] - lines["promotion"]) / units,
            "shelf_price": lines["total"] / units,
            "source_row": lines["source_row"],
        }
    )


ORDERS = Layout(
    "Amazon's order report",
    "sales",
    lambda keys, _: {"purchasedate", "sku", "itemprice"} <= keys and bool(keys & {"amazonorderid", "orderitemid"}),
    _read,
    origins={
        "product_id": "sku",
        "week": "purchase-date",
        "units_sold": "quantity",
        "selling_price": "item-price less item-promotion-discount, divided by the quantity",
        "shelf_price": "item-price divided by the quantity",
    },
    has_parts=True,
    is_unquoted=True,
)
