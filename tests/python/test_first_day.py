"""Shops that come to Sellthrough with a habit for a past, or with none. Their true demand is known."""

import numpy as np
import pandas as pd
import pytest
from shops import event
from test_demand_model import demand, learn, lift

from benchmarks.random_shops import RandomShop
from benchmarks.replay import Replay
from benchmarks.shop_kinds import Cycle

PLAIN = {
    **{"live": 200, "typical_units": 20, "bought": 1.3, "collection_weeks": 1, "restocked_share": 0, "noise_shape": 30},
    **{"has_order_lines": False, "response": "constant", "strength": 1, "spread": 0.1, "fade": 0, "sale_traffic": 1},
    **{"weekly_swing": 0.03, "shift": 1, "collection_spread": 0},
}


def shop_of(seed, **traits):
    return RandomShop(seed, **PLAIN | traits)


def opened(models, shop, **terms):
    warehouse = Replay(models, folds=2)
    events = [{"event_id": "clear", "start_date": str(shop.date_of(shop.week))} | terms]
    warehouse.write(products=shop.products(), sales=shop.sales(), events=pd.DataFrame(events))
    return warehouse


def steady_shop(models, rates, depths=0, coupon=0, has_shelf_price=False):
    """`rates` are by product and week, and the last week ends on 28 February 2027."""
    weeks = pd.date_range(end="2027-02-22", periods=rates.shape[1], freq="7D")
    sales = pd.MultiIndex.from_product([[f"p{n}" for n in range(len(rates))], weeks], names=["product_id", "week"])
    sales = sales.to_frame(index=False).assign(
        units_sold=np.random.default_rng(0).poisson(rates).ravel(),
        selling_price=(40 * (1 - depths) * np.ones(rates.shape)).ravel(),
    )
    used = np.random.default_rng(1).binomial(sales.units_sold, 0.15) / np.maximum(sales.units_sold, 1)
    sales = sales.assign(
        **{"shelf_price": sales.selling_price} if has_shelf_price else {},
        selling_price=sales.selling_price * (1 - coupon * used),
    )
    warehouse = Replay(models, folds=2)
    warehouse.write(
        products=sales[["product_id"]].drop_duplicates().assign(full_price=40.0, unit_cost=12, stock_units=500),
        sales=sales,
        events=pd.DataFrame([event(start_date="2027-03-01")]),
    )
    return warehouse


def at_forty(warehouse):
    return warehouse.table("price_response").query("depth == 0.4")


@pytest.fixture(scope="module")
def never_cut(models):
    shop = shop_of(101, habit="none", weeks=18)
    return shop, opened(models, shop)


def test_with_no_change_of_price_the_lift_is_the_assumed_one_and_says_so(never_cut):
    _, warehouse = never_cut
    response = at_forty(warehouse)
    assert response.lift.tolist() == pytest.approx([0.6**-2] * 8, rel=0.01)
    assert (response.count_changes == 0).all() and (response.prior_share > 0.99).all()
    assert (response.lift_low < 0.6**-0.7).all() and (response.lift_high > 0.6**-3.5).all()
    assert warehouse.table("response_checks").empty


def test_a_season_is_planned_to_its_exits_on_that_assumption(never_cut):
    _, warehouse = never_cut
    warehouse.build()
    assert "rests on an assumption: that 20% off sells 56% more" in warehouse.table("event_summary").message[0]
    plan = warehouse.table("markdown_plan").query("arm == 'optimized'")
    assert plan.depth.nunique() >= 3 and plan.reason.str.contains("also shows how customers respond").all()
    assert warehouse.table("markdown_path").week.nunique() >= 12


def test_an_event_with_both_targets_assumes_nothing(models, never_cut):
    shop, _ = never_cut
    warehouse = opened(models, shop, **event("sale", str(shop.date_of(shop.week)), objective="recovery"))
    plan = warehouse.table("markdown_plan")
    assert len(plan) > 20 and (plan.depth == plan.ithax_depth).all()
    assert "assumption" not in warehouse.table("event_summary").message[0]


