"""The Google Merchant supplemental feed.

Each cell that it fills hides the primary feed's value until the feed is replaced, even after a sale has ended.
So it fills only what its own event sets, and the shop's own prices are left to the primary feed.
"""

from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import pandas as pd

from sellthrough.common.days import date_of
from sellthrough.exports.sale import Sale, as_text, regular_prices

OPEN_END_DAYS = 3650  # the feed has no way to say "from this day on"


def google_merchant(sale: Sale) -> dict[str, str]:
    files = {}
    if sale.has_prices:
        files["google_merchant.tsv"] = _feed(sale, sale.prices["product_id"], sale.first_day)
    if sale.has_restore:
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
    is_ours, is_sale = prices["event_id"].isin([sale.event_id]), prices["price"] < regular
    # A price has no dates, so it is written only where a lower one has to stand in for the full price.
    stands_in = regular < prices["full_price"]
    periods = last_days.map({last_day: dates(last_day) for last_day in last_days.unique()})
    columns = {
        "id": as_text(prices["product_id"]),
        "price": (sale.money(regular) + f" {sale.currency}").where(is_ours & stands_in),
        "sale_price": (sale.money(prices["price"]) + f" {sale.currency}").where(is_ours & is_sale),
        "sale_price_effective_date": periods.where(is_ours & is_sale),
    }
    return pd.DataFrame(columns).to_csv(index=False, sep="\t", lineterminator="\n")
