"""Events that leave a target empty, or both; max_move; and the frontier."""

import numpy as np
import pandas as pd
import pytest
from corner import IDS, STOCK, monday
from shops import INPUT_WARNINGS, event, read

from benchmarks.replay import Replay
from benchmarks.retailers import LADDER
from sellthrough.demo.simulator import Retailer

RETAILER = Retailer(live=450, weeks=50, seed=4, bought=0.8)
START, PRODUCTS = str(RETAILER.date_of(50)), RETAILER.products()
EDGES = [4, 16, 28, 42, 58, 76]


def open_event(event_id, value=None, depth=None, **terms):
    return event(event_id, START, value, depth, **terms)


EVENTS = [
    open_event("none"),
    open_event("rule", holdout_share=1),
    open_event("value", value="25%"),
    open_event("depth", depth=0.45),
    open_event("budget", objective="profit", markdown_budget=20_000),
    open_event("groups"),
    open_event("far", "40%", 0.3),
    open_event("near", "40%", 0.3, max_move=0.1),
]
GROUPS = pd.DataFrame({"event_id": "groups", "product_group": ["tops", "shoes"]})
GROUPS = GROUPS.assign(stock_value_target=["2%", None], stock_depth_target=[None, 0.25])


@pytest.fixture(scope="module")
def shop(models):
    shop = Replay(models, folds=1, fold_weeks=25)
    shop.write(products=PRODUCTS, sales=RETAILER.sales(), events=pd.DataFrame(EVENTS), group_targets=GROUPS)
    shop.build()
    return shop


def rows(shop, table, event_id):
    return shop.table(table).query("event_id == @event_id")


def value_and_depth(plan):
    value = plan.full_price @ plan.stock_units
    return value, 1 - plan.price @ plan.stock_units / value


def test_with_no_targets_each_product_is_cut_now_later_or_never(shop):
    summary, plan = rows(shop, "event_summary", "none").iloc[0], rows(shop, "markdown_plan", "none")
    assert (summary.status, summary.objective, summary.is_permanent) == ("on_target", "recovery", True)
    assert set(np.sign(plan.depth - plan.ithax_depth)) == {-1, 0, 1} and (plan.price < plan.full_price).all()
    left_out = rows(shop, "left_out_products", "none").set_index("product_id")
    changes = rows(shop, "markdown_path", "none").groupby("product_id").depth.nunique() - 1
    waiting, never = (left_out.index[left_out.reason == reason] for reason in ("waits", "not_worth_a_cut"))
    assert len(waiting) and len(never) and changes[waiting].all() and not changes[never].any()
    assert left_out.explanation[waiting].str.contains("The plan waits|next cut is planned").all()


def test_the_holdout_gets_the_bands_as_written_and_the_optimiser_expects_more_cash(shop):
    plan = rows(shop, "markdown_plan", "rule").query("ithax_held_by.isna()")
    assert len(plan) > 200 and plan.depth.tolist() == LADDER[np.searchsorted(EDGES, plan.cover) - 1].tolist()
    cash = shop.table("event_summary").set_index("event_id").expected_cash
    assert cash["none"] > max(cash["value"], cash["depth"]) and cash["none"] > 1.03 * cash["rule"]


def test_the_one_target_is_held_while_products_go_on_and_off_sale(shop):
    whole = PRODUCTS.full_price @ PRODUCTS.stock_units
    by_value, by_depth = (rows(shop, "markdown_plan", name) for name in ("value", "depth"))
    assert value_and_depth(by_value)[0] == pytest.approx(0.25 * whole, rel=0.0101)
    assert value_and_depth(by_depth)[1] == pytest.approx(0.45, abs=0.005)
    assert (by_value.ithax_depth == 0).any()
    assert len(by_depth) < 0.6 * (rows(shop, "int_sellthrough__selection", "depth").ithax_depth > 0).sum()


