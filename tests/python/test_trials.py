"""What is drawn, and what is measured, in the corner shop."""

import numpy as np
import pandas as pd
import pytest
from corner import IDS, STOCK, monday
from shops import event
from test_locations import ZONES, chain, errors

from benchmarks.replay import Replay
from benchmarks.retailers import inputs_of
from benchmarks.shop_kinds import ManyRanges
from sellthrough.plan.trials.holdout import draw_holdout
from sellthrough.results.outcomes import outcomes_of

SETS = [f"set {number % 10}" for number in range(20)]


def sides(corner, **terms):
    """Without the rest of a build."""
    corner.write(events=pd.DataFrame([event("a", monday(2), None, None, holdout_share=0.5) | terms]))
    return corner.table("int_sellthrough__selection").sort_values("stock_id")


def test_a_clearance_is_one_trial_on_cash_to_exit_and_provisional_until_then(corner):
    corner.catalogue(exit_date="2024-02-04", salvage_value=20, return_rate=0.5)
    corner.give(demand_model="paper")  # it assumes no response, and nor do these sales have one
    plans = []
    for week in (2, 3):
        plans.append(corner.plan("a", week, None, None, holdout_share=0.5))
        corner.publish("a")
        corner.sell(1, plans[-1].price)
    corner.outdate("raw_sellthrough__ledger")
    early = corner.table("event_uplift").iloc[0]
    assert (early.metric, early.verdict, early.runs, early.is_provisional) == ("cash", "provisional", 2, True)
    assert corner.table("programme_uplift")[["events", "events_left_out"]].to_numpy().tolist() == [[0, 1]]
    # Ten a week sell for three weeks, and half of them stay sold. The third week is projected.
    price = (plans[0].price + plans[1].price).to_numpy() / 2
    assert outcomes_of(corner.table("int_sellthrough__trial_results")).earned == pytest.approx(
        15 * price + 20 * (np.array(STOCK) - 15)
    )

    # The optimiser's side sells late, which the runs' own weeks would miss. What sells after the exit is not counted.
    is_ours = (plans[0].arm != "holdout").to_numpy()
    corner.sell(1, plans[1].price)
    corner.sales[-20:] = [
        (*row[:2], 40 if ours else 10, row[3]) for row, ours in zip(corner.sales[-20:], is_ours, strict=True)
    ]
    corner.sell(1, plans[1].price, units=50)
    final = corner.table("event_uplift").iloc[0]
    assert (final.verdict, final.is_provisional) == ("better", False)
    assert final.gain == pytest.approx(15 * (plans[1].price - 20) @ is_ours, rel=0.05)
    programme = corner.table("programme_uplift").iloc[0]
    assert (programme.events, programme.metric) == (1, "cash") and programme.gain == pytest.approx(final.gain)


def test_runs_in_a_row_keep_their_arms_and_one_missing_cost_leaves_the_metric_alone(corner):
    corner.catalogue(unit_cost=[None] + [30] * 19)
    held = []
    for week in (2, 3, 5):
        corner.sell(week - corner.week)
        plan = corner.plan("a", week, None, None, holdout_share=0.5)
        held.append(set(corner.table("int_sellthrough__selection").query("assignment == 'holdout'").product_id))
        corner.publish("a")
        corner.sell(1, plan.price)
    corner.outdate("raw_sellthrough__ledger")
    assert held[0] == held[1] != held[2]
    uplift = corner.table("event_uplift").sort_values("start_date")
    assert uplift[["runs", "metric", "products_without_cost"]].to_numpy().tolist() == [
        [2, "profit", 1],
        [1, "profit", 1],
    ]
    assert corner.table("programme_uplift").events.tolist() == [2]


def test_turning_the_holdout_off_or_on_starts_another_trial(corner):
    corner.catalogue(unit_cost=30)
    for week, share in ((2, 0.5), (3, 0), (4, 0.5)):
        plan = corner.plan("a", week, None, None, holdout_share=share)
        assert (corner.table("int_sellthrough__selection").assignment == "holdout").sum() == 20 * share
        corner.publish("a")
        corner.sell(1, plan.price)
    corner.outdate("raw_sellthrough__ledger")
    uplift = corner.table("event_uplift").sort_values("start_date")
    assert uplift[["runs", "versus_items"]].to_numpy().tolist() == [[1, 10], [1, 0], [1, 10]]


def test_a_holdout_that_is_turned_on_late_is_drawn_from_what_is_not_yet_marked_down(corner):
    first = corner.plan("a", 2, None, None, holdout_share=0, is_permanent=True)
    corner.publish("a")
    corner.sell(1, first.price)
    rows = sides(corner, start_date=monday(3), is_permanent=True).query("assignment.notna()")
    is_new = rows.carried_depth.isna()
    assert is_new.sum() > 1 and not (rows.assignment[~is_new] == "holdout").any()
    assert (rows.assignment[is_new] == "holdout").sum() == pytest.approx(is_new.sum() / 2, abs=0.5)


