"""The vars that no other test sets, all changed at once. Each must show in the result."""

import json

import pandas as pd
import pytest
from shops import Shop, event, settings, small_retailer

from benchmarks.random_shops import RandomShop
from sellthrough.common.errors import SellthroughError


@pytest.mark.builds
def test_changed_vars_reach_the_models(tmp_path):
    retailer, start = small_retailer()
    sales = retailer.sales()
    # The same weekly sales, on the Monday or the Wednesday by turns, so that they no longer fix the week.
    days = sales.assign(week=sales.week + pd.to_timedelta(2 * (sales.index % 2), unit="D"))
    changes = {
        "demand_model": "paper",
        "random_seed": 4,
        "winsor_share": 0.02,
        "known_in_advance": [],
        "diversion": 0.2,
        "assumed_elasticity": 3,
    }
    shop = Shop(tmp_path, **changes).write(products=retailer.products(), sales=days, events=[event(start_date=start)])
    shop.build(
        folds=2,
        fold_weeks=3,
        cover_weeks=4,
        week_starts_on="Sunday",
        price_decimals=0,
        wape_threshold=0.7,
        min_observations=3,
        return_rate=0.25,
    )
    assert json.loads(shop.table("demand_model").settings[0]).items() >= changes.items()
    assert set(shop.table("feature_importance").part) == {"demand"}
    weeks = shop.table("fold_forecasts").groupby("fold").week
    assert weeks.nunique().tolist() == [3, 3] and set(weeks.min().dt.day_name()) == {"Sunday"}
    plan = shop.table("markdown_plan").set_index("product_id")
    recent = sales[sales.week > sales.week.max() - pd.Timedelta(weeks=4)].groupby("product_id").units_sold
    end, launch = days.week.max() + pd.Timedelta(days=1), retailer.products().set_index("product_id").launch_date
    rate = 7 * recent.sum() / (end - launch).dt.days.clip(upper=28)
    assert plan.cover.tolist() == pytest.approx((plan.stock_units / rate[plan.index]).tolist())
    assert (plan.price % 1 == 0).all() and set(shop.table("stock_position").return_rate) == {0.25}
    feasible = shop.table("feasible_region").query("is_feasible")
    assert feasible.observations.min() < 20 and 0.55 < feasible.wape.max() <= 0.7


@pytest.mark.builds
def test_a_first_season_follows_the_assumed_elasticity_or_else_the_cover_rule(tmp_path):
    retailer = RandomShop(101, habit="none", weeks=6, live=80)
    events = [event("clear", str(retailer.date_of(6)), None, None)]
    shop = Shop(tmp_path, assumed_elasticity=3).write(
        products=retailer.products(), sales=retailer.sales(), events=events
    )
    shop.build()
    assert shop.table("price_response").query("depth == 0.2").lift.mean() == pytest.approx(0.8**-3, rel=0.01)
    assert "20% off sells 95% more" in shop.table("event_summary").message[0]
    shop.build(cold_start="cover_rule")
    plan = shop.table("markdown_plan")
    assert len(plan) and (plan.depth == plan.ithax_depth).all() and plan.expected_units.isna().all()
    assert "All prices are set by cover alone" in shop.table("event_summary").message[0]


@pytest.mark.parametrize(
    "change",
    [
        {"folds": 0},
        {"wape_threshold": "high"},
        {"diversion": 40},
        {"min_margin": 20},
        {"price_endings": [0.995], "price_decimals": 2},
        {"time_zone": "Mars"},
        {"return_rate": 20},
        {"input_answers": {"sales": {"drop": {"Type": "x"}}}},
        {"input_answers": {"products": {"returns": {"Type": "x"}}}},
    ],
    ids=str,
)
def test_a_bad_var_is_named(change):
    with pytest.raises(SellthroughError, match=next(iter(change))):
        settings(**change)
