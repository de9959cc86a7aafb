from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.loop import run_rounds
from benchmarks.replay import Replay
from benchmarks.trial_shop import open_shop
from benchmarks.trials import events_needed, run_trials, score_shop
from sellthrough.demo.retailer import demo_retailer
from sellthrough.demo.simulator import Retailer
from sellthrough.results.comparisons import comparisons
from sellthrough.results.effect import estimate_effect
from sellthrough.results.outcomes import outcomes_of
from sellthrough.results.programme import _pooled_error, evidence_of, measure_programme
from sellthrough.results.uplift import measure_uplift


@pytest.fixture(scope="module")
def shop(models):
    return open_shop(Replay(models, folds=2), Retailer(live=600, weeks=50, seed=5), 40, {})


@pytest.fixture
def rows(shop):
    return shop.sell(shop.draws[0], 0, "plan")


def test_verdicts_intervals_and_power_are_about_as_stated_on_a_real_plan(shop):
    # So few draws and trials catch a fault of some size. benchmarks/trials.py has the exact figures.
    found = score_shop(shop, 160, programmes=20)
    assert max(found["Better"], found["Worse"]) < 0.07 and found["Covers"] > 0.9
    assert found["Power"] > 0.68 and found["Always covers"] >= 0.9
    assert (run_trials(shop, found["Detectable"] / 2, 60)[0].verdict == "better").mean() < 0.5


def test_the_stated_number_of_events_settles_an_uplift(shop):
    found = events_needed(shop, 200, uplift=0.2, programmes=50)
    assert found["shown by then"] > 0.7
    assert found["events by holdout share"][0.1] > 1.5 * found["events by holdout share"][0.5]


def test_a_holdout_that_only_repeats_itself_is_no_new_evidence(rows):
    sales = [evidence_of(comparison) for comparison in comparisons(rows.assign(holdout_by="product_unmatched"))]
    once, again = _pooled_error(sales), _pooled_error(9 * sales)
    assert (again.variance / 9**2, again.freedom) == pytest.approx((once.variance, once.freedom))


def test_one_freak_week_does_not_decide(rows):
    freak = rows.query("side == 'holdout'").reference_units.idxmax()
    found = []
    sold_as_forecast = rows.reference_units[freak] / rows.units_during[freak]
    for times in (1, 10 * sold_as_forecast, 20 * sold_as_forecast):
        spiked = rows.copy()
        spiked.loc[freak, ["units_during", "takings_during"]] *= times
        found.append(measure_uplift(spiked, 0).iloc[0])
    usual, with_freak, with_worse = found
    assert with_freak.gain_low < usual.gain < with_freak.gain_high and with_worse.verdict != "worse"
    assert abs(with_worse.gain - with_freak.gain) < 0.25 * abs(with_freak.gain - usual.gain)


def test_what_the_extra_units_take_from_the_group_is_taken_off(rows):
    extra = rows.sort_values("unit").eval("units_during - reference_units")
    plain, net = (outcomes_of(rows.assign(loss_per_unit=loss)).earned for loss in (0, 3))
    is_slow = rows.sort_values("unit").reference_units.to_numpy() < 0.5
    assert (plain - net)[~is_slow] == pytest.approx(3 * extra[~is_slow].to_numpy())


def test_a_known_gain_is_found_in_money_whatever_the_sizes(rows):
    [comparison] = comparisons(rows)
    units, is_arm = comparison.units, comparison.is_arm
    # Only the largest tenth gain, so the typical product shows nothing.
    gain = 0.2 * units.size * (units.size > np.quantile(units.size, 0.9))
    noise = np.random.default_rng(0).normal(0, 0.2 * np.sqrt(units.variance), (20, len(gain)))
    effects = [estimate_effect(replace(units, earned=units.expected + is_arm * gain + luck), is_arm) for luck in noise]
    assert np.mean([effect.share * effect.gain for effect in effects]) == pytest.approx(gain @ is_arm, rel=0.15)


def test_a_handful_of_products_is_too_few_to_tell_but_several_handfuls_add_up(rows):
    few = rows.groupby("side").head(6)
    found = measure_uplift(few, 0).iloc[0]
    assert (found.arm_items, found.verdict) == (6, "too few products to tell") and "gain" not in found
    twice = pd.concat([few, rows.groupby("side").tail(6).assign(event_id="later")])
    assert "gain" not in measure_programme(few) and measure_programme(twice).gain.notna().all()


def test_a_sale_that_is_read_after_each_run_has_a_wider_interval(rows):
    once, often = (measure_uplift(rows.assign(runs=runs), 0).iloc[0] for runs in (1, 4))
    assert often.gain == once.gain and often.gain_high - often.gain_low > 1.4 * (once.gain_high - once.gain_low)


def test_revenue_is_not_added_to_profit(rows):
    found = measure_programme(pd.concat([rows, rows.assign(event_id="later", metric="revenue")])).iloc[0]
    assert (found.events, found.events_left_out, found.metric) == (1, 1, "profit")


def test_styles_are_compared_whole(rows):
    rows = rows.assign(unit=rows.side + (rows.groupby("side").cumcount() // 2).astype(str))
    styles = rows.eval("takings_during - units_during * unit_worth").groupby([rows.side, rows.unit]).sum()
    found = measure_uplift(rows.assign(loss_per_unit=0), 0).iloc[0]
    assert (found.arm_items, found.versus_items) == (len(styles["optimized"]), len(styles["holdout"]))
    assert found.mann_whitney_p == pytest.approx(
        stats.mannwhitneyu(styles["optimized"], styles["holdout"]).pvalue, rel=0.01
    )
    assert found.uplift_of_medians == pytest.approx(styles["optimized"].median() / styles["holdout"].median() - 1)


def test_the_demos_finished_event_is_measured_from_its_sales(demo):
    results = demo.table("event_results").query("event_id == 'black_friday'").set_index("product_id")
    retailer = demo_retailer()
    sold = retailer.sales().query("'2026-11-16' <= week < '2026-11-23'").set_index("product_id").reindex(results.index)
    profit = (sold.units_sold * (sold.selling_price - retailer.unit_cost[results.index.astype(int)])).fillna(0)
    assert np.allclose(results.profit, profit) and (results.units_sold == 0).any()
    assert results.was_price_charged.dropna().all()
    assert results.catalogue_arm.value_counts(normalize=True)["manual"] == pytest.approx(0.2, abs=0.005)
    assert results.query("catalogue_arm == 'manual'").price.isna().all()
    uplift = demo.table("event_uplift").query("event_id == 'black_friday'")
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
