"""A chain with a row per store in both products and sales. Each store sells ten of each product a week."""

import pandas as pd
import pytest
from corner import IDS, STOCK, monday
from openpyxl import load_workbook

from benchmarks.platforms import read_rows

ZONES = pd.DataFrame({"location_id": ["a", "b", "c"], "price_zone": ["north", "north", "south"]})
MARKETS = ZONES.assign(currency=["GBP", "GBP", "JPY"], exchange_rate=[1, 1, 0.005], tax_rate=[0.25, 0.25, 0.1])


def chain(corner, full_prices=(100, 120, 100), stocks=(1, 1, 1), weeks=2, paid=None, **tables):
    """`stocks` are multiples of the usual, and `paid` has other prices by product, store and week."""
    stores = dict(zip("abc", full_prices, strict=False))
    products = [
        (product, store, price, stock * times, 0.3 * price, "Acme")
        for (store, price), times in zip(stores.items(), stocks, strict=False)
        for product, stock in zip(IDS, STOCK, strict=True)
    ]
    sales = [
        (product, store, monday(week), 10, (paid or {}).get((product, store, week), price))
        for store, price in stores.items()
        for product in IDS
        for week in range(weeks)
    ]
    corner.write(
        products=pd.DataFrame(products, columns=["sku", "store", "full_price", "stock", "cost", "vendor"]),
        sales=pd.DataFrame(sales, columns=["sku", "store", "week", "units", "price"]),
        **tables,
    )


def prices(plan, product):
    return plan.loc[[product]].set_index("location_id").price.to_dict()


def files(corner):
    folder = corner.folder / "output" / "exports" / "a"
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*.*"))


def errors(corner, **tables):
    corner.write(**{"events": pd.DataFrame({"event_id": ["a"], "start_date": monday(2)})} | tables)
    return " ".join(corner.table("input_problems").query("severity == 'error'").message)


def test_with_no_locations_file_a_style_has_one_depth_and_each_store_its_own_price(corner):
    chain(corner, stocks=(1, 2, 0))
    plan = corner.plan("a", 2)
    assert set(plan.price_zone) == {"all"} and set(plan.location_id) == {"a", "b"}
    assert (plan.groupby("product_id").depth.nunique() == 1).all()
    assert (plan.price == (plan.location_id.map({"a": 100, "b": 120}) * (1 - plan.depth)).round(2)).all()
    # 480 + 960 + 0 units, at 30 a week.
    assert plan.cover["p19"].tolist() == [48, 48]
    summary = corner.table("event_summary").iloc[0]
    assert summary.stock_value_target == 0.5 * sum(STOCK) * 340 and summary.count_products == plan.index.nunique()
    assert "locations/b/woocommerce.csv" in files(corner) and "woocommerce.csv" not in files(corner)


def test_zones_get_their_own_cover_depths_and_files(corner):
    chain(corner, (100, 100, 100), (1, 1, 2), locations=ZONES)
    plan = corner.plan("a", 2, None, None, holdout_share=0)
    assert prices(plan, "p05") == {"a": 80, "b": 80, "c": 70}
    assert [row[:3] for row in corner.file("a/zones/south/woocommerce.csv") if "p05" in row] == [
        ["p05", "100.00", "70.00"]
    ]
    assert len(corner.file("a/zones/north/woocommerce.csv")) == 20
    assert ["b", "p05", "", "80.00", "100.00", "", "2024-01-15", "2024-01-21"] in corner.file("a/price_lists/b.csv")
    assert ["b", "p05", "", "100.00", "", "", "2024-01-22", ""] in corner.file("a/price_lists_restore/b.csv")


def test_no_stores_price_rises_though_the_others_are_dearer(corner):
    chain(corner, paid={("p05", "b", 1): 72}, locations=ZONES)
    plan = corner.plan("a", 2, None, None)
    assert prices(plan, "p05") == {"a": 60, "b": 72, "c": 80}


