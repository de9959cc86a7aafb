"""The price calendar, and what asks it: rules, prior prices and upload files. Expected values are worked by hand."""

import json
import shutil
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd
import pytest
from shops import event

from benchmarks.platforms import read_rows
from benchmarks.replay import Replay
from sellthrough.commands.publish import publish
from sellthrough.commands.withdraw import withdraw
from sellthrough.common.errors import SellthroughError

IDS = [f"p{number:02}" for number in range(20)]
STOCK = [100 + 20 * number for number in range(20)]
FORMAT_1 = Path(__file__).with_name("fixtures") / "ledger_format_1"


def monday(week):
    return str((pd.Timestamp("2024-01-01") + pd.Timedelta(weeks=week)).date())


class Corner(Replay):
    """Twenty products at 100 that each sell ten a week. Two weeks of sales are in."""

    def __init__(self, models):
        super().__init__(models)
        self.sales, self.week = [], 0
        self.catalogue()
        self.sell(2)

    def catalogue(self, **columns):
        usual = {"product_id": IDS, "full_price": 100.0, "stock_units": STOCK, "unit_cost": 30, "vendor": "Acme"}
        self.write(products=pd.DataFrame(usual | columns))

    def sell(self, weeks=1, prices=None, units=10):
        for _ in range(weeks):
            for product in IDS:
                is_cut = prices is not None and product in prices
                self.sales.append((product, monday(self.week), *((units, prices[product]) if is_cut else (10, 100.0))))
            self.week += 1
        self.write(sales=pd.DataFrame(self.sales, columns=["product_id", "week", "units_sold", "selling_price"]))

    def plan(self, event_id, week, value="50%", depth=0.3, **terms):
        self.write(events=pd.DataFrame([event(event_id, monday(week), value, depth, **terms)]))
        self.warnings = self.build()
        return self.table("markdown_plan").set_index("product_id").sort_index()

    def plan_all_at(self, depth, event_id, week, **terms):
        self.write(inclusions=pd.DataFrame({"event_id": event_id, "product_id": IDS, "depth": depth}))
        return self.plan(event_id, week, "100%", depth, **terms)

    def publish(self, event_id, replace=False):
        return publish(self.warehouse, event_id, None, replace)

    def withdraw(self, event_id, from_date=None):
        return withdraw(self.warehouse, event_id, None, from_date and date.fromisoformat(from_date))

    def file(self, name):
        return [list(row.values()) for row in read_rows(self.folder / "output" / "exports" / name)]

    def folders(self):
        return sorted(path.name for path in self.folder.glob("output/exports/[!.]*"))

    def spans(self, product):
        spans = self.table("price_calendar").query("product_id == @product").sort_values("from_date")
        return [(str(span.from_date.date()), span.price, span.full_price, span.source) for span in spans.itertuples()]

    @property
    def message(self):
        return self.table("event_summary").message[0]

    @property
    def problems(self):
        return " ".join(self.table("input_problems").message)


@pytest.fixture
def shop(models):
    return Corner(models)


def test_rules_judge_the_price_of_an_event_that_ends_on_the_eve(shop):
    shop.plan_all_at(0.4, "a", 2)
    shop.publish("a")
    shop.write(inclusions=pd.DataFrame(columns=["event_id", "product_id"]))
    assert shop.plan("b", 3, depth=0.3).empty and "by no_price_rises" in shop.message
    assert set(shop.plan("b", 4, depth=0.3).current_price) == {100}

    plan = shop.plan("b", 3, depth=0.3, no_price_rises=False, tax_rate=0.9)
    rises, losses = plan.price > 60, plan.price / 1.9 < 30
    assert set(plan.current_price) == {60} and rises.any()
    assert plan.reason.str.contains("price rise: it costs 60").equals(rises)
    assert f"{rises.sum()} price(s) are a price rise" in shop.message
    assert plan.reason.str.contains("below cost").equals(losses)


