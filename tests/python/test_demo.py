import json
import shutil

import numpy as np
import pandas as pd
import pytest
from shops import Shop

from sellthrough.demo.retailer import demo_retailer
from sellthrough.demo.simulator import GROUPS


def test_every_demo_event_is_planned_tightly(demo):
    summary = demo.table("event_summary").query("status != 'past'")
    assert len(summary) >= 4 and set(summary.status) == {"on_target"}
    assert summary.f1.max() < 0.001
    assert summary.query("keep_stock_depth and count_products >= 200").f2.max() < 0.0005


def test_the_first_event_keeps_near_ithax_and_its_reasons_give_figures(demo):
    plan = demo.table("markdown_plan").query("event_id == 'winter_sale'")
    assert (plan.depth - plan.ithax_depth).abs().max() < 0.101 and (plan.price >= plan.unit_cost).all()
    row = plan.query("depth > ithax_depth and expected_units > 20").iloc[0]
    other = demo.table("demand_curves").query("event_id == 'winter_sale' and product_id == @row.product_id")
    other = other.set_index("depth").expected_units[row.ithax_depth]
    figures = f"{row.depth:.0%} off sells about {row.expected_units:,.0f} units, against {other:,.0f}"
    assert f"{figures} at {row.ithax_depth:.0%} off. It would leave" in row.reason


def test_every_event_has_a_frontier_with_its_own_point(demo):
    points = demo.table("event_frontier").drop(columns="season_cash").dropna().groupby("event_id").is_plan
    assert len(points) == 6 and points.size().min() >= 16 and (points.sum() == 1).all()


def test_the_model_beats_last_weeks_sales_in_every_fold(demo):
    scores = demo.table("fold_scores")
    assert len(scores) == 10 and (scores.wape < scores.naive_wape).all()


def test_without_the_depth_target_each_product_takes_its_best_feasible_depth(demo):
    options = demo.query("""
        select product_id, plan.expected_profit,
            max(curves.expected_units * (full_price * (1 - curves.depth) - unit_cost)) as best
        from markdown_plan as plan
        join demand_curves as curves using (event_id, product_id)
        join feasible_region as region on region.product_group = plan.product_group and region.depth = curves.depth
        where event_id = 'free_depth' and arm = 'optimized' and (is_feasible or curves.depth = ithax_depth)
            and full_price * (1 - curves.depth) <= current_price + 0.005
        group by all
    """)
    assert len(options) > 100 and (options.expected_profit - options.best).abs().max() < 1e-6


def test_every_product_is_either_on_sale_or_has_a_reason_not_to_be(demo):
    counts = demo.query("""
        select count(*) as listed, count(distinct product_id) as products
        from (from markdown_plan union all by name select event_id, product_id from left_out_products)
        group by event_id
    """)
    assert set(counts.listed) == set(counts.products) == {len(demo.table("stg_sellthrough__products"))}


def test_every_output_column_is_described(demo):
    nodes = json.loads((demo.target / "manifest.json").read_text())["nodes"].values()
    marts = [node for node in nodes if node["path"].startswith("marts/") and node["resource_type"] == "model"]
    assert marts and all(node["contract"]["enforced"] and node["description"] for node in marts)
    assert all(column["description"] for node in marts for column in node["columns"].values())


def test_the_ranges_of_units_hold_four_times_in_five_out_of_sample(demo):
    assert 0.77 < demo.table("range_coverage").set_index("quantity").coverage["product_units"] < 0.83


def test_the_outlook_adds_up_the_plan_and_beats_ithax_on_profit(demo):
    outlook = demo.table("event_outlook").set_index(["event_id", "scenario"])
    plan, expected = demo.table("markdown_plan").query("event_id == 'cold_weather'"), outlook.loc["cold_weather"]
    assert expected.expected_revenue["plan"] == pytest.approx((plan.price * plan.expected_units).sum())
    assert expected.sell_through["plan"] == pytest.approx(plan.expected_units.sum() / plan.stock_units.sum())
    assert expected.expected_profit["plan"] > expected.expected_profit["ithax"]
    assert expected.expected_units["ithax"] > expected.expected_units["no_markdown"]
    assert (outlook.profit_low < outlook.expected_profit).all() and (
        outlook.expected_profit < outlook.profit_high
    ).all()