def test_levers_and_targets_may_name_a_zone(corner):
    levers = {
        "exclusions": pd.DataFrame({"product_id": ["p19"], "zone": "north"}),
        "inclusions": pd.DataFrame({"event_id": "a", "product_id": ["p00"], "zone": "south", "depth": 0.5}),
        "overrides": pd.DataFrame({"product_id": ["p01"], "store": "b", "price": 90}),
        "group_targets": pd.DataFrame({"event_id": ["a"], "zone": "south", "stock_depth_target": 0.4}),
    }
    chain(corner, locations=ZONES, **levers)
    change(corner, "p01", "b", stock=0)
    plan = corner.plan("a", 2)
    assert [prices(plan, "p00"), prices(plan, "p01")["a"]] == [{"c": 50}, 75]
    assert sorted(corner.table("left_out_products").query("reason == 'excluded'").location_id) == ["a", "b"]
    south = corner.table("group_summary").query("price_zone == 'south'").iloc[0]
    assert south.stock_depth == pytest.approx(0.4, abs=0.005) and pd.isna(south.product_group)
    corner.write(exclusions=pd.DataFrame({"zone": ["north"]}), overrides=levers["overrides"][:0])
    assert set(corner.plan("a", 2, "15%", 0.4).location_id) == {"c"}


def test_a_market_has_its_own_currency_tax_and_endings_and_money_is_summed_in_one(corner):
    chain(corner, (100, 100, 20_150), locations=MARKETS.assign(price_endings=[None, None, "90"]))
    plan = corner.plan("a", 2, None, None, price_endings="0.99", min_margin=0.5)
    assert prices(plan, "p05") == {"a": 79.99, "b": 79.99, "c": 16_090}
    # Half of the price net of tax must cover the cost: 75 in Britain, and 13,299 in Japan.
    assert prices(plan, "p19") == {"a": 79.99, "b": 79.99, "c": 14_090}
    assert corner.table("event_summary").stock_value[0] == pytest.approx(sum(STOCK) * 300.75)
    feeds = [
        (corner.folder / f"output/exports/a/zones/{zone}/google_merchant.tsv").read_text()
        for zone in ("north", "south")
    ]
    assert "\t79.99 GBP" in feeds[0] and "\t16090 JPY" in feeds[1]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"locations": MARKETS.assign(exchange_rate=[1, 1, None])},
            "row 3, column exchange_rate: Give the worth of 1 JPY in GBP",
        ),
        ({"locations": MARKETS.assign(exchange_rate=[None, None, 0.005])}, "Give the worth of 1 GBP"),
        ({"locations": MARKETS.assign(exchange_rate=1)}, "the rate of JPY cannot be 1"),
        ({"locations": MARKETS.assign(currency=["GBP", "GBP", "YEN"])}, "no currency code"),
        ({"locations": MARKETS.assign(price_endings="0.99")}, "have 0 decimal places"),
        ({"locations": ZONES.rename(columns={"location_id": "door"})}, "may be this input is not read"),
        ({"locations": ZONES[:2]}, '"c": This location is not in locations'),
        ({"locations": MARKETS, "overrides": pd.DataFrame({"sku": ["p00"], "price": 50})}, "several currencies"),
        ({"exclusions": pd.DataFrame({"sku": ["p00"], "zone": "west"})}, '"west": This id is unknown'),
        ({"overrides": pd.DataFrame({"sku": ["p00"], "price": 100})}, "a markdown in only some"),
        (
            {
                "locations": ZONES,
                "exclusions": pd.DataFrame({"zone": ["south"]}),
                "overrides": pd.DataFrame({"sku": ["p00"], "price": 50}),
            },
            "keeps south off sale",
        ),
        (
            {
                "products": pd.DataFrame(
                    {"sku": "p00", "store": list("abc"), "price": 9, "stock": 1, "currency": ["GBP", "GBP", "JPY"]}
                )
            },
            "Other rows are in GBP",
        ),
        ({"exclusions": pd.DataFrame({"store": ["a"]})}, "give it a zone of its own"),
        ({"sales": pd.DataFrame({"sku": "p00", "store": ["a", "B"], "week": monday(0), "units": 1})}, "Spell it alike"),
        (
            {"sales": pd.DataFrame({"sku": "p00", "store": ["a", None], "week": monday(0), "units": 1})},
            "have no location",
        ),
        ({"sales": pd.DataFrame({"sku": ["p00"], "week": monday(0), "units": 1})}, "differ in this price between"),
        (
            {
                "locations": ZONES,
                "group_targets": pd.DataFrame(
                    {"event_id": "a", "group": ["all", None], "zone": [None, "south"], "stock_depth_target": 0.3}
                ),
            },
            "falls under this row and row 1",
        ),
    ],
)
def test_what_would_give_a_wrong_price_is_an_error(corner, tables, words):
    chain(corner)
    assert words in errors(corner, **tables)


