"""The WooCommerce import and the Google Merchant supplemental feed."""

from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import pandas as pd

from sellthrough.exports.sale import Sale, as_text

DAY_END = time(23, 59, 59)


def woocommerce(sale: Sale) -> dict[str, str]:
    """A bare end date is read as that day's first second, which would end the sale a day early."""
    prices = sale.prices
    sku, regular = as_text(prices["product_id"]), sale.regular_prices
    offers = pd.DataFrame(
        {
            "Sale price": sale.money(prices["price"]),
            "Date sale price starts": f"{sale.start_date} {time.min}",
            "Date sale price ends": f"{sale.last_date} {DAY_END}",
        }
    )
    rows = pd.DataFrame({"SKU": sku, "Regular price": sale.money(regular)})
    files = {"woocommerce.csv": rows.join(offers[prices["price"] < regular])}
    if (is_changed := regular != prices["full_price"]).any():
        # The shop strikes through the regular price, so a prior price has to stand there for the event.
        files["woocommerce_restore.csv"] = rows.assign(**{"Regular price": sale.money(prices["full_price"])})[
            is_changed
        ]
    return {name: table.to_csv(index=False, lineterminator="\n") for name, table in files.items()}


def google_merchant(sale: Sale) -> dict[str, str]:
    zone = ZoneInfo(sale.time_zone) if sale.time_zone else UTC
    span = (datetime.combine(sale.start_date, time.min, zone), datetime.combine(sale.last_date, DAY_END, zone))
    prices = sale.prices
    regular = sale.regular_prices
    offers = pd.DataFrame(
        {
            "sale_price": sale.money(prices["price"]) + f" {sale.currency}",
            "sale_price_effective_date": "/".join(moment.strftime("%Y-%m-%dT%H:%M%z") for moment in span),
        }
    )
    rows = pd.DataFrame({"id": as_text(prices["product_id"]), "price": sale.money(regular) + f" {sale.currency}"})
    rows = rows.join(offers[prices["price"] < regular])
    return {"google_merchant.tsv": rows.to_csv(index=False, sep="\t", lineterminator="\n")}
