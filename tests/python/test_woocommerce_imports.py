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


def test_the_shops_own_sale_with_no_end_comes_back_with_none(corner):
    shop = open_shop(corner, WooProduct(100, 85))
    start(corner, shop)
    trade(corner, shop)
    assert "had a markdown before a and show none now" in corner.problems
    upload(corner, shop, "a/woocommerce_restore.csv")
    assert tag(shop, monday(3)) == tag(shop, "2050-01-01") == Tag(85, 100)
    trade(corner, shop)
    last = corner.table("price_calendar").query("product_id == 'p00'").sort_values("from_date").iloc[-1]
    assert last.price == 85 and pd.isna(last.to_date)


def test_an_ended_sale_in_the_export_is_no_markdown(corner):
    shop = open_shop(corner, WooProduct(100, 50, JANUARY_1, JANUARY_7))
    corner.plan_all_at(0.3, "a", 2, weeks=3)
    corner.publish("a")
    trade(corner, shop)  # with no file imported
    assert "20 product(s), such as p00, cost more than a has published" in corner.problems
    shop.products["p00"] = WooProduct(100, 60)
    export(corner, shop)
    corner.build()
    assert corner.file("a/woocommerce.csv")[0][:3] == ["p00", "100.00", "60.00"]


def test_a_sale_of_the_shops_own_that_was_never_restored_is_given_up_after_a_week(corner):
    shop = open_shop(corner, WooProduct(100, 85))
    start(corner, shop)
    trade(corner, shop, weeks=2)
    assert corner.spans("p00")[-1][1] == 100