def test_a_rate_that_is_upside_down_and_a_pool_that_is_repeated_are_warned_of(corner):
    locations = ZONES.assign(currency=["GBP", "GBP", "EUR"], exchange_rate=[1, 1, 1.2], stock_pool=["dc", "dc", None])
    chain(corner, (100, 100, 120), locations=locations)
    assert not errors(corner)
    assert "are 1.44 times those at home" in corner.problems and "If that is one stock repeated" in corner.problems


def test_a_warehouse_that_is_in_no_pool_is_warned_of(corner):
    chain(corner)
    corner.write(sales=pd.read_parquet(corner.folder / "sales.parquet").query("store != 'c'"))
    assert not errors(corner) and '"c": This location has stock and no sales' in corner.problems


def test_stock_by_store_beside_the_chains_sales_is_summed(corner):
    stock = {"sku": IDS * 2, "store": ["a"] * 20 + ["b"] * 20, "price": 100, "stock": [30] * 20 + [70] * 20}
    corner.write(products=pd.DataFrame(stock).assign(cost=[10] * 20 + [20] * 20))
    plan = corner.plan("a", 2, None, None)
    assert plan[["stock_units", "unit_cost", "cover"]].drop_duplicates().to_numpy().tolist() == [[100, 17, 10]]
    assert len(plan) == 20 and plan.location_id.isna().all()
    assert "need a location_id in both" in errors(corner, locations=ZONES)


def test_a_pools_stock_counts_once_and_serves_a_market_that_holds_none(corner):
    chain(corner, stocks=(2, 0, 1), locations=ZONES.assign(price_zone=list("xyz"), stock_pool=["dc", "dc", None]))
    plan = corner.plan("a", 2, None, None).loc["p00"].sort_values("location_id")
    assert plan.stock_units.tolist() == [100, 100, 100] and plan.cover.tolist() == [10, 10, 10]


def test_a_published_run_stays_by_location_and_is_measured_in_one_currency(corner):
    full_prices = 100, 120, 20_000
    chain(corner, full_prices, (1, 1, 2), locations=MARKETS)
    first = corner.plan("a", 2, None, None, is_permanent=True)
    corner.publish("a")
    paid = {(product, row.location_id, 2): row.price for product, row in first.iterrows()}
    chain(corner, full_prices, (0.1, 0.1, 0.1), weeks=3, paid=paid)
    corner.give(accept_alerts="all")  # the sales do not explain so little stock
    second = corner.plan("a", 3, None, None, is_permanent=True)
    assert prices(second, "p05") == prices(first, "p05") == {"a": 80, "b": 96, "c": 14_000}
    results = corner.table("event_results").query("product_id == 'p05'").sort_values("location_id")
    assert results.was_price_charged.all()
    assert results.profit.tolist() == pytest.approx([10 * (64 - 30), 10 * (76.8 - 36), 0.05 * (14_000 / 1.1 - 6000)])
    corner.catalogue()
    assert "a is published by location" in errors(corner, locations=ZONES[:0])


def test_a_markdown_that_was_published_before_there_were_locations_holds_in_them_all(corner):
    corner.plan_all_at(0.4, "a", 2, is_permanent=True)
    corner.publish("a")
    paid = {(product, store, 2): 60 for product in IDS for store in "abc"}
    chain(corner, (100, 100, 100), weeks=3, paid=paid, inclusions=pd.DataFrame(columns=["event_id", "sku"], dtype=str))
    plan = corner.plan("a", 3, None, None, is_permanent=True)
    assert len(plan) == 60 and plan.price.max() == 60
    assert corner.table("event_results").units_sold.tolist() == [30] * 20