def test_prices_below_cost_are_counted(shop):
    plan = shop.plan_all_at(0.75, "a", 2)
    assert plan.reason.str.contains("below cost").all() and "20 price(s) are below cost" in shop.message


def test_an_earlier_event_cannot_make_a_published_one_a_rise(shop):
    later = shop.plan("b", 3)
    shop.publish("b")
    assert not set(shop.plan("a", 2, "30%").index) & set(later.index)


def test_an_inclusion_is_not_rounded_far_below_its_depth(shop):
    shop.catalogue(full_price=28)
    assert shop.plan_all_at(0.3, "a", 2, price_endings="9.99").empty and "p00 (price_endings)" in shop.message


def test_a_size_that_follows_an_override_goes_without_an_ending_that_is_too_far(shop):
    shop.catalogue(full_price=28, style_id="one")
    shop.write(overrides=pd.DataFrame({"product_id": ["p00"], "price": 19.6}))
    assert set(shop.plan("a", 2, "100%", price_endings="9.99").price) == {19.6}


def test_a_catalogue_exported_during_an_event_does_not_make_its_price_last(shop):
    shop.plan_all_at(0.3, "a", 2, weeks=2)
    shop.publish("a")
    shop.sell(1, dict.fromkeys(IDS, 70))
    shop.catalogue(current_price=70)
    assert set(shop.plan_all_at(0.2, "b", 9).current_price) == {100}
    shop.publish("b")
    shop.build()
    assert not (shop.folder / "output" / "exports" / "b" / "woocommerce_restore.csv").exists()
    assert shop.spans("p00") == [
        (monday(0), 100, 100, "sales"),
        (monday(2), 70, 100, "event"),
        (monday(4), 100, 100, "catalogue"),
        (monday(9), 80, 100, "event"),
        (monday(10), 100, 100, "catalogue"),
    ]


@pytest.mark.parametrize("shown", [{"full_price": 90, "current_price": 70}, {"full_price": 70}])
def test_our_own_price_is_never_read_back_as_the_full_price(shop, shown):
    shop.sell(1, dict.fromkeys(IDS, 90))
    shop.sell(1)
    shop.plan_all_at(0.3, "a", 4, weeks=2, prior_price_rule="eu")
    assert shop.file("a/woocommerce_restore.csv")[0] == ["p00", "100.00", "", "", ""]
    shop.publish("a")
    shop.sell(1, dict.fromkeys(IDS, 70))
    shop.catalogue(**shown)
    plan = shop.plan_all_at(0.4, "b", 12, prior_price_rule="eu")
    assert plan[["full_price", "price", "prior_price"]].drop_duplicates().to_numpy().tolist() == [[100, 60, 100]]
    assert "as their full price" in shop.problems


def test_a_restore_file_that_was_never_imported_is_noticed(shop):
    shop.plan_all_at(0.3, "a", 2)
    shop.publish("a")
    shop.sell(3, dict.fromkeys(IDS, 70))
    shop.catalogue(current_price=70)
    assert set(shop.plan_all_at(0.4, "b", 5).current_price) == {70}
    assert "20 product(s), such as p00, still show a price of a" in shop.problems


def test_a_deeper_cut_of_the_shops_own_is_never_raised_by_a_published_plan(shop):
    shop.plan_all_at(0.3, "a", 2)
    shop.publish("a")
    shop.catalogue(current_price=[50] + [100] * 19)
    shop.build()
    assert [row[2] for row in shop.file("a/woocommerce.csv")[:2]] == ["50.00", "70.00"]
    assert "1 product(s), such as p00, cost less than a has published" in shop.problems


