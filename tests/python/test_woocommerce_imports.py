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
    assert corner.spans("p00")[-1] == (monday(2), 70, 100, "event") and "Products such as" not in corner.problems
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
    assert "Products such as p00 (20 in all) cost more than a has published" in corner.problems
    shop.products["p00"] = WooProduct(100, 60)
    export(corner, shop)
    corner.build()
    assert corner.file("a/woocommerce.csv")[0][:3] == ["p00", "100.00", "60.00"]


def test_a_sale_of_the_shops_own_that_was_never_restored_is_given_up_after_a_week(corner):
    shop = open_shop(corner, WooProduct(100, 85))
    start(corner, shop)
    trade(corner, shop, weeks=2)
    assert corner.spans("p00")[-1][1] == 100


def plan_with_a_formula_as_sku(corner, **columns):
    skus = ["=A", "B"]
    (corner.folder / "products.parquet").unlink()
    rows = pd.DataFrame({**columns, "SKU": skus, "Stock": 200, "Sale price": None, "Regular price": 100})
    rows.to_csv(corner.folder / "products.csv", index=False)
    corner.write(
        sales=pd.DataFrame({"sku": skus, "week": monday(1), "units": 10}),
        inclusions=pd.DataFrame({"event_id": "a", "product_id": skus, "depth": 0.3}),
    )
    corner.reread("products")
    corner.plan("a", 2, "100%")


def test_a_sku_that_looks_like_a_formula_is_priced_by_its_id_and_keeps_its_name(corner):
    plan_with_a_formula_as_sku(corner, ID=[1, 2], Type="simple")
    for version in ((11, 3), (11, 4)):
        shop = WooCommerce({"=A": WooProduct(100), "B": WooProduct(100)}, version)
        upload(corner, shop, "a/woocommerce.csv")
        assert shop.tags(date(2024, 1, 15)) == {"=A": Tag(70, 100), "B": Tag(70, 100)}


def test_without_an_id_such_a_sku_is_listed_to_be_priced_by_hand(corner):
    plan_with_a_formula_as_sku(corner)
    assert [row[0] for row in corner.file("a/woocommerce.csv")] == ["B"]
    assert corner.file("a/woocommerce_by_hand.csv") == [
        ["2024-01-15", "'=A", "100.00", "70.00", "2024-01-15 00:00:00", "2024-01-21 23:59:59"]
    ]
    summary = pd.read_excel(corner.folder / "output/exports/a/prices.xlsx", header=None, index_col=0)[1]
    assert "by hand" in summary["woocommerce_by_hand.csv"]


def test_under_the_eu_rule_a_rise_to_the_shops_own_markdown_is_no_sale_and_the_full_price_is_kept(corner):
    shop = open_shop(corner, WooProduct(100, 85))
    start(corner, shop, prior_price_rule="eu")
    upload(corner, shop, "a/woocommerce_restore.csv")
    assert tag(shop, monday(3)) == Tag(85, None)
    corner.sell(1, dict.fromkeys(IDS, 70))
    trade(corner, shop, weeks=6)
    assert corner.spans("p00")[-1][1:3] == (85, 100)
    assert corner.plan_all_at(0.4, "b", corner.week, weeks=2).price["p00"] == 60
    corner.publish("b")
    trade(corner, shop)  # with no file imported
    assert "Products such as p00 (20 in all) cost more than b has published" in corner.problems


@pytest.mark.parametrize(
    ("starts", "prices"),
    [(None, [85, 85, 85, 85, 85, 85, 100]), (datetime(2024, 2, 5), [100, 100, 85, 85, 85, 85, 100])],
)
def test_under_the_eu_rule_a_dated_sale_of_the_shops_own_keeps_its_dates(corner, starts, prices):
    shop = open_shop(corner, WooProduct(100, 85, starts, datetime(2024, 3, 3, 23, 59, 59)))
    start(corner, shop, prior_price_rule="eu")
    trade(corner, shop)
    seen = []
    for week in range(3, 10):
        name = "woocommerce_restore.csv" if week == 3 else f"woocommerce_restore_{monday(week)}.csv"
        if (corner.folder / "output/exports/a" / name).exists():
            upload(corner, shop, f"a/{name}")
        seen.append(tag(shop, monday(week)))
        trade(corner, shop)
    assert seen == [Tag(price, None) for price in prices]
    assert corner.spans("p00")[-1][1:3] == (100, 100)


@pytest.mark.parametrize(("was_charged", "after"), [(True, Tag(85, None)), (False, Tag(85, 100))])
def test_under_the_eu_rule_a_withdrawn_run_costs_the_strike_only_if_it_reached_the_shop(corner, was_charged, after):
    shop = open_shop(corner, WooProduct(100, 85))
    start(corner, shop if was_charged else WooCommerce({}), prior_price_rule="eu")
    export(corner, shop)
    corner.build()
    corner.withdraw("a")
    corner.build()
    upload(corner, shop, "a.withdrawn/woocommerce_restore.csv")
    assert tag(shop, monday(2)) == after


def test_under_the_eu_rule_an_ended_run_is_followed_by_no_sale(corner):
    shop = open_shop(corner, WooProduct(100, 85))
    start(corner, shop, is_permanent=True, prior_price_rule="eu")
    trade(corner, shop)
    corner.withdraw("a", monday(3))
    corner.build()
    upload(corner, shop, "a.ended/woocommerce_restore.csv")
    assert tag(shop, monday(3)) == Tag(85, None)


def test_a_markdown_that_is_newer_than_the_published_run_is_restored_as_no_sale_with_a_warning(corner):
    shop = open_shop(corner, WooProduct(100))
    corner.plan_all_at(0.3, "a", 3, prior_price_rule="eu")
    corner.publish("a")
    shop.products["p00"].sale = 85
    export(corner, shop)
    corner.build()
    assert corner.file("a/woocommerce_restore.csv")[0][:3] == ["p00", "85.00", ""]
    assert "Products such as p00 (1 in all) have a markdown that is newer than a" in corner.problems