def test_a_stores_own_row_in_the_record_of_prices_comes_before_the_chains(corner):
    record = {"sku": "p05", "store": ["c", None], "date": ["2024-01-15", "2024-01-17"], "price": [50, 90]}
    chain(corner, (100, 100, 100), locations=ZONES, prices=pd.DataFrame(record | {"to_date": ["2024-03-01", None]}))
    assert prices(corner.plan("a", 3, None, None), "p05") == {"a": 80, "b": 80}
    spans = corner.table("price_calendar").query("product_id == 'p05' and location_id == 'c'").sort_values("from_date")
    assert spans.price.tolist()[-2:] == [50, 90] and str(spans.from_date.max().date()) == "2024-03-02"


def test_a_review_of_one_store_holds_for_its_zone(corner):
    chain(corner, locations=ZONES)
    corner.plan("a", 2, None, None)
    book = load_workbook(corner.folder / "output/exports/a/prices.xlsx")
    headings, *rows = book["Prices"].rows
    column = {cell.value: at for at, cell in enumerate(headings)}
    cells = {(row[0].value, row[column["Location"]].value): row for row in rows}
    cells["p05", "b"][column["New price"]].value, cells["p06", "c"][column["Reject"]].value = 90, "yes"
    book.save(corner.folder / "review.xlsx")
    corner.build("price_reviews")
    plan = corner.table("markdown_plan").set_index("product_id")
    assert [prices(plan, "p05"), prices(plan, "p06")] == [{"a": 75, "b": 90, "c": 80}, {"a": 80, "b": 96}]


def test_shopifys_inventory_is_by_location_where_locations_asks_for_it(corner):
    for path in corner.folder.glob("*.parquet"):
        path.unlink()
    (corner.folder / "products_export.csv").write_text(
        "Handle,Title,Vendor,Option1 Value,Variant SKU,Variant Price\ncap,Cap,Acme,One,A,100.00\n"
    )
    (corner.folder / "inventory_export.csv").write_text("Handle,Option1 Value,SKU,Depot,Shop\ncap,One,A,150,50\n")
    (corner.folder / "orders_export.csv").write_text(
        "Name,Created at,Lineitem quantity,Lineitem price,Lineitem sku,Location\n"
        "#1,2024-01-01,5,100,A,Shop\n#2,2024-01-01,5,100,A,\n"
    )
    locations = pd.DataFrame({"location_id": ["Depot", "Shop", "online"], "stock_pool": ["web", None, "web"]})
    assert "Add the location online" in errors(corner, locations=locations[:2])
    corner.write(locations=locations)
    corner.build("products", "sales")
    stock = corner.table("stock_position").set_index("location_id").stock_units
    assert stock.to_dict() == {"Depot": 0, "Shop": 50, "online": 150}
    imported = read_rows(corner.folder / "output/exports/a/shopify_prices.csv")
    assert [row["Variant Price"] for row in imported] == ["80.00"]


def change(corner, product, store, **columns):
    products = pd.read_parquet(corner.folder / "products.parquet")
    for name, value in columns.items():
        products.loc[(products.sku == product) & (products.store == store), name] = value
    corner.write(products=products)


def test_a_sold_out_store_follows_its_zone_and_is_put_back(corner):
    chain(corner, (100, 100, 100))
    change(corner, "p05", "b", stock=0)
    assert prices(corner.plan("a", 2, None, None, weeks=2), "p05") == {"a": 90, "c": 90}
    corner.publish("a")
    change(corner, "p05", "b", stock=200, current_price=90)
    corner.plan("later", 8, None, None)
    assert "woocommerce.csv" in files(corner) and len(corner.table("published_plans")) == 59
    for event in ("a", "later"):
        assert [row[3] for row in corner.file(f"{event}/price_lists_restore/b.csv") if "p05" in row] == ["100.00"]


def test_no_zones_file_reaches_a_store_that_is_cheaper_and_not_in_the_plan(corner):
    chain(corner, (100, 100, 100), locations=ZONES)
    change(corner, "p05", "b", current_price=50, exit_date="2024-01-10")
    corner.plan("a", 2, None, None)
    assert {name.split("/")[1] for name in files(corner) if name.endswith("woocommerce.csv")} == {"a", "b", "south"}
    assert not [row for row in corner.file("a/locations/b/woocommerce.csv") if "p05" in row]