def test_a_sale_that_turns_to_recovery_is_judged_on_cash(corner):
    for week, metric in ((2, "profit"), (3, "cash")):
        plan = corner.plan("a", week, None, None, holdout_share=0.5)
        corner.publish("a")
        corner.outdate("raw_sellthrough__ledger")
        assert "cash" not in corner.table("event_uplift").metric.tolist()
        corner.sell(1, plan.price)
        corner.catalogue(exit_date="2024-02-04", salvage_value=week)
        corner.outdate("raw_sellthrough__ledger")
        assert corner.table("event_uplift").metric.tolist() == [metric]
    assert corner.table("int_sellthrough__trial_results").unit_worth.tolist() == [2] * 20


def test_a_set_with_nothing_to_clear_is_left_out_of_a_clearance(corner):
    corner.catalogue(substitute_set=SETS, exit_date=[None if name == "set 0" else "2024-01-21" for name in SETS])
    plan = corner.plan("a", 2, None, None, holdout_share=0.4, holdout_by="substitutes", objective="recovery")
    corner.publish("a")
    corner.sell(1, plan.price)
    corner.outdate("raw_sellthrough__ledger")
    assert corner.table("event_uplift").eval("arm_items + versus_items").tolist() == [9]


def test_a_set_that_is_held_out_stays_so_while_its_prices_hold(corner):
    corner.catalogue(substitute_set=SETS)
    first = corner.plan("a", 2, "60%", holdout_by="substitutes", holdout_share=0.4, is_permanent=True)
    corner.publish("a")
    corner.sell(1, first.price)
    second, sets = corner.plan("a", 3, "95%", holdout_share=0, is_permanent=True), pd.Series(SETS, IDS)
    held = sets[first.index[first.arm == "holdout"]]
    assert ((second.arm == "holdout") == sets[second.index].isin(held)).all()
    assert (second.arm == "holdout").sum() > len(held)


def test_substitutes_are_drawn_and_measured_together_on_sale_or_not(corner):
    corner.catalogue(substitute_set=SETS)
    terms = {"holdout_share": 0.4, "is_permanent": True}
    first = corner.plan("a", 2, "60%", holdout_by="substitutes", **terms)
    drawn = corner.table("int_sellthrough__selection").dropna(subset="trial_arm")
    assert "whole sets of substitutes" in corner.message and drawn.is_bystander.any()
    assert (drawn.groupby("substitute_set").trial_arm.nunique() == 1).all()
    corner.publish("a")
    corner.sell(1, first.price)
    # More goes on sale, and joins its set, whatever the event now asks for.
    second = corner.plan("a", 3, "85%", holdout_by="product", **terms)
    assert len(second) > len(first) and set(corner.table("published_plans").product_id) == set(first.index)
    assert ((second.arm == "holdout").groupby(pd.Series(SETS, IDS)).nunique() <= 1).all()
    uplift = corner.table("event_uplift").iloc[0]
    assert (uplift.holdout_by, uplift.arm_items + uplift.versus_items) == (
        "substitutes",
        drawn.substitute_set.nunique(),
    )
    assert len(corner.table("int_sellthrough__trial_results")) == len(drawn)
    corner.publish("a")
    corner.sell(1, second.price)
    corner.outdate("raw_sellthrough__ledger")
    assert set(corner.table("int_sellthrough__trial_results").query("~is_bystander").stock_id) == set(second.index)


def test_zones_and_stores_are_held_out_whole_and_a_pool_is_never_split(corner):
    chain(corner, locations=ZONES)
    assert set(sides(corner, holdout_by="zone").holdout_by) == {"product"}, "one zone against one tells nothing"
    assert "price_zone of its own" in errors(corner, events=pd.DataFrame([event("a", monday(2), holdout_by="store")]))
    corner.write(locations=ZONES.assign(price_zone=ZONES.location_id))
    for kind in ("zone", "store"):
        by_zone = sides(corner, holdout_by=kind, holdout_share=0.1).groupby("price_zone").assignment.unique()
        assert sorted(by_zone.map(tuple)) == [("holdout",), ("treatment",), ("treatment",)]
    corner.write(locations=ZONES.assign(stock_pool="web"))
    for kind in ("product", "product_unmatched"):
        assert (sides(corner, holdout_by=kind).groupby("product_id").assignment.nunique() == 1).all()
    assert (
        set(sides(corner, holdout_by="zone").holdout_by) == {"product"} and "too few separate zones" in corner.message
    )


def test_the_unmatched_draw_is_the_first_releases(corner):
    rows = sides(corner, holdout_by="product_unmatched", stock_value_target="50%", stock_depth_target=0.3)
    rows = rows.dropna(subset="ithax_depth")
    assert ((rows.assignment == "holdout") == draw_holdout(rows.item_id, [rows.ithax_depth], 0.5, 0, "a")).all()


def test_by_default_diversion_calls_for_clusters_if_there_are_enough(models):
    shop = Replay(models, folds=1, diversion=0.4)
    events = [{"event_id": "enough", "holdout_share": 0.2}, {"event_id": "few", "holdout_share": 0.02}]
    shop.write(**inputs_of(ManyRanges(live=200, weeks=20), *events))
    searches = shop.table("sellthrough__searches").set_index("event_id")
    assert searches.holdout_by.to_dict() == {"enough": "substitutes", "few": "product"}
    assert "net of the sales that products take" in searches.message["few"]