def test_a_few_weeks_of_its_own_cuts_tell_a_weak_shop_from_a_strong_one(models):
    learnt = []
    for strength in (0.6, 1.2):
        shop = shop_of(102, habit="none", weeks=18, strength=strength)
        items = shop.live()
        for step in (1, 1, 2):
            shop.trade(items, step * 0.1 * (items % 4))
        response = at_forty(opened(models, shop))
        truth = np.log(shop.true_lift(items, np.full(len(items), 0.4))).mean()
        assert np.log(response.lift).mean() == pytest.approx(truth, rel=0.15)
        assert (response.prior_share < 0.3).all() and (response.count_changes > 5).all()
        learnt.append(np.log(response.lift).mean())
    assert learnt[1] > 1.7 * learnt[0]


def test_products_that_differ_in_price_but_never_changed_it_are_no_evidence(models):
    shop = shop_of(103, habit="none", weeks=30)
    sales, warehouse = shop.sales(), opened(models, shop)
    is_cheap = sales.product_id.astype(int) % 3 == 0
    warehouse.write(
        sales=sales.assign(
            selling_price=sales.selling_price.where(~is_cheap, 0.8 * sales.selling_price),
            units_sold=sales.units_sold.where(~is_cheap, 6 * sales.units_sold),
        ).drop(columns="opening_stock")
    )
    response = warehouse.table("price_response").query("depth == 0.2")
    assert response.lift.tolist() == pytest.approx([0.8**-2] * 8, rel=0.02)
    assert (response.count_changes == 0).all() and (response.prior_share > 0.95).all()


@pytest.mark.parametrize(("units", "coupon", "share"), [(3, 0.2, 0.1), (10, 0.1, 0.15), (40, 0.2, 0.1)])
def test_coupons_are_no_changes_of_price(models, units, coupon, share):
    shop = shop_of(109, habit="none", weeks=18, typical_units=units)
    sales, warehouse = shop.sales().query("units_sold > 0"), opened(models, shop)
    used = np.random.default_rng(0).binomial(sales.units_sold, share) / sales.units_sold
    warehouse.write(sales=sales.assign(selling_price=sales.selling_price * (1 - coupon * used)))
    response = at_forty(warehouse)
    assert np.log(response.lift).mean() == pytest.approx(np.log(0.6**-2), rel=0.25)
    assert "rests on an assumption" in warehouse.table("event_summary").message[0]
    assert not warehouse.table("feasible_region").is_refuted.any()


@pytest.mark.parametrize(("units", "cut", "coupon"), [(4, 0.2, 0.1), (9, 0.2, 0.1), (4, 0.4, 0.2)])
def test_real_cuts_are_seen_among_coupons(models, units, cut, coupon):
    rng = np.random.default_rng(2)
    depth = cut * (rng.random((200, 40)) < 0.12)
    warehouse = steady_shop(models, units * (1 - depth) ** -2 * rng.gamma(3, 1 / 3, depth.shape), depth, coupon)
    response = warehouse.table("price_response").query("depth == @cut").iloc[0]
    assert np.log(response.lift) == pytest.approx(np.log((1 - cut) ** -2), rel=0.25)
    assert response.count_changes > 1000


def test_small_steps_of_the_shelf_price_count_whatever_else_wobbles(models):
    rng = np.random.default_rng(1)
    depth = 0.1 * (rng.random((200, 40)) < 0.12)
    depth[:100] += rng.choice([0, 0.01, 0.02], (100, 40))
    warehouse = steady_shop(models, 30 * (1 - depth) ** -0.7, depth, coupon=0.1, has_shelf_price=True)
    response = warehouse.table("price_response").query("depth == 0.1").iloc[0]
    assert np.log(response.lift) == pytest.approx(np.log(0.9**-0.7), rel=0.25)


def test_a_model_that_fails_where_it_was_tried_is_not_trusted_deeper(models):
    rng = np.random.default_rng(5)
    depth = rng.choice([0, 0.1, 0.2, 0.3], (60, 30))
    warehouse = steady_shop(models, 30 * (1 - depth) ** -2 * rng.gamma(0.6, 1 / 0.6, depth.shape), depth)
    region = warehouse.table("feasible_region")
    assert (region.observations == 0).any() and region.is_refuted.all()
    warehouse.write(cover_bands=pd.DataFrame({"min_cover": [4, 30], "max_cover": [30, 100], "depth": [0.4, 0.6]}))
    assert warehouse.table("feasible_region").is_refuted.tolist() == [True, True]