def test_the_prior_price_is_a_shelf_price_and_no_coupon(shop):
    days = pd.date_range("2024-01-01", "2024-01-28").strftime("%Y-%m-%d")
    lines = [(product, day, 1, 100) for product in IDS[2:] for day in days for _ in range(2)]
    lines += [("p02", days[9], 1, 50), ("p03", days[-1], 5, 50)]
    lines += [("p00", day, 1, 60 if day == days[12] else 100) for day in days[::3]]
    lines += [("p01", day, 1, 80 if day in days[9:14] else 100) for day in days[::3]]
    shop.write(sales=pd.DataFrame(lines, columns=["product_id", "week", "units_sold", "selling_price"]))
    assert shop.plan_all_at(0.3, "a", 4).prior_price[:4].tolist() == [100, 80, 100, 100]


@pytest.mark.parametrize(("rule", "after_deeper_cut"), [("eu", 70), ("eu_progressive", 100)])
def test_the_prior_price_of_a_reduction_that_goes_on(shop, rule, after_deeper_cut):
    for week, depth, prior in ((2, 0.3, 100), (3, 0.3, 100), (4, 0.5, after_deeper_cut)):
        plan = shop.plan_all_at(depth, "a", week, is_permanent=True, prior_price_rule=rule)
        assert set(plan.prior_price) == {prior} and shop.file("a/woocommerce.csv")[0][1] == f"{prior}.00"
        shop.publish("a")
        shop.sell(1, plan.price)


def test_woocommerce_keeps_todays_sale_until_the_event_and_has_it_back_after(shop):
    shop.catalogue(**{"Sale price": [80] + [None] * 19, "Date sale price ends": ["2024-06-30 23:59:59"] + [None] * 19})
    shop.plan_all_at(0.3, "a", 4)
    assert [row[0] for row in shop.file("a/woocommerce.csv")] == IDS[1:]
    assert shop.file("a/woocommerce_on_start_date.csv") == [
        ["p00", "100.00", "70.00", "2024-01-29 00:00:00", "2024-02-04 23:59:59"]
    ]
    assert shop.file("a/woocommerce_restore.csv") == [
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
def test_decimals_follow_the_currency_and_the_shops_own_prices_stay_exact(shop, settings, full_price, written):
    shop.give(**settings)
    shop.catalogue(full_price=full_price, current_price=full_price)
    shop.write(sales=pd.DataFrame({"product_id": IDS, "week": monday(1), "units_sold": 10}))
    shop.plan_all_at(0.3, "a", 2, prior_price_rule="eu")
    assert shop.file("a/woocommerce.csv")[0][1:3] == written


def test_an_ending_that_the_currency_cannot_have_is_an_error(shop):
    shop.give(currency="JPY")
    with pytest.raises(RuntimeError, match=r"price_endings.*JPY have 0 decimal places"):
        shop.plan("a", 2, price_endings="0.99")


def test_a_week_with_no_sale_is_learnt_at_the_calendars_price(shop):
    shop.plan_all_at(0.3, "a", 2, weeks=2)
    shop.publish("a")
    shop.sell(4, dict.fromkeys(IDS[1:], 70))
    shop.sales = [row for row in shop.sales if row[0] != "p00" or row[1] < monday(2)]
    shop.sell(1)
    shop.build()
    weeks = shop.table("int_sellthrough__training_features").query("product_id == 'p00'").sort_values("week_number")
    assert weeks.depth.tolist() == [0, 0, 0.3, 0.3, 0, 0, 0]


def test_a_permanent_markdown_stays_though_it_has_made_the_product_sell_fast(shop):
    first = shop.plan("a", 2, objective="recovery", holdout_share=0.5)
    shop.publish("a")
    shop.sell(1, first.price, units=200)
    second = shop.plan("a", 3, "75%", objective="recovery", holdout_share=0.5)
    assert second.cover[first.index].max() < 4 and len(second) > len(first) and not shop.warnings
    assert (second.price[first.index] <= first.price).all() and second.arm[first.index].equals(first.arm)
    assert shop.folders() == ["a"] and [row[0] for row in shop.file("a/woocommerce.csv")] == sorted(second.index)
    assert {row[4] for row in shop.file("a/woocommerce.csv")} == {""}
    assert "Published" in shop.publish("a")
    shop.sell(1, second.price)
    shop.build()
    assert shop.table("event_results").groupby("start_date").size().tolist() == [len(first), len(second)]
    assert shop.table("published_plans").set_index("product_id").price.sort_index().equals(second.price.sort_index())


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"value": "20%"}, "a stock value of"),
        ({"depth": 0.1}, "a stock depth of 30.0% against 10.0%"),
        ({"markdown_budget": 10}, "markdown_budget of 10"),
    ],
)
def test_markdowns_that_overshoot_a_target_keep_their_prices_and_say_so(shop, terms, words):
    first = shop.plan("a", 2, is_permanent=True)
    shop.publish("a")
    shop.sell(1, first.price)
    second = shop.plan("a", 3, is_permanent=True, **terms)
    assert second.price[first.index].equals(first.price)
    assert "are not hit" in shop.message and words in shop.message
    assert shop.warnings == ["assert_targets_are_not_overshot"] and "Published" in shop.publish("a")


