"""Every dbt data test passes on the demo, and fails once the data is damaged in its way."""

import shutil

import duckdb
import pytest
from shops import ROOT

FIRST = "(select min(product_id) from markdown_plan where event_id = '{}' and arm = '{}')"
OPTIMIZED = "event_id = 'winter_sale' and product_id = " + FIRST.format("winter_sale", "optimized")
HELD = "event_id = 'winter_sale' and product_id = " + FIRST.format("winter_sale", "holdout")
RULED = "event_id = 'house_rules' and product_id = " + FIRST.format("house_rules", "optimized")
CARRIED = "update int_sellthrough__evidence_ahead set to_day = to_day + 60"
REVIEWED = (
    "insert into raw_sellthrough__levers (input, is_decision, event_id, plan_stamp, stock_id, is_rejected, new_price) "
    "select 'price_reviews', true, event_id, plan_stamp, product_id, {}, {} "
    "from markdown_plan join int_sellthrough__events using (event_id) where " + OPTIMIZED
)
ALERT = "insert into alerts values ('full_price-1a2b3c', '{}', null, 1, 'It has moved.', false)"
DAMAGE = [
    ("no_alert_stops_the_week", ALERT.format("stop")),
    ("no_alert_holds_or_warns", ALERT.format("hold")),
    ("inputs_have_no_warnings", "insert into input_problems (severity) values ('warning')"),
    ("held_products_keep_their_prices", "update int_sellthrough__catalogue_prices set is_held = true"),
    ("targets_are_hit", "update markdown_plan set stock_units = stock_units * 1.06"),
    ("targets_are_hit", "update markdown_plan set price = price - 0.006 * full_price"),
    ("targets_are_hit", "update markdown_plan set ithax_price = ithax_price + 0.006 * full_price"),
    ("targets_are_hit", "delete from markdown_plan where event_id = 'free_depth'"),
    (
        "group_targets_are_hit",
        "update markdown_plan set product_group = 'coats' where product_group = 'knitwear'",
    ),
    ("events_are_reachable", "insert into unreachable_events values ('too_big', 'It cannot be reached.')"),
    ("demand_curves_never_fall", "update demand_curves set expected_units = 0 where depth = 0.3"),
    ("feasible_cells_are_accurate", "update feasible_region set wape = 0.551"),
    ("feasible_cells_are_accurate", "update feasible_region set observations = 3"),
    ("feasible_cells_are_accurate", "update fold_forecasts set forecast_units = 2 * forecast_units"),
    ("feasible_cells_are_accurate", "update fold_forecasts set expected_units = 1.74 * expected_units"),
    ("moves_stay_in_the_feasible_region", "update feasible_region set is_feasible = false where depth = 0.3"),
    ("moves_stay_in_the_feasible_region", f"update markdown_plan set depth = 0.33 where {OPTIMIZED}"),
    ("ithax_depth_rises_with_cover", f"update markdown_plan set cover = 0, ithax_depth = 0.6 where {HELD}"),
    ("inclusions_are_in", "delete from markdown_plan where product_id = '004023'"),
    ("inclusions_are_in", "update markdown_plan set depth = 0.3 where product_id = '003999'"),
    ("exclusions_are_out", f"update markdown_plan set product_id = '004015' where {OPTIMIZED}"),
    ("exclusions_are_out", "update markdown_plan set product_group = 'swimwear'"),
    ("exited_products_are_out", "update stg_sellthrough__products set exit_date = '2026-12-27'"),
    ("holdouts_are_fairly_drawn", "update int_sellthrough__selection set trial_arm = 'optimized'"),
    ("holdouts_are_fairly_drawn", "update int_sellthrough__selection set is_first_draw = false"),
    ("holdouts_are_fairly_drawn", "update int_sellthrough__events set holdout_share = 1.2 * holdout_share"),
    ("holdouts_are_fairly_drawn", "update int_sellthrough__selection set stock_value = 1 where trial_arm = 'holdout'"),
    ("holdouts_are_fairly_drawn", "update int_sellthrough__selection set product_group = trial_arm"),
    ("holdouts_are_fairly_drawn", f"update markdown_plan set arm = 'optimized' where {HELD}"),
    ("holdout_is_untouched", f"update markdown_plan set depth = depth + 0.1 where {HELD}"),
    ("prices_match_their_depths", f"update markdown_plan set price = price + 0.02 where {OPTIMIZED}"),
    ("group_targets_are_hit", "update markdown_plan set price = price * 1.02 where product_group = 'knitwear'"),
    ("min_margin_holds", f"update markdown_plan set price = 1.4 * unit_cost where {RULED}"),
    ("price_endings_hold", f"update markdown_plan set price = price - 0.1 where {RULED}"),
    ("price_endings_hold", f"update markdown_plan set price = price + 1 where {RULED}"),
    ("no_price_rises_holds", f"update markdown_plan set price = current_price + 0.01 where {RULED}"),
    ("max_depth_step_holds", f"update markdown_plan set price = current_price - 0.46 * full_price where {RULED}"),
    ("no_price_rises_holds", f"{CARRIED}, event_id = 'black_friday', price = 0.5 * price"),
    ("min_weeks_between_changes_holds", "update int_sellthrough__past_prices set price = 1 where source = 'sales'"),
    ("min_weeks_on_sale_holds", "update int_sellthrough__catalogue set launch_date = '2026-12-01'"),
    ("markdowns_stay", f"{CARRIED}, event_id = 'winter_sale'"),
    ("overshoots_are_real", "update event_summary set is_overshot = true where event_id = 'winter_sale'"),
    ("targets_are_not_overshot", "update event_summary set is_overshot = true where event_id = 'winter_sale'"),
    ("the_calendar_follows_its_sources", "delete from price_calendar where event_id is not null"),
    ("the_calendar_follows_its_sources", "update price_calendar set full_price = price"),
    (
        "the_calendar_follows_its_sources",
        "insert into raw_sellthrough__prices (product_id, from_date, price) "
        "select product_id, date '2026-06-03', 1 from stg_sellthrough__products",
    ),
    ("price_endings_hold", f"update markdown_plan set price = 0.99 where {RULED}"),
    ("min_stock_units_holds", "update int_sellthrough__catalogue set stock_units = 49"),
    ("stock_sells_only_where_it_is", f"update markdown_plan set expected_units = stock_units + 1 where {OPTIMIZED}"),
    ("styles_move_together", "update int_sellthrough__event_products set style_id = left(product_id, 5)"),
    ("markdown_budget_holds", "update markdown_plan set expected_units = 1.5 * expected_units"),
    ("published_products_stay_out", "update price_calendar set to_date = null where event_id is not null"),
    ("online_error_matches_offline", "update online_scores set wape = 2 * offline_wape"),
    ("online_error_matches_offline", "update online_scores set bias = 0.5"),
    ("published_prices_were_charged", "update event_results set was_price_charged = false where depth = 0.3"),
    (
        "upload_files_follow_the_plan",
        "alter view int_sellthrough__export_calendar rename to fresh; "
        "create table int_sellthrough__export_calendar as from fresh; "
        f"update markdown_plan set price = price - 1 where {OPTIMIZED}",
    ),
    ("max_depth_holds", "update int_sellthrough__events set max_depth = 0.4 where event_id = 'clearance'"),
    ("min_depth_step_holds", f"update markdown_plan set price = current_price - 0.04 * full_price where {RULED}"),
    ("paths_obey_the_rules", "update int_sellthrough__events set min_depth_step = 0.15"),
    (
        "scope_is_kept",
        "insert into sellthrough__kept_out_products (event_id, product_id) "
        f"select event_id, product_id from markdown_plan where {OPTIMIZED}",
    ),
    ("clearances_spare_new_and_core_lines", "update int_sellthrough__catalogue set launch_date = '2026-12-21'"),
    (
        "clearances_spare_new_and_core_lines",
        "update int_sellthrough__catalogue set is_replenished = true, exit_date = null",
    ),
    (
        "min_margin_holds_in_promotions",
        "insert into stg_sellthrough__promotions (start_day, end_day, depth, on_markdowns) "
        "values (0, 99999, 0.2, 'stacks')",
    ),
    ("paths_add_up", "update int_sellthrough__events set change_cost = 2"),
    (
        "paths_add_up",
        "insert into int_sellthrough__orders (stock_id, day_number, units) select product_id, 0, 5 from markdown_path",
    ),
    (
        "total_sell_through_is_met",
        "insert into sell_through_targets values ('a', null, null, null, 0.8, 0.7, 0, false)",
    ),
    ("max_move_holds", f"update markdown_plan set depth = ithax_depth + 0.11 where {OPTIMIZED}"),
    ("holdout_is_untouched", "delete from markdown_plan where event_id = 'clearance' and arm = 'holdout'"),
    ("reviews_are_followed", REVIEWED.format("true", "null")),
    ("reviews_are_followed", REVIEWED.format("false", "price - 1")),
    (
        "earlier_reviews_hold",
        "insert into int_sellthrough__reviews (event_id, stock_id, is_earlier, decision) "
        f"select event_id, product_id, true, 'rejected' from markdown_plan where {OPTIMIZED}",
    ),
    ("overrides_are_kept", "update markdown_plan set price = 70 where arm = 'override'"),
    ("prior_prices_are_the_lowest", "update markdown_plan set prior_price = current_price"),
    ("paths_obey_the_rules", "update markdown_path set depth = 0.05 where is_last_week"),
    ("paths_obey_the_rules", "update markdown_path set depth = 0.7 + day(week) / 1000 where week > '2026-12-28'"),
    ("prices_match_their_depths", f"insert into markdown_plan from markdown_plan where {OPTIMIZED}"),
]


@pytest.fixture(scope="module")
def warehouse(demo, tmp_path_factory):
    with duckdb.connect(shutil.copy(demo.database, tmp_path_factory.mktemp("damaged"))) as connection:
        yield connection


@pytest.mark.parametrize(("name", "damage"), DAMAGE)
def test_damage_fails_the_test(demo, warehouse, name, damage):
    sql = next((demo.target / "compiled").rglob(f"assert_{name}.sql")).read_text()
    assert not warehouse.sql(sql).fetchall()
    warehouse.begin()
    try:
        warehouse.execute(damage)
        assert warehouse.sql(sql).fetchall()
    finally:
        warehouse.rollback()


def test_no_data_test_lacks_its_damage():
    names = {path.stem.removeprefix("assert_") for path in (ROOT / "tests").rglob("assert_*.sql")}
    assert names == {name for name, _ in DAMAGE}
