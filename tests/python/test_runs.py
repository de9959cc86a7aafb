"""An event's runs: markdowns that stay, replacing and withdrawing, and the ledger's memory."""

import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from corner import IDS, STOCK, monday

from sellthrough.builds.warehouse import open_warehouse
from sellthrough.common.errors import SellthroughError

FORMAT_1 = Path(__file__).with_name("fixtures") / "ledger_format_1"


def test_a_permanent_markdown_stays_though_it_has_made_the_product_sell_fast(corner):
    first = corner.plan("a", 2, objective="recovery", holdout_share=0.5)
    corner.publish("a")
    corner.sell(1, first.price, units=300)
    corner.give(accept_alerts="all")  # no shop's week is eleven times its last
    second = corner.plan("a", 3, "75%", objective="recovery", holdout_share=0.5)
    assert second.cover[first.index].max() < 4 and len(second) > len(first) and not corner.warnings
    assert (second.price[first.index] <= first.price).all() and second.arm[first.index].equals(first.arm)
    assert corner.folders() == ["a"] and [row[0] for row in corner.file("a/woocommerce.csv")] == sorted(second.index)
    assert {row[4] for row in corner.file("a/woocommerce.csv")} == {"2099-12-31 23:59:59"}
    assert "Published" in corner.publish("a")
    corner.sell(1, second.price)
    corner.build()
    assert corner.table("event_results").groupby("start_date").size().tolist() == [len(first), len(second)]
    assert corner.table("published_plans").set_index("product_id").price.sort_index().equals(second.price.sort_index())


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"value": "20%"}, "a stock value of"),
        ({"depth": 0.1}, "a stock depth of 30.0% against 10.0%"),
        ({"markdown_budget": 10}, "markdown_budget of 10"),
    ],
)
def test_markdowns_that_overshoot_a_target_keep_their_prices_and_say_so(corner, terms, words):
    first = corner.plan("a", 2, is_permanent=True)
    corner.publish("a")
    corner.sell(1, first.price)
    second = corner.plan("a", 3, is_permanent=True, **terms)
    assert second.price[first.index].equals(first.price)
    assert "are not hit" in corner.message and words in corner.message
    assert corner.warnings == ["assert_targets_are_not_overshot"] and "Published" in corner.publish("a")


def test_rules_and_levers_that_change_later_cannot_lift_a_markdown_but_an_override_can(corner):
    corner.plan_all_at(0.35, "a", 2, is_permanent=True)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 65))
    corner.write(
        inclusions=pd.DataFrame(columns=["event_id", "product_id"]),
        exclusions=pd.DataFrame({"product_id": ["p19"]}),
        overrides=pd.DataFrame({"product_id": ["p00"], "price": 100}),
    )
    rules = {"min_margin": 0.9, "min_stock_units": 999, "price_endings": "0.99"}
    plan = corner.plan("a", 3, "98%", 0.35, is_permanent=True, **rules)
    assert plan.price.to_dict() == dict.fromkeys(IDS[1:], 65) and "exclusion" in plan.reason["p19"]
    assert corner.file("a/woocommerce.csv")[0] == ["p00", "100.00", "", "", ""]
    corner.publish("a")
    corner.build()
    assert corner.spans("p00")[-2:] == [(monday(2), 65, 100, "event"), (monday(3), 100, 100, "catalogue")]


def test_a_product_that_sold_out_and_is_back_at_full_price_is_free_again(corner):
    corner.plan_all_at(0.3, "a", 2, is_permanent=True)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70))
    corner.sell(1, dict.fromkeys(IDS[1:], 70))
    corner.catalogue(stock_units=[900, *STOCK[1:]])
    corner.give(accept_alerts="all")  # the delivery would be held
    corner.write(inclusions=pd.DataFrame(columns=["event_id", "product_id"]))
    assert corner.plan("b", 4, 90_000).price.to_dict() == {"p00": 70}
    assert [price for _, price, *_ in corner.spans("p00")] == [100, 70, 100, 100]


