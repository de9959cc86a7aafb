"""The currency and the coins of the shop and of each location, and the problems of `locations`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from babel.numbers import is_currency

from sellthrough.inputs.platforms.shopify import products as shopify
from sellthrough.problems.given import Given
from sellthrough.problems.keys import repeated_keys
from sellthrough.problems.problem import Problem, errors, warnings
from sellthrough.settings.variables import coin_decimals

MARKET_TYPES = {
    **dict.fromkeys(("location_id", "currency", "price_endings"), "string"),
    **dict.fromkeys(("price_decimals", "shelf_decimals"), "integer"),
    "tax_rate": "double",
}
DEMO_CURRENCY = "USD"
ODD_RATIO = 3  # a location's prices, once converted, are seldom so many times those at home, or so far below


def shop_currency(given: Given) -> str | None:
    """The var's, else the orders', else that with a rate of 1, else the one that every location has."""
    currencies, rates = given.locations["currency"], given.locations["exchange_rate"]
    named = [given.notes_of("sales", "currency")["message"], currencies[rates == 1].dropna()]
    if currencies.notna().all() and currencies.nunique() == 1 and rates.isna().all():
        named.append(currencies)
    unnamed = DEMO_CURRENCY if given.settings.is_demo else None
    return given.settings.currency or next((found.min() for found in named if len(found)), unnamed)


def markets(given: Given) -> pd.DataFrame:
    """A first row for the shop as a whole, and then one for each location."""
    home, asked = shop_currency(given), given.settings.price_decimals
    rows = [
        {"currency": home},
        *given.locations[["location_id", "currency", "tax_rate", "price_endings"]].to_dict("records"),
    ]
    for row in rows:
        is_abroad = row["currency"] != home and is_currency(row["currency"])
        coins = coin_decimals(row["currency"] if is_abroad else home or "")
        # The var price_decimals is of the shop's own currency. In another it can only ask for rounder prices.
        row["price_decimals"] = coins if asked is None else min(asked, coins) if is_abroad else asked
        row["shelf_decimals"] = max(coins, row["price_decimals"])
    return pd.DataFrame(rows)


def check_markets(given: Given) -> Iterator[Problem]:
    if len(given.locations):
        yield from repeated_keys("locations", given.locations)
        yield from _rates(given)
        yield from _needs_locations(given)
        yield from _odd_rates(given)
    yield from _mixed_currencies(given)


def _rates(given: Given) -> Iterator[Problem]:
    home, rows = shop_currency(given), given.locations
    currency, rate = rows["currency"], rows["exchange_rate"]
    first_rate = rate.groupby(currency).transform("first")
    rows = rows.assign(home=home or "the currency that money is summed in", first_rate=first_rate)
    is_foreign, is_real = currency.notna() & (currency != home), currency.map(is_currency).astype(bool)
    is_shopify = shopify.PRODUCTS.name in set(given.notes_of("products", "layout")["message"])
    words = "This is no currency code. Write one such as EUR."
    yield from errors("locations", "currency", rows[currency.notna() & ~is_real], words)
    for is_wrong, words in (
        (
            is_real & is_foreign & rate.isna(),
            "Give the worth of 1 {currency} in {home}. If money is to be summed in {currency}, set the var "
            "currency to it.",
        ),
        (
            is_real & is_foreign & (rate == 1),
            "Money is summed in {home}, so the rate of {currency} cannot be 1. Give its worth in {home}, or correct "
            "the var currency.",
        ),
        (
            ~is_foreign & (rate.fillna(1) != 1),
            "The location is in the currency that money is summed in, whose rate is 1. Correct its currency or "
            "its rate.",
        ),
        (
            is_foreign & rate.notna() & (rate != first_rate),
            "An earlier row gives {currency} the rate {first_rate}. Give a currency one rate.",
        ),
        (
            (rate.fillna(1) != 1) & is_shopify,
            "Shopify exports its prices in one currency. Leave this location in that.",
        ),
    ):
        yield from errors("locations", "exchange_rate", rows[is_wrong], words)


def _needs_locations(given: Given) -> Iterator[Problem]:
    rows = given.locations
    unusual = rows[(rows["exchange_rate"].fillna(1) != 1) | rows[["tax_rate", "price_endings"]].notna().any(axis=1)]
    if not given.is_by_location and (len(unusual) or rows["price_zone"].nunique() > 1):
        words = (
            "Zones, exchange rates, tax rates and endings need a location_id in both products and sales. Add it, or "
            "remove this input."
        )
        yield from errors("locations", None, (unusual if len(unusual) else rows)[:1], words)


def _odd_rates(given: Given) -> Iterator[Problem]:
    rates = given.locations[["location_id", "exchange_rate"]].dropna().query("exchange_rate != 1")
    if rates.empty:
        return
    rows = given.catalogue.dropna(subset="location_id").merge(rates, how="left")
    at_home = rows["full_price"].where(rows["exchange_rate"].isna()).groupby(rows["product_id"]).transform("mean")
    log_ratios = np.log((rows["full_price"] * rows["exchange_rate"] / at_home).where(lambda ratio: ratio > 0))
    found = given.locations.join(log_ratios.groupby(rows["location_id"]).mean().rename("log"), on="location_id")
    log = found["log"]
    fits_upside_down = (log.abs() > 0.2) & (log.abs() > 3 * (log - 2 * np.log(found["exchange_rate"])).abs())
    words = (
        "At this rate the full prices here are {ratio} times those at home. The rate is the worth of 1 {currency} at "
        "home, and the prices are in {currency}."
    )
    found = found.assign(ratio=np.exp(log).round(2))[(log.abs() > np.log(ODD_RATIO)) | fits_upside_down]
    yield from warnings("locations", "exchange_rate", found, words)


def _mixed_currencies(given: Given) -> Iterator[Problem]:
    """Rows of products whose locations have one currency, and which name several."""
    named = given.query(
        "select upper(currency) as currency, location_id, min(source_row) as source_row from {products} "
        "where currency is not null group by 1, 2"
    )
    if named["currency"].nunique() > 1:
        listed = given.locations[["location_id", "currency"]].rename(columns={"currency": "listed"})
        named = named.merge(listed, how="left").groupby(["listed", "currency"], dropna=False, as_index=False)
        named = named["source_row"].min()
        named["other"] = named.groupby("listed", dropna=False)["currency"].transform("first")
        words = "Other rows are in {other}. Give each location its currency and exchange_rate in locations."
        yield from errors("products", "currency", named[named["currency"] != named["other"]], words)
