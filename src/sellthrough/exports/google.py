"""The Google Merchant supplemental feed."""

from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import pandas as pd

from sellthrough.exports.sale import FOREVER, Sale, as_text, date_of, regular_prices

OPEN_END_DAYS = 3650  # the feed has no way to say "from this day on"


def google_merchant(sale: Sale) -> dict[str, str]:
    if not sale.has_prices:
        return {}
    zone = ZoneInfo(sale.time_zone) if sale.time_zone else UTC
    last_day = sale.last_price_day if sale.last_price_day < FOREVER else sale.start_day + OPEN_END_DAYS
    span = (
        datetime.combine(date_of(sale.start_day), time.min, zone),
        datetime.combine(date_of(last_day), time.max, zone),
    )
    prices = sale.on(sale.first_day).loc[sale.prices["product_id"]].reset_index()
    regular = regular_prices(prices)
    offers = pd.DataFrame(
        {
            "sale_price": sale.money(prices["price"]) + f" {sale.currency}",
            "sale_price_effective_date": "/".join(moment.strftime("%Y-%m-%dT%H:%M%z") for moment in span),
        }
    )
    rows = pd.DataFrame({"id": as_text(prices["product_id"]), "price": sale.money(regular) + f" {sale.currency}"})
    rows = rows.join(offers[prices["price"] < regular])
    return {"google_merchant.tsv": rows.to_csv(index=False, sep="\t", lineterminator="\n")}