def test_a_budget_and_the_targets_of_groups_hold_with_no_others(shop):
    plan = rows(shop, "markdown_plan", "budget")
    assert 19_500 < (plan.full_price - plan.price) @ plan.expected_units <= 20_000
    plan, whole = rows(shop, "markdown_plan", "groups"), PRODUCTS.full_price @ PRODUCTS.stock_units
    assert value_and_depth(plan.query("product_group == 'tops'"))[0] == pytest.approx(0.02 * whole, rel=0.05)
    assert value_and_depth(plan.query("product_group == 'shoes'"))[1] == pytest.approx(0.25, abs=0.005)


def test_max_move_binds_and_the_message_says_when_slow_stock_is_cleared_less(shop):
    far, near = (rows(shop, "markdown_plan", name) for name in ("far", "near"))
    assert (far.depth - far.ithax_depth).abs().max() > 0.25 > 0.101 > (near.depth - near.ithax_depth).abs().max()
    assert near.held_by.str.contains("max_move").any()
    assert "if they were priced by cover alone" in rows(shop, "event_summary", "far").message.iloc[0]


def test_the_seasons_weeks_add_up_the_paths(shop):
    season, paths = rows(shop, "season_outlook", "none").sort_values("week"), rows(shop, "markdown_path", "none")
    plan, idle = (season[season.scenario == name] for name in ("plan", "no_further_cut"))
    too_new = rows(shop, "left_out_products", "none").query("reason in ('too_new', 'not_launched')").product_id
    stock = PRODUCTS[PRODUCTS.product_id.isin([*paths.product_id, *too_new])].stock_units.sum()
    total = rows(shop, "season_summary", "none").query("scenario == 'plan' and product_group.isna()")
    assert plan.stock_left.tolist() == pytest.approx((stock - plan.units.cumsum()).tolist())
    assert plan.stock_left.iloc[-1] == pytest.approx(total.leftover_units.item())
    assert idle.stock_left.iloc[-1] > plan.stock_left.iloc[-1]


def test_a_build_at_a_point_of_the_frontier_gives_what_the_point_says(shop, request):
    request.addfinalizer(lambda: shop.write(events=pd.DataFrame(EVENTS), group_targets=GROUPS))
    points = rows(shop, "event_frontier", "far").query("not is_plan").sort_values(["stock_value", "stock_depth"])
    assert len(points) >= 15
    for point in points[1::7].itertuples():
        shop.write(
            events=pd.DataFrame([open_event("far", point.stock_value, point.stock_depth)]), group_targets=GROUPS[:0]
        )
        built = shop.table("event_outlook").set_index("scenario").loc["plan"]
        for name in ("expected_units", "expected_revenue", "expected_profit", "sell_through", "shop_profit"):
            assert built[name] == pytest.approx(getattr(point, name), rel=0.03)


def test_with_no_model_the_cover_rule_prices_everything_and_dead_stock_goes_deepest(corner):
    corner.sales = [row for row in corner.sales if row[0] != "p19"]
    corner.sell(0)
    plan = corner.plan("a", 2, None, None)
    assert plan.depth.tolist() == [*LADDER[np.searchsorted(EDGES, np.array(STOCK[:19]) / 10) - 1], 0.6]
    assert "All prices are set by cover alone" in corner.message and "no recent sales" in plan.reason["p19"]
    assert corner.table("event_summary").objective[0] == "profit"


def test_an_events_exit_date_and_salvage_serve_the_products_that_have_none(corner):
    corner.catalogue(exit_date=[monday(5)] + [None] * 19, salvage_value=[0] + [None] * 19)
    assert corner.plan("a", 2, None, None).index.tolist() == ["p00"] and "has no exit date" in corner.message
    corner.plan("a", 2, None, None, exit_date=monday(9), salvage_share="10%")
    assert corner.table("markdown_path").product_id.nunique() == 20
    products = corner.table("int_sellthrough__event_products").set_index("product_id").loc[["p00", "p01"]]
    assert products.weeks_to_exit.tolist() == [4, 8] and products.salvage_value.tolist() == [0, 10]


