"""What the upload files write, where the shop has prices of its own."""

import pandas as pd
import pytest
from corner import IDS, monday


def test_a_restore_file_that_was_never_imported_is_noticed(corner):
    corner.plan_all_at(0.3, "a", 2)
    corner.publish("a")
    corner.sell(3, dict.fromkeys(IDS, 70))
    corner.catalogue(current_price=70)
    assert set(corner.plan_all_at(0.4, "b", 5).current_price) == {70}
    assert "Products such as p00 (20 in all) still show a price of a" in corner.problems


def test_a_deeper_cut_of_the_shops_own_is_never_raised_by_a_published_plan(corner):
    corner.plan_all_at(0.3, "a", 2)
    corner.publish("a")
    corner.catalogue(current_price=[50] + [100] * 19)
    corner.build()
    assert [row[2] for row in corner.file("a/woocommerce.csv")[:2]] == ["50.00", "70.00"]
    assert "Products such as p00 (1 in all) cost less than a has published" in corner.problems


def test_woocommerce_keeps_todays_sale_until_the_event_and_has_it_back_after(corner):
    corner.catalogue(
        **{"Sale price": [80] + [None] * 19, "Date sale price ends": ["2024-06-30 23:59:59"] + [None] * 19}
    )
    corner.plan_all_at(0.3, "a", 4)
    assert [row[0] for row in corner.file("a/woocommerce.csv")] == IDS[1:]
    assert corner.file("a/woocommerce_on_start_date.csv") == [
        ["p00", "100.00", "70.00", "2024-01-29 00:00:00", "2024-02-04 23:59:59"]
    ]
    assert corner.file("a/woocommerce_restore.csv") == [
        ["p00", "100.00", "80.00", "2024-02-05 00:00:00", "2024-06-30 23:59:59"]
    ]


@pytest.mark.parametrize(
    ("settings", "full_price", "written"),
    [
        ({"price_decimals": 0}, 19.99, ["19.99", "14"]),
        ({"currency": "KWD"}, 12.345, ["12.345", "8.641"]),
        ({"currency": "JPY"}, 1999, ["1999", "1399"]),
        ({}, 12.345, ["12.345", "8.64"]),
    ],
)
def test_decimals_follow_the_currency_and_the_shops_own_prices_stay_exact(corner, settings, full_price, written):
    corner.give(**settings)
    corner.catalogue(full_price=full_price, current_price=full_price, unit_cost=5)
    corner.write(sales=pd.DataFrame({"product_id": IDS, "week": monday(1), "units_sold": 10}))
    corner.plan_all_at(0.3, "a", 2, prior_price_rule="eu")
    assert corner.file("a/woocommerce.csv")[0][1:3] == written


def test_an_ending_that_the_currency_cannot_have_is_an_error(corner):
    corner.give(currency="JPY")
    with pytest.raises(RuntimeError, match=r"price_endings.*JPY have 0 decimal places"):
        corner.plan("a", 2, price_endings="0.99")


def test_the_shops_own_dated_sales_are_neither_made_permanent_nor_overwritten_unnoticed(corner):
    def own_sale(product, start, end):
        is_it = pd.Series(IDS) == product
        dates = {"sale_start_date": monday(start), "sale_end_date": monday(end), "sale_price": 40}
        corner.catalogue(**{name: pd.Series([value] * 20).where(is_it) for name, value in dates.items()})

    own_sale("p19", 4, 5)
    first = corner.plan("a", 2, is_permanent=True)
    assert corner.table("left_out_products").set_index("product_id").reason["p19"] == "own_sale_scheduled"
    corner.publish("a")
    corner.sell(1, first.price)
    own_sale(product := first.index[0], 2, 3)
    assert corner.plan("a", 3, is_permanent=True).price[product] == first.price[product]
    own_sale(product, 5, 6)
    corner.give(accept_alerts="all")  # so deep a cut of a published price would be held
    corner.build()
    assert "have a sale scheduled during a" in corner.problems


@pytest.mark.parametrize(("rule", "was"), [("none", "100.00"), ("eu", ""), ("eu_progressive", "")])
def test_shopify_and_the_price_lists_show_no_reduction_after_a_lower_price_under_the_eu_rule(corner, rule, was):
    corner.catalogue(current_price=85, location_id="shop")
    sales = pd.DataFrame({"product_id": IDS, "location_id": "shop", "week": monday(1), "units_sold": 10})
    corner.write(sales=pd.concat([sales, sales.assign(location_id="web")]))
    stock = pd.read_parquet(corner.folder / "products.parquet")
    corner.write(products=pd.concat([stock, stock.assign(location_id="web")]))
    corner.plan_all_at(0.3, "a", 2, prior_price_rule=rule)
    assert corner.file("a/price_lists_restore/web.csv")[0][3:5] == ["85.00", was]

    (corner.folder / "products.parquet").unlink()
    prices = {"Variant Inventory Qty": 200, "Variant Price": "85.00", "Variant Compare At Price": "100.00"}
    export = pd.DataFrame(
        {"Handle": IDS, "Title": IDS, "Option1 Name": "Size", "Option1 Value": "S", "Variant SKU": IDS}
    )
    export.assign(**prices).to_csv(corner.folder / "products_export.csv", index=False)
    corner.write(sales=sales.drop(columns="location_id"))
    corner.build("products")
    assert corner.file("a/shopify_restore.csv")[0][-2:] == ["85.00", was]


@pytest.mark.parametrize(("rule", "price"), [("none", ""), ("eu", "85.00 USD")])
def test_the_google_feed_hides_none_of_the_shops_own_prices_after_the_event(corner, rule, price):
    def first_rows(name):
        return [line.split("\t") for line in (corner.folder / "output/exports/a" / name).read_text().splitlines()[1:3]]

    corner.catalogue(current_price=[85] + [100] * 19)
    corner.plan_all_at(0.3, "a", 2, prior_price_rule=rule)
    sale = ["70.00 USD", "2024-01-15T00:00+0000/2024-01-21T23:59+0000"]
    assert first_rows("google_merchant.tsv") == [["p00", price, *sale], ["p01", "", *sale]]
    assert first_rows("google_merchant_restore.tsv") == [["p00", "", "", ""], ["p01", "", "", ""]]


@pytest.mark.parametrize(("paid", "was_charged"), [(1, True), (0.9, True), (6 / 7, False), (10 / 7, False)])
def test_a_welcome_code_is_not_taken_for_another_price_on_the_shelf(corner, paid, was_charged):
    plan = corner.plan_all_at(0.3, "a", 2)
    corner.publish("a")
    corner.sell(1, (paid * plan.price).round(2).to_dict())
    corner.outdate("raw_sellthrough__ledger")
    assert corner.table("event_results").was_price_charged.tolist() == [was_charged] * 20