def test_a_closed_markets_files_stay_apart_and_merged_zones_keep_their_markdowns(corner):
    chain(corner, (100, 100, 20_000), (1, 2, 1), locations=MARKETS.assign(price_zone=list("xyz")))
    first = corner.plan("a", 2, None, None, is_permanent=True, holdout_share=0.5)
    corner.publish("a")
    chain(corner, (100, 100), (1, 2), locations=MARKETS[:2])
    corner.build()
    assert ["p05", "20000", "16000"] in [row[:3] for row in corner.file("a/locations/c/woocommerce.csv")]
    assert "woocommerce.csv" not in files(corner)
    paid = {(product, row.location_id, 2): row.price for product, row in first.iterrows()}
    chain(corner, (100, 100), (1, 2), weeks=3, paid=paid)
    corner.give(accept_alerts="all")  # the cuts sold no more, so cover jumps
    second = corner.plan("a", 3, None, None, is_permanent=True, holdout_share=0.5)
    before = first.set_index("location_id", append=True).price
    assert len(second) == 40 and (second.set_index("location_id", append=True).price - before).max() <= 0


def test_a_sold_out_store_keeps_its_own_prior_price(corner):
    chain(corner, (100, 100, 100), paid={("p05", "b", 0): 60})
    change(corner, "p05", "b", stock=0)
    corner.plan("a", 2, None, None, prior_price_rule="eu", weeks=3)
    listed = {
        store: next(row[3:5] for row in corner.file(f"a/price_lists/{store}.csv") if "p05" in row) for store in "ab"
    }
    assert listed == {"a": ["90.00", "100.00"], "b": ["90.00", ""]} and "woocommerce.csv" not in files(corner)


def test_a_sold_out_stores_markdown_does_not_rise_to_its_new_zones(corner):
    chain(corner, (100, 100), (1, 2), locations=ZONES[:2].assign(price_zone=["x", "y"]))
    terms = {"holdout_share": 0, "is_permanent": True}
    first = corner.plan("a", 2, None, None, **terms)
    assert prices(first, "p05") == {"a": 80, "b": 70}
    corner.publish("a")
    paid = {(product, row.location_id, 2): row.price for product, row in first.iterrows()}
    chain(corner, (100, 100), (1, 2), weeks=3, paid=paid, locations=ZONES[:2])
    corner.give(accept_alerts="all")  # the cuts sold no more, so cover jumps
    change(corner, "p05", "b", stock=0)
    assert prices(corner.plan("a", 3, None, None, **terms), "p05") == {"a": 80}
    assert "80.00" not in [row[3] for row in corner.file("a/price_lists/b.csv") if "p05" in row]


def test_a_location_in_which_a_product_has_exited_leaves_the_pool_to_the_others(corner):
    chain(corner, (100,) * 3, (2, 0, 2), locations=ZONES.assign(price_zone=list("xyz"), stock_pool=["w", "w", None]))
    change(corner, "p05", "b", exit_date="2024-01-10")
    plan = corner.plan("a", 2, None, None, holdout_share=0)
    assert prices(plan, "p05") == {"a": 70, "c": 70} and plan.stock_units["p05"].tolist() == [400, 400]


def test_where_stores_cut_by_themselves_one_stores_price_is_not_that_of_the_silent_ones(corner):
    cuts = {(product, "b", 1): 50 for product in IDS} | {("p05", "b", 3): 50}
    chain(corner, (100,) * 3, weeks=5, paid=cuts)
    sales = pd.read_parquet(corner.folder / "sales.parquet")
    is_silent = (sales.sku == "p05") & (sales.week == monday(3)) & (sales.store != "b")
    # It sells slowly, so a week with no sales is not taken for a week off the shelf.
    assert not errors(corner, sales=sales[~is_silent].assign(units=lambda rows: rows.units.mask(rows.sku == "p05", 1)))
    seen = corner.table("int_sellthrough__seen_prices").query("item_id == 'product p05'").sort_values("week_number")
    weeks = corner.table("int_sellthrough__training_features").query("week_number == @seen.week_number.iloc[3]")
    depths = weeks.set_index("stock_id").depth
    assert seen.depth.tolist()[3] == 0.5 and depths[["p05 at a", "p05 at b", "p05 at c"]].tolist() == [0, 0.5, 0]