def test_a_schedule_of_cuts_shows_the_response(models):
    model, today, truth, _ = learn(models, shop_of(104, habit="schedule", weeks=60, strength=0.6))
    assert lift(demand(model, today)) == pytest.approx(lift(truth), rel=0.1)


def test_a_strong_new_collection_is_believed_after_its_first_week(models):
    shop = shop_of(105, habit="scattered", weeks=66)
    is_new = (shop.week <= shop.launch) & (shop.launch < shop.week + 18)
    shop.launch[is_new] = shop.week
    shop._appeal[is_new] *= 1.5
    shop.trade()
    model, today, truth, _ = learn(models, shop)
    own = is_new[today.product_id.astype(int)]
    assert own.sum() > 50 and demand(model, today)[own, 0].sum() == pytest.approx(truth[own, 0].sum(), rel=0.1)


def test_the_level_follows_a_shop_that_has_just_grown(models):
    model, today, truth, _ = learn(models, shop_of(106, habit="scattered", weeks=30, shift=1.6, shift_week=28))
    assert demand(model, today)[:, 0].sum() == pytest.approx(truth[:, 0].sum(), rel=0.15)


class Unlike(Cycle):
    """With little noise, about ten steps of price a product, and a response that differs tenfold between products."""

    SWING = 0.1

    def _open(self):
        super()._open()
        self._elasticity = 20 * 10 ** -self._rng.random(len(self.ids))
        self.stock *= 3

    def _merchandise(self, items):
        step = self._rng.choice([-0.1, 0, 0.1], len(items), p=[0.25, 0.5, 0.25])
        self.depth[items] = np.clip(self.depth[items] + step, 0, 0.4).round(2)


def test_products_with_steps_of_their_own_get_a_response_of_their_own(models):
    model, today, truth, _ = learn(models, Unlike(live=300, weeks=60, seed=107, typical_units=150))
    true_lift, is_known = truth[:, 2] / truth[:, 0], (today.weeks_known_26 >= 20).to_numpy()
    for own in (is_known & (true_lift < 1.3), is_known & (true_lift > 2)):
        assert own.sum() > 10
        assert lift(demand(model, today)[own])[1] == pytest.approx(lift(truth[own])[1], rel=0.15)


@pytest.mark.parametrize("fade", [0, 0.5])
def test_a_lift_fades_only_where_the_history_shows_it(models, fade):
    model, *_ = learn(models, shop_of(108, habit="scattered", weeks=80, live=400, fade=fade, fade_kept=0.7))
    assert model.response.fade == pytest.approx(fade, abs=0.12)


def test_an_outage_a_year_ago_is_no_season(models):
    rates = np.full((20, 62), 12.0)
    rates[:, 7:14] = 0.5
    warehouse = steady_shop(models, rates)
    expected = warehouse.table("fold_forecasts").query("week >= '2027-02-08'").groupby("week").expected_units.sum()
    assert expected.tolist() == pytest.approx([240] * 3, rel=0.1)
    assert "leaves out 7 weeks" in warehouse.table("event_summary").message[0]


@pytest.mark.parametrize(
    ("low_weeks", "depth"),
    [(slice(0, 14), 0), (slice(111, None), 0), (slice(0), 0.5)],
    ids=["a small start", "one low week since", "standing discounts"],
)
def test_nothing_but_its_own_return_hides_an_outage(models, low_weeks, depth):
    rates = np.full((20, 112), 12.0)
    rates[:, low_weeks], rates[:, 57:64] = 3, 2
    weeks = steady_shop(models, rates, depth).table("int_sellthrough__weeks").sort_values("week")
    assert np.flatnonzero(weeks.is_outage).tolist() == list(range(57, 64))


def test_neither_a_slump_that_has_come_again_nor_a_pause_between_sales_is_an_outage(models):
    rates, depths = np.full((20, 75), 10.0), np.zeros(75)
    rates[:, 20:27] = rates[:, 72:] = 2
    depths[35:45] = depths[49:59] = 0.5
    warehouse = steady_shop(models, rates * (1 - depths) ** -1.6, depths)
    assert not warehouse.table("int_sellthrough__weeks").is_outage.any()