def test_a_run_that_has_not_started_is_replaced_or_withdrawn_and_the_shop_put_right(corner):
    first = corner.plan("a", 4)
    corner.publish("a")
    second = corner.plan("a", 5, "20%")
    with pytest.raises(SellthroughError, match="If the event has moved to 2024-02-05, add --replace"):
        corner.publish("a")
    corner.publish("a", replace=True)
    assert not corner.folders()
    corner.build()
    dropped = set(first.index) - set(second.index)
    assert dropped and {row[0] for row in corner.file("a/woocommerce.csv") if not row[2]} == dropped

    assert "a.withdrawn" in corner.withdraw("a")
    corner.build()
    assert corner.table("published_events").status.sort_values().tolist() == ["replaced", "withdrawn"]
    assert corner.folders() == ["a.withdrawn"] and corner.table("price_calendar").event_id.isna().all()
    assert {row[0] for row in corner.file("a.withdrawn/woocommerce_restore.csv")} == {*first.index, *second.index}


def test_a_run_that_has_started_is_ended_but_never_superseded_or_withdrawn(corner):
    first = corner.plan("a", 2, weeks=3)
    corner.publish("a")
    corner.sell(1, first.price)
    corner.plan("a", 3, weeks=3)
    corner.publish("a", replace=True)
    corner.withdraw("a")
    for from_date, words in ((None, "has started"), ("2024-01-21", "Give --from 2024-01-22 or later")):
        with pytest.raises(SellthroughError, match=words):
            corner.withdraw("a", from_date)
    corner.withdraw("a", monday(3))
    corner.build()
    assert {tuple(row[1:]) for row in corner.file("a.ended/woocommerce_restore.csv")} == {("100.00", "", "", "")}
    assert corner.table("event_results").units_sold.tolist() == [10] * len(first)


def test_the_clock_tells_that_a_run_has_started_when_the_sales_lag(corner, monkeypatch):
    def set_clock(day):
        for module in ("ledger.entry", "ledger.rows", "commands.open_ledger"):
            monkeypatch.setattr(f"sellthrough.{module}.now", lambda: datetime(2024, 1, day, tzinfo=UTC))

    set_clock(15)
    first = corner.plan("a", 2, is_permanent=True)
    corner.publish("a")
    corner.plan("a", 3, "70%", is_permanent=True)
    set_clock(19)
    with pytest.raises(SellthroughError, match="has started since this plan was built"):
        corner.publish("a", replace=True)
    assert (corner.plan("a", 3, "70%", is_permanent=True).price[first.index] <= first.price).all()
    corner.publish("a", replace=True)
    corner.build()
    assert corner.table("published_events").sort_values("version").status.tolist() == ["running", "upcoming"]


@pytest.mark.parametrize("is_warehouse_kept", [True, False])
def test_a_ledger_that_has_shrunk_or_vanished_stops_the_build(corner, is_warehouse_kept):
    corner.plan("a", 2)
    corner.publish("a")
    if is_warehouse_kept:
        corner.build()
        shutil.rmtree(corner.folder / "output")
    shutil.rmtree(corner.folder / "ledger")
    with pytest.raises(SellthroughError, match="lacks 1 of the entries that it had, such as a at"):
        corner.build()
    corner.give(accept_ledger=True)
    corner.build()
    corner.give(accept_ledger=False)
    corner.build()
    assert corner.table("published_events").empty


def test_an_entry_holds_no_path(corner):
    corner.give(input_tables={"products": f"read_parquet('{corner.folder}/products.parquet')"})
    corner.plan("a", 2)
    corner.publish("a")
    text = (corner.folder / "ledger" / "000001.json").read_text()
    assert "read_parquet('products.parquet')" in text and "/" not in text


def test_a_ledger_of_format_1_is_read_whole_and_goes_on(corner):
    """Written by commit 694abd3: `weekly` ran for a week and was then replaced, and `moved` was re-dated."""
    stored = [json.loads(path.read_text())["entry"]["products"] for path in sorted(FORMAT_1.iterdir())]
    prices = [dict(zip(products["product_id"], products["price"], strict=True)) for products in stored]
    shutil.copytree(FORMAT_1, corner.folder / "ledger")
    corner.sell(1, prices[0])
    corner.sell(1, prices[2])
    plan = corner.plan("weekly", 4, objective="recovery")
    runs = corner.table("published_events").sort_values(["event_id", "version"])
    assert runs.status.tolist() == ["replaced", "upcoming", "finished", "finished"]
    results = corner.table("event_results").set_index("product_id").groupby("start_date").price
    assert [run.to_dict() for _, run in results] == [prices[0], prices[2]]
    assert (
        corner.table("published_plans").query("event_id == 'moved'").set_index("product_id").price.to_dict()
        == prices[3]
    )
    assert not set(plan.index) & set(prices[3])


