"""The WooCommerce import and the Google Merchant supplemental feed."""

from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import pandas as pd

from sellthrough.exports.sale import Sale, as_text

DAY_END = time(23, 59, 59)


def woocommerce(sale: Sale) -> dict[str, str]:
    """A bare end date is read as that day's first second, which would end the sale a day early."""
    prices = sale.prices
    rows = pd.DataFrame(
        {
            "SKU": as_text(prices["product_id"]),
            "Regular price": sale.money(prices["struck_price"]),
            "Sale price": sale.money(prices["price"]),
            "Date sale price starts": f"{sale.start_date} {time.min}",
            "Date sale price ends": f"{sale.last_date} {DAY_END}",
        }
    )
    return {"woocommerce.csv": rows.to_csv(index=False, lineterminator="\n")}


def google_merchant(sale: Sale) -> dict[str, str]:
    zone = ZoneInfo(sale.time_zone) if sale.time_zone else UTC
    span = (datetime.combine(sale.start_date, time.min, zone), datetime.combine(sale.last_date, DAY_END, zone))
    prices = sale.reductions
    rows = pd.DataFrame(
        {
            "id": as_text(prices["product_id"]),
            "price": sale.money(prices["struck_price"]) + f" {sale.currency}",
            "sale_price": sale.money(prices["price"]) + f" {sale.currency}",
            "sale_price_effective_date": "/".join(moment.strftime("%Y-%m-%dT%H:%M%z") for moment in span),
        }
    )
    return {"google_merchant.tsv": rows.to_csv(index=False, sep="\t", lineterminator="\n")}
