"""What a WooCommerce shop charges once it has imported the files, and how its next export is read."""

from datetime import date, datetime

import pandas as pd
import pytest
from corner import IDS, monday

from benchmarks.platforms import Tag, WooCommerce, WooProduct

JANUARY_1, JANUARY_7 = datetime(2024, 1, 1), datetime(2024, 1, 7, 23, 59, 59)


def open_shop(corner, first, version=(11, 3)):
    shop = WooCommerce({sku: WooProduct(100) for sku in IDS} | {"p00": first}, version)
    export(corner, shop)
    return shop


def export(corner, shop):
    rows = shop.export().assign(Stock=200)
    corner.write(products=rows.assign(**{name: rows[name].astype("str") for name in rows if "Date" in name}))


def upload(corner, shop, *names):
    for name in names:
        shop.upload(corner.folder / "output" / "exports" / name)


def tag(shop, day):
    return shop.tags(date.fromisoformat(day))["p00"]


def start(corner, shop, **terms):
    """Everything at 70 from 15 January."""
    corner.plan_all_at(0.3, "a", 2, **terms)
    corner.publish("a")
    for name in ("woocommerce.csv", "woocommerce_on_start_date.csv"):
        if (corner.folder / "output/exports/a" / name).exists():
            upload(corner, shop, f"a/{name}")


def trade(corner, shop, weeks=1):
    for _ in range(weeks):
        day = date.fromisoformat(monday(corner.week))
        corner.sell(1, {sku: tag.price for sku, tag in shop.tags(day).items()})
    export(corner, shop)
    corner.build()


def test_a_permanent_markdown_holds_after_an_earlier_dated_sale_and_is_read_back_as_permanent(corner):
    shop = open_shop(corner, WooProduct(100, 80, JANUARY_1, JANUARY_7))
    start(corner, shop, is_permanent=True)
    assert tag(shop, "2024-01-15") == tag(shop, "2050-01-01") == Tag(70, 100)
    trade(corner, shop)
    assert corner.spans("p00")[-1] == (monday(2), 70, 100, "event") and "product(s)" not in corner.problems
    corner.withdraw("a", monday(3))
    corner.build()
    upload(corner, shop, "a.ended/woocommerce_restore.csv")
    assert tag(shop, monday(3)) == Tag(100, None)
