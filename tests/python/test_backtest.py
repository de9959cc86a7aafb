"""A past season, replayed by the build."""

import shutil
from contextlib import closing

import duckdb
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from shops import Shop, event

from benchmarks.replay import Replay, compiled_in
from sellthrough.builds.warehouse import Warehouse
from sellthrough.demo.simulator import Retailer
from sellthrough.exports.report.backtest import backtest_tables

pytestmark = pytest.mark.builds
FIRST, WEEKS = 20, 5
DAYS = [pd.Timestamp(Retailer.date_of(FIRST + week)) for week in range(WEEKS + 1)]
CLEARANCE = event("clear", "next", None, None)
MARKUP = "</script><img src=x onerror=document.title='run'>"


@pytest.fixture(scope="module")
def inputs():
    """Slow sellers with no row in a week that sold nothing, which is where a later price could be read back."""
    retailer = Retailer(live=120, weeks=FIRST, seed=5, typical_units=3, bought=0.8)
    retailer.exit[retailer.live()] = FIRST + WEEKS
    for _ in range(WEEKS):
        retailer.trade()
    products, sales = retailer.products(), retailer.sales()
    products["stock_units"] = retailer.stock[products.product_id.astype(int)]
    products["department"] = np.where(products.product_group == "coats", MARKUP, "rest")
    sales = sales[(sales.units_sold > 0) | (sales.week == DAYS[0])]
    return {"products": products[products.launch_date < DAYS[0]], "sales": sales, "events": pd.DataFrame([CLEARANCE])}


@pytest.fixture(scope="module")
def shop(inputs, tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("backtest"), backtest_from=f"{DAYS[0]:%F}", folds=2).write(**inputs)
    shop.printed = shop.build()
    return shop


@pytest.fixture
def replayed(shop, inputs):
    """The prices and the total, with some other inputs."""

    def replay(**changes):
        with closing(Replay(compiled_in(shop.target))) as warehouse:
            warehouse.write(**inputs | changes)
            prices = warehouse.table("backtest_prices").sort_values(["product_id", "week"], ignore_index=True)
            return prices, warehouse.table("backtest_summary").query("product_group.isna()").iloc[0]

    return replay


def total_of(shop):
    return shop.query("from backtest_summary where product_group is null").iloc[0]


def test_it_sets_an_estimate_beside_the_shops_real_cash(shop, inputs):
    total, groups = total_of(shop), shop.query("from backtest_summary where product_group is not null")
    prices = shop.table("backtest_prices")
    products = inputs["products"].query("product_id in @prices.product_id")
    sales = inputs["sales"].merge(prices[["product_id", "week"]])
    takings = sales.units_sold @ sales.selling_price
    assert total.actual_cash == pytest.approx(takings + products.stock_units @ products.salvage_value)
    assert groups[["actual_cash", "gain"]].sum().tolist() == pytest.approx([total.actual_cash, total.gain])
    assert total.gain_low < total.gain < total.gain_high and total.stock_source == "opening_stock"
    assert total.expected_cash == pytest.approx(total.actual_cash + total.gain)
    assert "estimates" in total.message and total.message in shop.printed
    assert sorted(prices.week.unique()) == DAYS[:-1] and prices.groupby("product_id").price.nunique().max() > 1
    assert prices.groupby("product_id").price.is_monotonic_decreasing.all()


def test_it_writes_no_ledger_entry_and_no_price_to_upload(shop):
    assert not list(shop.ledger.glob("*")) and shop.table("published_events").empty
    assert shop.table("markdown_plan").empty  # all its products have exited
    assert not any(len(pd.read_csv(path)) for path in shop.output.glob("exports/**/*.csv"))
    assert len(pd.read_parquet(shop.output / "backtest_prices.parquet")) == len(shop.table("backtest_prices"))
    assert shop.query("from duckdb_tables() where table_name like 'rerun%'").empty


def test_without_the_var_there_is_nothing_to_build(demo):
    assert not [name for name in compiled_in(demo.target) if "backtest" in name]


def test_the_order_of_the_rows_changes_nothing(shop, inputs, replayed):
    prices, total = replayed(**{name: rows.sample(frac=1, random_state=0) for name, rows in inputs.items()})
    assert prices.price.tolist() == shop.table("backtest_prices").price.tolist() and total.gain == total_of(shop).gain


@pytest.mark.parametrize("week", [0, 2])
def test_later_sales_change_no_earlier_price(shop, inputs, replayed, week):
    sales, rng = inputs["sales"].copy(), np.random.default_rng(week)
    is_later = sales.week >= DAYS[week]
    sales.loc[is_later, "units_sold"] = rng.poisson(3 * sales.units_sold[is_later])
    sales.loc[is_later, "selling_price"] *= rng.choice([0.5, 0.8, 1], is_later.sum())
    sales = sales[(sales.week <= DAYS[week]) | (rng.random(len(sales)) < 0.7)]
    both = shop.table("backtest_prices").merge(replayed(sales=sales)[0], "outer", ["product_id", "week"])
    is_same = (both.price_x == both.price_y).groupby(both.week).all()
    assert is_same[: DAYS[week]].all() and not is_same.all()


