"""A chain's upload files: the shop formats for each zone, and a plain list of prices for each location."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from sellthrough.common.days import FOREVER, date_of
from sellthrough.common.files import file_name
from sellthrough.exports.sale import Sale, as_text
from sellthrough.settings.variables import coin_decimals

PRICE_LISTS, RESTORE_LISTS = "price_lists", "price_lists_restore"
_SPAN = ["from_day", "to_day", "price", "struck_price"]


def by_place(sale: Sale) -> Iterator[tuple[str, Sale]]:
    """The parts of a sale that have one price for each product, with the start of their files' paths.

    A zone is one part, unless its locations differ in their prices or currency. A location that has closed is in none.
    """
    if not sale.has_locations:
        yield "", sale
        return
    # What a location's price was before today makes no difference to a file.
    sale = replace(sale, calendar=sale.calendar.assign(from_day=sale.calendar["from_day"].clip(lower=sale.today)))
    is_apart = sale.products["price_zone"].isna()
    parts = replace(sale, shopify_listing=sale.shopify_listing[:0])
    for name, products in sale.products.groupby("price_zone"):
        zone = replace(parts, products=products, calendar=sale.calendar[sale.calendar["price_zone"] == name])
        if name == sale.only_zone and not sale.shopify_listing.empty and _is_alike(_set_by(zone), _SPAN):
            # Shopify has one price for all locations, so even one that the plan lacks cannot have another.
            yield "", _as_one(replace(zone, shopify_listing=sale.shopify_listing))
        elif _has_one_price(zone):
            yield "" if name == sale.only_zone else f"zones/{file_name(name)}/", _as_one(zone)
        else:
            is_apart[products.index] = True
    for location, part in _by_location(replace(parts, products=sale.products[is_apart])):
        yield f"locations/{file_name(location)}/", part


def price_lists(sale: Sale) -> dict[str, str]:
    files = {}
    for location, part in _by_location(sale):
        if sale.has_prices:
            files[f"{PRICE_LISTS}/{file_name(location)}.csv"] = _price_list(part, sale.first_day)
        if sale.has_restore:
            files[f"{RESTORE_LISTS}/{file_name(location)}.csv"] = _price_list(part, sale.restore_day)
    return files


def _has_one_price(zone: Sale) -> bool:
    """The locations that the plan lacks count too, since the zone's files would reach them."""
    spans = zone.calendar[zone.calendar["product_id"].isin(zone.products["product_id"])]
    return spans["currency"].fillna(zone.currency).nunique() == 1 and _is_alike(spans, _SPAN)


def _set_by(zone: Sale) -> pd.DataFrame:
    return zone.calendar[zone.calendar["stock_id"].isin(zone.products["stock_id"])]


def _is_alike(spans: pd.DataFrame, columns: list[str]) -> bool:
    """Whatever values a product has in these columns, it has in all its locations."""
    having, in_all = (
        spans.groupby(key)["location_id"].transform("nunique") for key in (["product_id", *columns], "product_id")
    )
    return bool((having == in_all).all())


def _as_one(zone: Sale) -> Sale:
    """Each product as its first location has it: one that the files set, if there is any."""
    products = zone.products.sort_values(["product_id", "price", "stock_id"]).drop_duplicates("product_id")
    others = zone.calendar[~zone.calendar["product_id"].isin(products["product_id"])]
    kept = [*products["stock_id"], *others.groupby("product_id")["stock_id"].min()]
    return _in_its_currency(
        replace(zone, products=products, calendar=zone.calendar[zone.calendar["stock_id"].isin(kept)])
    )


def _by_location(sale: Sale) -> Iterator[tuple[str, Sale]]:
    calendars = dict(list(sale.calendar.groupby("location_id")))
    for location, products in sale.products.groupby("location_id"):
        yield location, _in_its_currency(replace(sale, products=products, calendar=calendars[location]))


def _in_its_currency(sale: Sale) -> Sale:
    currency, decimals = sale.products[["currency", "price_decimals"]].iloc[0]
    if pd.isna(currency):
        return sale
    return replace(
        sale, currency=currency, price_decimals=coin_decimals(currency) if pd.isna(decimals) else int(decimals)
    )


def _price_list(sale: Sale, day: int) -> str:
    """A price that only the sales hint at is not listed: the shop has not given it."""
    prices = sale.on(day).loc[sale.products["product_id"]].reset_index()
    prices["product_name"] = sale.products["product_name"].to_numpy()
    prices = prices[(prices["source"] != "sales") | prices["event_id"].notna()]
    columns = {
        **{name: as_text(prices[name]) for name in ("location_id", "product_id", "product_name")},
        "price": sale.money(prices["price"]),
        "was_price": sale.money(prices["struck_price"].where(prices["struck_price"] > prices["price"])),
        "currency": sale.products["currency"].iloc[0],
        "from_date": date_of(day),
        "to_date": prices["to_day"].where(prices["to_day"] < FOREVER).map(date_of, na_action="ignore"),
    }
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")