def test_elasticities_by_group_are_near_the_simulators(demo):
    found = demo.table("price_response").query("depth == 0.3").set_index("product_group").elasticity
    assert found.to_dict() == pytest.approx({name: -group[3] for name, group in GROUPS.items()}, rel=0.15)


def test_forecasts_weeks_ahead_follow_the_season(demo):
    scores = demo.table("horizon_scores").set_index("weeks_ahead")
    assert (scores.wape < scores.naive_wape).all() and scores.bias[:13].abs().max() < 0.1


def test_the_demo_builds_with_no_warning_and_its_docs_generate(demo, tmp_path):
    log = (demo.folder / "built").read_text()
    assert "WARN=0 ERROR=0 SKIP=0" in log
    # dbt only warns of a test that refers to no model, and then leaves the test out.
    assert "[WARNING]" not in log
    copy = Shop(tmp_path, is_demo=True)
    shutil.copy(demo.database, copy.database)
    copy.dbt("docs", "generate")
    assert "model.sellthrough.markdown_plan" in json.loads((copy.target / "catalog.json").read_text())["nodes"]
    assert len(json.loads((copy.target / "manifest.json").read_text())["exposures"]) == 2


def test_no_price_of_the_demo_is_a_rise(demo):
    assert demo.query("from markdown_plan where price > current_price").empty


def test_every_test_that_guards_the_plan_comes_before_the_upload_files(demo):
    manifest = json.loads((demo.target / "manifest.json").read_text())
    before, waiting = set(), ["model.sellthrough.sellthrough__plan_checksum"]
    while waiting:
        parents = set(manifest["parent_map"][waiting.pop()]) - before
        before |= parents
        waiting += parents
    tests = [node for node in manifest["nodes"].values() if node["resource_type"] == "test"]
    tests = [test for test in tests if "test_metadata" not in test]  # those test a grain
    late = [test for test in tests if not before.issuperset(test["depends_on"]["nodes"])]
    assert [test["name"] for test in late if test["config"]["severity"] != "warn"] == ["assert_events_are_reachable"]


def test_every_model_states_its_grain_and_every_mart_tests_it(models):
    tables = {name: node for name, node in models.items() if node["resource_type"] == "model"}
    assert not [name for name, node in tables.items() if "ne row" not in node["description"]]
    unique = [node for node in models.values() if node.get("test_metadata", {}).get("name", "").startswith("unique")]
    marts = {node["unique_id"] for node in tables.values() if "marts" in node["fqn"]}
    assert len(marts) > 30 and marts == {node["attached_node"] for node in unique}


def ancestors(models, name):
    found, waiting = set(), [name]
    while waiting:
        parents = {parent.split(".")[-1] for parent in models[waiting.pop()]["depends_on"]["nodes"]} & models.keys()
        waiting += parents - found
        found |= parents
    return found


def test_a_replan_rebuilds_every_table_that_follows_from_the_levers_and_rests_on_a_finished_history(models):
    tables = {name for name, node in models.items() if node["config"]["materialized"] == "table"}
    replanned = {name for name in tables if "replan" in models[name]["tags"]}
    follows = {name for name in tables if "raw_sellthrough__levers" in ancestors(models, name)}
    history = ancestors(models, "sellthrough__history_check")
    assert "markdown_plan" in follows and follows <= replanned
    assert tables - replanned <= history and not follows & history


def test_analysts_have_the_stock_and_the_weekly_sales(demo):
    retailer = demo_retailer()
    products, sales = retailer.products().set_index("product_id"), retailer.sales()
    stock, weeks = (pd.read_parquet(demo.output / f"{name}.parquet") for name in ("stock_position", "weekly_sales"))
    last = sales[sales.week == sales.week.max()].set_index("product_id").query("units_sold > 0")
    stock = stock.set_index("product_id").sort_index()
    assert np.allclose(stock.stock_value, products.full_price * products.stock_units)
    plenty = last.query("units_sold >= 20").join(products.full_price)
    at_full_price = plenty.units_sold * (plenty.selling_price / plenty.full_price) ** 2
    assert np.allclose(stock.cover[plenty.index], products.stock_units[plenty.index] / at_full_price, rtol=1e-3)
    assert np.allclose(stock.current_price[last.index], last.selling_price)
    assert (len(weeks), weeks.units_sold.sum()) == (len(sales), sales.units_sold.sum())
    assert str(weeks.week.max()) == str(sales.week.max().date())
