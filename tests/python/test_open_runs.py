"""Events with an empty target in the corner shop, where there is no demand model, and mostly over several runs."""

import pandas as pd
import pytest
from corner import IDS, STOCK, monday

SEASONAL = [monday(9)] * 3 + [None] * 17


def run(corner, week, **terms):
    plan = corner.plan("a", week, None, None, holdout_share=0, **terms)
    corner.publish("a")
    corner.sell(1, plan.price.to_dict())
    return plan


def test_a_clearance_does_not_turn_to_the_year_round_range_when_its_stock_is_gone(corner):
    corner.catalogue(exit_date=SEASONAL, stock_units=[300] * 3 + STOCK[3:])
    assert list(run(corner, 2).index) == IDS[:3]
    corner.catalogue(stock_units=[0] * 3 + STOCK[3:])
    corner.give(accept_alerts="all")  # it has gone without being sold
    assert corner.plan("a", 3, None, None).empty and "has no exit date" in corner.message


def test_a_year_round_product_goes_no_deeper_than_its_override_took_it(corner):
    corner.catalogue(exit_date=SEASONAL)
    override = pd.DataFrame({"product_id": ["p19"], "price": [95]})
    corner.write(overrides=override)
    run(corner, 2)
    corner.write(overrides=override[:0])
    assert corner.plan("a", 3, None, None).price["p19"] == 95


@pytest.mark.parametrize(("fast", "value", "is_cut"), [(2, "40%", False), (2, "50%", False), (16, "95%", True)])
def test_fast_sellers_are_cut_only_for_a_target_that_needs_them(corner, fast, value, is_cut):
    corner.catalogue(stock_units=[20] + [30] * (fast - 1) + STOCK[fast:])
    plan = corner.plan("a", 2, value, None)
    assert plan.index.isin(IDS[:fast]).any() == is_cut and "All prices are set by cover alone" in corner.message


@pytest.mark.parametrize(
    ("rules", "included", "prices"),
    [({}, "p19", [60, 60]), ({"min_margin": 0.3}, "p19", [60]), ({"min_margin": 0.3}, "p01", [60])],
)
def test_a_size_that_comes_back_joins_the_deeper_cut_if_the_rules_allow(corner, rules, included, prices):
    def stock(*units):
        corner.catalogue(
            style_id=["s", "s"] + [None] * 18, stock_units=[*units, *STOCK[2:]], unit_cost=[55] + [30] * 19
        )

    stock(1, 150)
    corner.write(inclusions=pd.DataFrame({"event_id": "a", "product_id": ["p01"], "depth": 0.1}))
    run(corner, 2, exit_date=monday(12))
    stock(0, 140)
    corner.write(inclusions=pd.DataFrame({"event_id": "a", "product_id": ["p01"], "depth": 0.4}))
    run(corner, 3, exit_date=monday(12))
    corner.sales = [row for row in corner.sales if row[:2] != ("p00", monday(3))]
    corner.sell(0)
    stock(1, 130)
    corner.write(inclusions=pd.DataFrame({"event_id": "a", "product_id": [included]}))
    style = corner.plan("a", 4, None, None, holdout_share=0, exit_date=monday(12), **rules).query("style_id == 's'")
    assert style.price.tolist() == prices and (style.depth == 0.4).all()
    corner.publish("a")
    corner.build()
    assert corner.spans("p00")[-1][1] == (60 if len(prices) == 2 else 90)


def test_a_depth_target_that_is_not_kept_is_not_said_to_be_hit(corner):
    corner.plan("a", 2, None, 0.2, keep_stock_depth=False)
    assert "is free to leave its target" in corner.message