def test_rules_and_levers_that_change_later_cannot_lift_a_markdown_but_an_override_can(shop):
    shop.plan_all_at(0.35, "a", 2, is_permanent=True)
    shop.publish("a")
    shop.sell(1, dict.fromkeys(IDS, 65))
    shop.write(
        inclusions=pd.DataFrame(columns=["event_id", "product_id"]),
        exclusions=pd.DataFrame({"product_id": ["p19"]}),
        overrides=pd.DataFrame({"product_id": ["p00"], "price": 100}),
    )
    rules = {"min_margin": 0.9, "min_stock_units": 999, "price_endings": "0.99"}
    plan = shop.plan("a", 3, "98%", 0.35, is_permanent=True, **rules)
    assert plan.price.to_dict() == dict.fromkeys(IDS[1:], 65) and "exclusion" in plan.reason["p19"]
    assert shop.file("a/woocommerce.csv")[0] == ["p00", "100.00", "", "", ""]
    shop.publish("a")
    shop.build()
    assert shop.spans("p00")[-2:] == [(monday(2), 65, 100, "event"), (monday(3), 100, 100, "catalogue")]


def test_a_product_that_sold_out_and_is_back_at_full_price_is_free_again(shop):
    shop.plan_all_at(0.3, "a", 2, is_permanent=True)
    shop.publish("a")
    shop.sell(1, dict.fromkeys(IDS, 70))
    shop.sell(1, dict.fromkeys(IDS[1:], 70))
    shop.catalogue(stock_units=[900, *STOCK[1:]])
    shop.write(inclusions=pd.DataFrame(columns=["event_id", "product_id"]))
    assert shop.plan("b", 4, 90_000).price.to_dict() == {"p00": 70}
    assert [price for _, price, *_ in shop.spans("p00")] == [100, 70, 100, 100]


def test_a_run_that_has_not_started_is_replaced_or_withdrawn_and_the_shop_put_right(shop):
    first = shop.plan("a", 4)
    shop.publish("a")
    second = shop.plan("a", 5, "20%")
    with pytest.raises(SellthroughError, match="If the event has moved to 2024-02-05, add --replace"):
        shop.publish("a")
    shop.publish("a", replace=True)
    assert not shop.folders()
    shop.build()
    dropped = set(first.index) - set(second.index)
    assert dropped and {row[0] for row in shop.file("a/woocommerce.csv") if not row[2]} == dropped

    assert "a.withdrawn" in shop.withdraw("a")
    shop.build()
    assert shop.table("published_events").status.sort_values().tolist() == ["replaced", "withdrawn"]
    assert shop.folders() == ["a.withdrawn"] and shop.table("price_calendar").event_id.isna().all()
    assert {row[0] for row in shop.file("a.withdrawn/woocommerce_restore.csv")} == {*first.index, *second.index}