def test_the_commands_know_a_warehouse_of_release_0_1_and_ask_for_a_build(tmp_path):
    stored = json.loads((FORMAT_1 / "000001.json").read_text())["entry"]["settings"]
    stored |= {"input_dir": "inputs", "output_dir": "output", "ledger_dir": "ledger"}
    with duckdb.connect(tmp_path / "old.duckdb") as connection:
        connection.execute("create table sellthrough__settings as select ? as settings", [json.dumps(stored)])
        connection.execute("create table sellthrough__plan_sources as select 1")
    with open_warehouse(tmp_path / "old.duckdb", "main") as warehouse:
        assert warehouse.settings().cover_weeks == 1 and warehouse.doubt() == "An earlier Sellthrough built this plan."


def test_a_size_that_is_back_in_stock_joins_its_style_only_within_the_rules(corner):
    styles = {"style_id": [f"s{number // 4}" for number in range(20)], "unit_cost": [55] + [30] * 19}
    corner.catalogue(stock_units=[0, 0, *STOCK[2:]], **styles)
    first = corner.plan_all_at(0.4, "a", 2, is_permanent=True, min_margin=0.2)
    corner.publish("a")
    corner.sell(1, first.price)
    corner.catalogue(**styles)
    corner.write(inclusions=pd.DataFrame(columns=["event_id", "product_id"]))
    plan = corner.plan("a", 3, "98%", 0.4, is_permanent=True, min_margin=0.2)
    assert plan.price.to_dict() == dict.fromkeys(IDS[1:], 60) and "joins" in plan.reason["p01"]
    assert corner.table("left_out_products").reason.tolist() == ["min_margin"]


def test_a_return_and_a_stale_catalogue_do_not_end_a_markdown(corner):
    first = corner.plan("a", 2, is_permanent=True)
    corner.publish("a")
    corner.sell(1, first.price)
    corner.catalogue(current_price=100, stock_units=[units + 1 for units in STOCK])
    assert (corner.plan("a", 3, is_permanent=True).price[first.index] <= first.price).all()


def test_a_run_cannot_end_before_the_one_that_it_takes_over_from(corner):
    first = corner.plan("a", 2, weeks=4)
    corner.publish("a")
    corner.sell(1, first.price)
    assert corner.plan("a", 3, depth=0.5).empty and "lasts longer than this one" in corner.message


def test_a_run_too_short_for_weekly_sales_has_no_results(corner):
    corner.plan("a", 2)
    corner.publish("a")
    corner.withdraw("a", "2024-01-18")
    corner.sell(1)
    corner.build()
    assert corner.table("published_events").status.tolist() == ["too_short"] and corner.table("event_results").empty


@pytest.mark.parametrize(("start", "from_date"), [(2, monday(3)), (2, monday(4)), (4, None)])
def test_withdrawing_an_earlier_weeks_run_leaves_the_history_as_it_is(corner, start, from_date):
    def history():
        names = ("recorded_changes", "catalogue_prices", "run_evidence", "past_prices")
        tables = [corner.table(f"int_sellthrough__{name}") for name in names]
        return [table.sort_values(list(table), ignore_index=True) for table in tables]

    corner.catalogue(sale_price=85.0)
    corner.plan_all_at(0.3, "a", start, is_permanent=True)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70 if start == 2 else 85))
    corner.catalogue(sale_price=float("nan"))
    corner.write(prices=pd.DataFrame({"product_id": "p00", "from_date": [monday(0), monday(9)], "price": [85, 70]}))
    corner.build()
    before, noted = history(), corner.table("sellthrough__history_copies")
    corner.withdraw("a", from_date)
    corner.build()
    assert all(map(pd.DataFrame.equals, before, history()))
    assert corner.table("sellthrough__history_copies").versions.equals(noted.versions)
