import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.loop import run_rounds
from benchmarks.replay import Replay
from benchmarks.trials import run_trials
from sellthrough.demo.retailer import demo_retailer
from sellthrough.results.uplift import compare, measure_uplift


def test_with_no_effect_one_test_in_twenty_is_significant():
    found = run_trials(400, 0.15, 0, 1000)
    # Three standard errors of 1,000 trials.
    assert found[["means significant", "Mann-Whitney significant"]].tolist() == pytest.approx([0.05, 0.05], abs=0.021)


def test_intervals_cover_a_known_effect():
    found = run_trials(400, 0.15, 0.1, 1000)
    assert found[["means' interval covers", "medians' interval covers"]].tolist() == pytest.approx(
        [0.95, 0.95], abs=0.021
    )


def test_the_detectable_uplift_is_detected_about_four_times_in_five():
    assert 0.7 < run_trials(2000, 0.2, None, 300)["means significant"] < 0.9


def test_a_handful_of_products_is_too_few_to_tell():
    table = np.arange(40.0).reshape(20, 2)
    assert compare(table, table[:5], 0) == {"arm_items": 20, "versus_items": 5, "verdict": "too few products to tell"}


def test_styles_are_compared_whole_and_requests_not_at_all():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"event_id": "a", "stock_id": range(90), "item_id": np.arange(90) // 2, "catalogue_arm": None})
    rows["trial_arm"] = np.repeat(["optimized", "holdout", None], [50, 30, 10])
    rows[["profit", "ithax_profit", "profit_before"]] = rng.lognormal(size=(90, 3))
    styles = rows.groupby("item_id").profit.sum()
    found = measure_uplift(rows.assign(start_date="2027-01-04", is_open=False), 0).iloc[0]
    assert (found.arm_items, found.versus_items) == (25, 15)
    assert found.mann_whitney_p == pytest.approx(stats.mannwhitneyu(styles[:25], styles[25:40]).pvalue)
    assert found.uplift_of_medians == pytest.approx(styles[:25].median() / styles[25:40].median() - 1)


def test_the_demos_finished_event_is_measured_from_its_sales(demo):
    results, retailer = demo.table("event_results").set_index("product_id"), demo_retailer()
    sold = retailer.sales().query("'2026-11-16' <= week < '2026-11-23'").set_index("product_id").reindex(results.index)
    profit = (sold.units_sold * (sold.selling_price - retailer.unit_cost[results.index.astype(int)])).fillna(0)
    assert np.allclose(results.profit, profit) and (results.units_sold == 0).any()
    assert results.was_price_charged.dropna().all()
    assert results.catalogue_arm.value_counts(normalize=True)["manual"] == pytest.approx(0.2, abs=0.005)
    assert results.query("catalogue_arm == 'manual'").price.isna().all()
    uplift = demo.table("event_uplift")
    assert uplift[["arm", "versus"]].to_numpy().tolist() == [
        ["holdout", "manual"],
        ["optimized", "holdout"],
        ["optimized", "manual"],
    ]
    assert uplift.kruskal_p.notna().all()


def test_a_manual_share_scales_the_targets_and_exploration_keeps_them(demo):
    summary = demo.table("event_summary").set_index("event_id")
    assert summary.manual_stock_value["free_depth"] == pytest.approx(summary.stock_value_target["free_depth"] / 4)
    arms = demo.table("markdown_plan").query("event_id == 'first_ever_sale'").arm
    assert 0.03 < (arms == "exploration").mean() < 0.08 and summary.f2["first_ever_sale"] < 0.005


def test_a_new_shop_goes_from_cold_start_to_optimised_prices(models):
    rounds = run_rounds(Replay(models, fold_weeks=2, folds=3), 3, live=1000)
    assert rounds.optimized.iloc[0] == rounds["feasible cells"].iloc[0] == 0
    assert rounds["feasible cells"].is_monotonic_increasing and rounds.moved.iloc[-1] > 20
    assert rounds.verdict.iloc[:2].notna().all()