def test_a_run_that_has_started_is_ended_but_never_superseded_or_withdrawn(shop):
    first = shop.plan("a", 2, weeks=3)
    shop.publish("a")
    shop.sell(1, first.price)
    shop.plan("a", 3, weeks=3)
    shop.publish("a", replace=True)
    shop.withdraw("a")
    for from_date, words in ((None, "has started"), ("2024-01-21", "Give --from 2024-01-22 or later")):
        with pytest.raises(SellthroughError, match=words):
            shop.withdraw("a", from_date)
    shop.withdraw("a", monday(3))
    shop.build()
    assert {tuple(row[1:]) for row in shop.file("a.ended/woocommerce_restore.csv")} == {("100.00", "", "", "")}
    assert shop.table("event_results").units_sold.tolist() == [10] * len(first)


def test_the_clock_tells_that_a_run_has_started_when_the_sales_lag(shop, monkeypatch):
    def set_clock(day):
        for module in ("ledger.entry", "ledger.rows", "commands.open_ledger"):
            monkeypatch.setattr(f"sellthrough.{module}.now", lambda: datetime(2024, 1, day, tzinfo=UTC))

    set_clock(15)
    first = shop.plan("a", 2, is_permanent=True)
    shop.publish("a")
    shop.plan("a", 3, "70%", is_permanent=True)
    set_clock(19)
    with pytest.raises(SellthroughError, match="has started since this plan was built"):
        shop.publish("a", replace=True)
    assert (shop.plan("a", 3, "70%", is_permanent=True).price[first.index] <= first.price).all()
    shop.publish("a", replace=True)
    shop.build()
    assert shop.table("published_events").sort_values("version").status.tolist() == ["running", "upcoming"]


@pytest.mark.parametrize("is_warehouse_kept", [True, False])
def test_a_ledger_that_has_shrunk_or_vanished_stops_the_build(shop, is_warehouse_kept):
    shop.plan("a", 2)
    shop.publish("a")
    if is_warehouse_kept:
        shop.build()
        shutil.rmtree(shop.folder / "output")
    shutil.rmtree(shop.folder / "ledger")
    with pytest.raises(SellthroughError, match="lacks 1 of the entries that it had, such as a at"):
        shop.build()
    shop.give(accept_ledger=True)
    shop.build()
    shop.give(accept_ledger=False)
    shop.build()
    assert shop.table("published_events").empty


def test_an_entry_holds_no_path(shop):
    shop.give(input_tables={"products": f"read_parquet('{shop.folder}/products.parquet')"})
    shop.plan("a", 2)
    shop.publish("a")
    text = (shop.folder / "ledger" / "000001.json").read_text()
    assert "read_parquet('products.parquet')" in text and "/" not in text


def test_a_ledger_of_format_1_is_read_whole_and_goes_on(shop):
    """Written by commit 694abd3: `weekly` ran for a week and was then replaced, and `moved` was re-dated."""
    stored = [json.loads(path.read_text())["entry"]["products"] for path in sorted(FORMAT_1.iterdir())]
    prices = [dict(zip(products["product_id"], products["price"], strict=True)) for products in stored]
    shutil.copytree(FORMAT_1, shop.folder / "ledger")
    shop.sell(1, prices[0])
    shop.sell(1, prices[2])
    plan = shop.plan("weekly", 4, objective="recovery")
    runs = shop.table("published_events").sort_values(["event_id", "version"])
    assert runs.status.tolist() == ["replaced", "upcoming", "finished", "finished"]
    results = shop.table("event_results").set_index("product_id").groupby("start_date").price
    assert [run.to_dict() for _, run in results] == [prices[0], prices[2]]
    assert (
        shop.table("published_plans").query("event_id == 'moved'").set_index("product_id").price.to_dict() == prices[3]
    )
    assert not set(plan.index) & set(prices[3])


