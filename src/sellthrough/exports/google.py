"""The Google Merchant supplemental feed."""

from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import pandas as pd

from sellthrough.exports.sale import Sale, as_text, date_of, regular_prices

OPEN_END_DAYS = 3650  # the feed has no way to say "from this day on"


def google_merchant(sale: Sale) -> dict[str, str]:
    files = {}
    if sale.has_prices:
        files["google_merchant.tsv"] = _feed(sale, sale.prices["product_id"], sale.first_day)
    # The sale price ends by itself, unless it is cancelled. A prior price that stands in for the price never does.
    if sale.has_restore and (sale.is_cancelled or (regular_prices(sale.prices) != sale.prices["full_price"]).any()):
        files["google_merchant_restore.tsv"] = _feed(sale, sale.products["product_id"], sale.restore_day)
    return files


def _feed(sale: Sale, ids: pd.Series, day: int) -> str:
    zone = ZoneInfo(sale.time_zone) if sale.time_zone else UTC

    def dates(last_day: int) -> str:
        first, last = date_of(day), date_of(min(last_day, day + OPEN_END_DAYS))
        span = (datetime.combine(first, time.min, zone), datetime.combine(last, time.max, zone))
        return "/".join(moment.strftime("%Y-%m-%dT%H:%M%z") for moment in span)

    prices = sale.on(day).loc[ids].reset_index()
    regular, last_days = regular_prices(prices), prices["uncut_to_day"]
    offers = pd.DataFrame(
        {
            "sale_price": sale.money(prices["price"]) + f" {sale.currency}",
            "sale_price_effective_date": last_days.map({last_day: dates(last_day) for last_day in last_days.unique()}),
        }
    )
    rows = pd.DataFrame({"id": as_text(prices["product_id"]), "price": sale.money(regular) + f" {sale.currency}"})
    return rows.join(offers[prices["price"] < regular]).to_csv(index=False, sep="\t", lineterminator="\n")
