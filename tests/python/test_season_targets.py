"""total_sell_through and change_cost."""

import numpy as np
import pandas as pd
import pytest
from corner import STOCK

from benchmarks.replay import InputError

# The salvage is so high that the best plan leaves much unsold.
SHOP = {
    "salvage_value": 45,
    "full_price": 100.0,
    "product_group": ["tops", "coats"] * 10,
    "department": ["women"] * 10 + ["men"] * 10,
}


def summary(corner):
    return corner.table("event_summary").iloc[0]


def test_a_share_of_the_whole_is_met_for_less_than_a_share_of_each(corner):
    corner.catalogue(**SHOP)
    corner.clear_by(12)
    free = summary(corner)
    corner.clear_by(12, sell_through_target=0.7)
    of_each = summary(corner)
    plan = corner.clear_by(12, total_sell_through=of_each.exit_sell_through)
    whole, target = summary(corner), corner.table("sell_through_targets").iloc[0]
    assert free.exit_sell_through < of_each.exit_sell_through - 0.1
    assert 0 <= whole.exit_sell_through - of_each.exit_sell_through < 0.02
    assert of_each.expected_cash < whole.expected_cash < free.expected_cash
    assert target.cash_cost == pytest.approx(free.expected_cash - whole.expected_cash)
    assert f"costs about {target.cash_cost:,.0f}" in whole.message and "sell-through target" in "".join(plan.reason)


def test_a_department_and_a_group_meet_their_own_and_the_rest_is_left_alone(corner):
    corner.catalogue(**SHOP)
    free = corner.clear_by(12).price
    rows = {"event_id": "clear", "department": ["men", None], "product_group": [None, "coats"]}
    corner.write(group_targets=pd.DataFrame(rows | {"total_sell_through": ["70%", "80%"]}))
    plan = corner.clear_by(12)
    targets = corner.table("sell_through_targets")
    assert len(targets) == 2 and (targets.expected_sell_through >= targets.total_sell_through).all()
    rest = [f"p{number:02}" for number in range(0, 10, 2)]
    assert plan.price.reindex(rest).fillna(100).tolist() == free.reindex(rest).fillna(100).tolist()


def test_what_has_sold_counts_towards_the_target(corner):
    corner.catalogue(**SHOP)
    prices = corner.clear_by(12, total_sell_through=0.7).price.to_dict()
    corner.publish("clear")
    corner.sell(1, prices, units=12)
    sold = pd.Series(12, prices).reindex([f"p{number:02}" for number in range(20)], fill_value=10).to_numpy()
    corner.catalogue(**SHOP, stock_units=np.array(STOCK) - sold)
    corner.clear_by(12, week=3, total_sell_through=0.7)
    left = corner.table("markdown_path").query("is_last_week").stock_left.sum()
    assert 1 - left / sum(STOCK) == pytest.approx(corner.table("sell_through_targets").expected_sell_through[0])
    assert 0.7 <= 1 - left / sum(STOCK) < 0.72


def test_a_target_out_of_reach_says_so_and_one_with_no_season_stops(corner):
    assert set(corner.clear_by(5, total_sell_through=0.95, max_depth=0.3).depth) == {0.3}
    assert corner.table("sell_through_targets").is_out_of_reach.all() and "cannot be met" in corner.message
    with pytest.raises(InputError, match=r"column total_sell_through.*Only a season"):
        corner.plan("sale", 2, total_sell_through=0.5)


def test_the_dearer_a_change_the_fewer_there_are(corner):
    counts = []
    for cost in (0, 150, 50_000):
        corner.clear_by(14, change_cost=cost)
        path = corner.table("markdown_path").sort_values("week")
        counts.append((path.price != path.groupby("product_id").price.shift(fill_value=100)).sum())
    assert counts[0] > counts[1] > counts[2] == 0


def test_a_target_with_no_paths_is_not_called_met(corner):
    corner.clear_by(12, stock_depth_target=0.3, total_sell_through=0.9)
    assert corner.table("sell_through_targets").expected_sell_through.isna().tolist() == [True]
    assert "not applied" in corner.message and "costs about" not in corner.message