@pytest.mark.parametrize(("weeks_since", "restored"), [(2, None), (6, "70.00")])
def test_a_markdown_of_the_shops_own_at_an_earlier_events_price_is_not_raised(shop, weeks_since, restored):
    shop.plan_all_at(0.3, "a", 2)
    shop.publish("a")
    shop.sell(1, dict.fromkeys(IDS, 70))
    shop.sell(weeks_since)
    shop.catalogue(current_price=70)
    assert set(shop.plan_all_at(0.4, "b", shop.week).current_price) == {70}
    if restored:
        assert shop.file("b/woocommerce_restore.csv")[0][2] == restored
    else:
        assert "still show a price of a" in shop.problems


def test_a_size_that_is_back_in_stock_joins_its_style_only_within_the_rules(shop):
    styles = {"style_id": [f"s{number // 4}" for number in range(20)], "unit_cost": [55] + [30] * 19}
    shop.catalogue(stock_units=[0, 0, *STOCK[2:]], **styles)
    first = shop.plan_all_at(0.4, "a", 2, is_permanent=True, min_margin=0.2)
    shop.publish("a")
    shop.sell(1, first.price)
    shop.catalogue(**styles)
    shop.write(inclusions=pd.DataFrame(columns=["event_id", "product_id"]))
    plan = shop.plan("a", 3, "98%", 0.4, is_permanent=True, min_margin=0.2)
    assert plan.price.to_dict() == dict.fromkeys(IDS[1:], 60) and "joins" in plan.reason["p01"]
    assert shop.table("left_out_products").reason.tolist() == ["min_margin"]


def test_a_published_prior_price_falls_with_the_shops_own_prices(shop):
    shop.plan_all_at(0.3, "a", 5, prior_price_rule="eu")
    shop.publish("a")
    shop.sell(1, {"p00": 60, "p01": 90})
    shop.sell(1)
    shop.build()
    assert [row[:3] for row in shop.file("a/woocommerce_on_start_date.csv")] == [
        ["p00", "70.00", ""],
        ["p01", "90.00", "70.00"],
    ]
    assert shop.file("a/woocommerce_restore.csv") == [[product, "100.00", "", "", ""] for product in IDS[:2]]
    assert "p01\t100.00 USD\t\t" in (shop.folder / "output/exports/a/google_merchant_restore.tsv").read_text()


def test_the_shops_own_dated_sales_are_neither_made_permanent_nor_overwritten_unnoticed(shop):
    def own_sale(product, start, end):
        is_it = pd.Series(IDS) == product
        dates = {"sale_start_date": monday(start), "sale_end_date": monday(end), "sale_price": 40}
        shop.catalogue(**{name: pd.Series([value] * 20).where(is_it) for name, value in dates.items()})

    own_sale("p19", 4, 5)
    first = shop.plan("a", 2, is_permanent=True)
    assert shop.table("left_out_products").set_index("product_id").reason["p19"] == "own_sale_scheduled"
    shop.publish("a")
    shop.sell(1, first.price)
    own_sale(product := first.index[0], 2, 3)
    assert shop.plan("a", 3, is_permanent=True).price[product] == first.price[product]
    own_sale(product, 5, 6)
    shop.build()
    assert "have a sale scheduled during a" in shop.problems


def test_a_return_and_a_stale_catalogue_do_not_end_a_markdown(shop):
    first = shop.plan("a", 2, is_permanent=True)
    shop.publish("a")
    shop.sell(1, first.price)
    shop.catalogue(current_price=100, stock_units=[units + 1 for units in STOCK])
    assert (shop.plan("a", 3, is_permanent=True).price[first.index] <= first.price).all()


def test_a_run_cannot_end_before_the_one_that_it_takes_over_from(shop):
    first = shop.plan("a", 2, weeks=4)
    shop.publish("a")
    shop.sell(1, first.price)
    assert shop.plan("a", 3, depth=0.5).empty and "lasts longer than this one" in shop.message


def test_a_run_too_short_for_weekly_sales_has_no_results(shop):
    shop.plan("a", 2)
    shop.publish("a")
    shop.withdraw("a", "2024-01-18")
    shop.sell(1)
    shop.build()
    assert shop.table("published_events").status.tolist() == ["too_short"] and shop.table("event_results").empty