def test_an_open_event_runs_on_and_its_arms_are_compared_on_sale_or_not(corner):
    corner.catalogue(stock_units=[30] * 4 + STOCK[4:])
    for week in (2, 3):
        plan = corner.plan("a", week, None, None, exit_date=monday(9), holdout_share=0.5)
        corner.publish("a")
        corner.sell(1, plan.price.to_dict(), units=12)
    assert set(IDS[10:]) <= set(plan.index) <= set(IDS[4:])
    corner.plan("a", 4, None, None, exit_date=monday(9), holdout_share=0.5)
    uplift = corner.table("event_uplift")
    assert uplift[["scope", "arm", "versus", "arm_items", "versus_items", "runs"]].to_numpy().tolist() == [
        ["catalogue", "optimized", "holdout", 10, 10, 2]
    ]
    assert len(corner.table("int_sellthrough__drawn_prices")) == 20


def test_a_plan_that_cuts_nothing_yet_can_be_published(corner):
    corner.catalogue(stock_units=30)
    assert corner.plan("a", 2, None, None).empty and "Nothing goes on sale" in corner.message
    assert "Published" in corner.publish("a") and corner.build() == [INPUT_WARNINGS]


def test_the_cover_rule_spares_new_arrivals_and_markdowns_that_are_deep_enough(corner):
    corner.sales = [row for row in corner.sales if row[0] not in ("p01", "p02")]
    corner.sell(0)
    launches, groups = [None, "2024-01-14"] + [None] * 18, ["a", "b"] + ["a"] * 18
    corner.catalogue(current_price=[65] + [100] * 19, launch_date=launches, product_group=groups)
    plan = corner.plan("a", 2, None, None)
    assert plan.index.tolist() == IDS[2:] and "give it a launch_date" in plan.reason["p02"]
    assert "1 product has no sale on record" in corner.message


def test_a_markdown_that_ends_on_the_eve_is_made_again(corner):
    first = corner.plan("a", 2, None, None)
    corner.publish("a")
    corner.sell(1, first.price.to_dict(), units=12)
    assert (corner.plan("a", 3, None, None).price.reindex(IDS) <= first.price).all()


def test_rows_of_no_sales_do_not_launch_a_product(corner):
    corner.sales = [(product, week, units * (product != "p00"), price) for product, week, units, price in corner.sales]
    corner.sell(0)
    corner.catalogue(launch_date=[monday(6)] + [None] * 19)
    assert corner.plan("a", 2, None, None).index.tolist() == IDS[1:]


def test_an_override_is_for_one_run(corner):
    corner.write(overrides=pd.DataFrame({"product_id": ["p19"], "price": [90]}))
    first = corner.plan("a", 2, None, None, exit_date=monday(9), holdout_share=0)
    corner.publish("a")
    corner.sell(1, first.price.to_dict())
    corner.write(overrides=pd.DataFrame({"product_id": ["p19"], "price": [90]})[:0])
    assert corner.plan("a", 3, None, None, exit_date=monday(9), holdout_share=0).arm["p19"] == "optimized"


def test_a_budget_goes_to_the_worst_sellers_and_is_named_for_the_rest(corner):
    assert corner.plan("a", 2, None, None, markdown_budget=900).index.tolist() == ["p18", "p19"]
    assert corner.table("left_out_products").explanation.str.contains("given the markdown budget").all()


def test_the_arms_outlast_a_week_with_no_cut(corner):
    def holdout(week, stock):
        corner.catalogue(stock_units=stock)
        corner.plan("a", week, None, None, exit_date=monday(9), holdout_share=0.3)
        return set(corner.table("int_sellthrough__selection").query("assignment == 'holdout'").product_id)

    first = holdout(2, 30)
    corner.publish("a")
    corner.sell(1)
    corner.give(accept_alerts="all")  # every product has many times its stock
    assert len(first) == 6 and holdout(3, STOCK[::-1]) == first


def test_a_target_under_an_unknown_header_is_not_taken_for_no_target(tmp_path):
    (tmp_path / "events.csv").write_text("event_id,start_date,Zielwert\na,2030-01-07,5000\n")
    assert read(tmp_path, "events")[1].severity.tolist() == ["error"]
    (tmp_path / "events.csv").write_text("event_id,start_date\na,2030-01-07\n")
    assert read(tmp_path, "events")[1].empty