def test_it_keeps_to_the_events_rules_and_scope(inputs, replayed):
    rules = {"max_depth": 0.4, "price_endings": "0.99", "min_weeks_between_changes": 3}
    events = pd.DataFrame([event("with targets", "next", "0.3", "0.3"), CLEARANCE | rules])
    scope = pd.DataFrame({"event_id": "clear", "attribute": "tier", "value": ["value", "core"]})
    prices = replayed(events=events, scope=scope)[0].merge(inputs["products"])
    cuts = prices[prices.groupby("product_id").price.diff() < 0]
    assert set(prices.tier) == {"value", "core"} and len(cuts) > 3
    assert (cuts.price > 0.6 * cuts.full_price - 1).all() and np.allclose(cuts.price % 1, 0.99)
    assert not (cuts.groupby("product_id").week.diff() < pd.Timedelta(weeks=3)).any()


def test_stock_is_run_backwards_where_the_sales_lack_it(shop, inputs, replayed):
    products, sales = inputs["products"], inputs["sales"].drop(columns="opening_stock")
    _, total = replayed(sales=sales)
    assert total.stock_source == "run_backwards" and "Do not rely" not in total.message
    assert total.actual_cash == pytest.approx(total_of(shop).actual_cash)
    assert total.gain == pytest.approx(total_of(shop).gain, abs=0.02 * total.actual_cash)
    receipts = products[["product_id"]].assign(arrival_date=DAYS[2], units=1)
    _, total = replayed(sales=sales, receipts=receipts, products=products.assign(stock_units=0))
    assert total.stock_source == "receipts" and "Do not rely on this estimate if leftovers" in total.message


def test_it_says_what_is_lacking(inputs, replayed):
    products, sales = inputs["products"], inputs["sales"]
    lacks = {
        "too little history before backtest_from. The demand model lacks": {"sales": sales[sales.week >= DAYS[0]]},
        "No product was on sale in a whole week": {"sales": sales[sales.week < DAYS[0]]},
        "No event takes a product": {"exclusions": products[["product_id"]]},
    }
    for words, changes in lacks.items():
        prices, total = replayed(**changes)
        assert prices.empty and np.isnan(total.gain) and words in total.message


def test_its_page_shows_the_estimate_and_any_style(shop, visit, tmp_path):
    shop.sellthrough("report", "--output", tmp_path / "report.html")
    page, total = visit(tmp_path / "report.html"), total_of(shop)
    assert "backtest" not in page.inner_text("#week").lower()
    page.click("nav >> text=Backtest")
    expect(page.locator("#past-headline")).to_contain_text(f"would have made {abs(total.gain):,.0f}")
    assert MARKUP in page.inner_text("#past-departments") and "Cut deeper" in page.inner_text("#past-kinds")
    assert "a week ahead" in page.inner_text("#past-errors")
    own = shop.query(
        "from backtest_prices where product_id = (select max(product_id) from backtest_prices) order by week"
    )
    page.fill("#past-lookup", own.product_id[0])
    expect(page.locator("#past-subject")).to_contain_text(own.product_id[0])
    page.evaluate("drawAllShown()")
    assert page.evaluate("byId('past-path').data.map((line) => line.y)") == [
        list(own.actual_price.round(2)),
        list(own.price),
    ]


def test_the_report_leaves_out_a_backtest_of_other_sales(shop, tmp_path):
    with duckdb.connect(shutil.copy(shop.database, tmp_path)) as connection:
        assert backtest_tables(Warehouse(connection))
        connection.execute("update int_sellthrough__timeline set data_version = 'of the next week'")
        assert backtest_tables(Warehouse(connection)) is None


def test_coupons_are_no_markdowns_that_we_could_have_spared(inputs, replayed):
    sales = inputs["sales"].merge(inputs["products"][["product_id", "full_price"]])
    sales["selling_price"] = np.where(sales.week >= DAYS[0], 0.96, 1) * sales.pop("full_price")
    prices, total = replayed(sales=sales, events=pd.DataFrame([CLEARANCE | {"max_depth": 0.05}]))
    assert (prices.price > prices.actual_price).mean() > 0.8
    assert abs(total.gain) < 0.005 * total.actual_cash


def test_a_small_cut_of_the_shelf_price_is_no_coupon(inputs, replayed):
    sales = inputs["sales"].merge(inputs["products"][["product_id", "full_price"]])
    price = np.where(sales.week >= DAYS[0], 0.95, 1) * sales.pop("full_price")
    events = pd.DataFrame([CLEARANCE | {"max_depth": 0.05}])
    prices, total = replayed(sales=sales.assign(selling_price=price, shelf_price=price), events=events)
    assert (prices.price > prices.actual_price).mean() > 0.8
    assert total.gain < -0.005 * total.actual_cash


def test_a_delivery_that_daily_counts_show_is_counted_once(shop, inputs):
    product = shop.table("backtest_prices").product_id[0]
    days = pd.date_range(DAYS[0] - pd.Timedelta(weeks=4), DAYS[-1], inclusive="left")
    thursday = DAYS[1] + pd.Timedelta(days=3)
    stock = 100 - np.arange(len(days)) + 500 * (days >= thursday)
    sales = pd.DataFrame(
        {"product_id": product, "week": days, "units_sold": 1, "selling_price": 9, "opening_stock": stock}
    )
    receipts = pd.DataFrame({"product_id": [product], "arrival_date": thursday, "units": 500})
    with closing(Replay(compiled_in(shop.target))) as warehouse:
        warehouse.write(**inputs | {"sales": sales, "receipts": receipts})
        weeks = warehouse.table("int_sellthrough__backtest_weeks").query("stock_id == @product").sort_values("week")
    assert weeks.stock_left.tolist() == [65, 558, 551, 544, 537]
