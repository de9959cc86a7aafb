"""The shop's own offers at the checkout, and our temporary events within a clearance."""

import numpy as np
import pandas as pd
import pytest
from corner import IDS, monday
from test_first_day import steady_shop

from benchmarks.replay import InputError


def offer(week=3, days=7, depth=0.2, **more):
    end = pd.Timestamp(monday(week + 1)) - pd.Timedelta(days=1)
    dates = {"start_date": str((end - pd.Timedelta(days=days - 1)).date()), "end_date": str(end.date())}
    return pd.DataFrame([{"promotion_id": f"offer {week}", **dates, "depth": depth} | more])


def path_week(corner, week):
    path = corner.table("markdown_path")
    return path[path.week == monday(week)].set_index("product_id")


@pytest.mark.parametrize(("on_markdowns", "paid"), [("stacks", 0.72), ("best_price", 0.8), ("excluded", 0.9)])
def test_a_week_of_a_path_has_the_price_paid_and_its_demand(corner, on_markdowns, paid):
    corner.catalogue(stock_units=5000)
    corner.write(
        overrides=pd.DataFrame({"product_id": ["p00"], "price": 90}),
        promotions=offer(days=4, traffic=2, on_markdowns=on_markdowns),
    )
    corner.clear_by(6)
    usual, offered = (path_week(corner, week).loc["p00"] for week in (4, 3))
    gain = 4 / 7 * 2 * (paid / 0.9) ** -2
    assert offered.price == 90 and offered.expected_units / usual.expected_units == pytest.approx(
        3 / 7 + gain, rel=0.02
    )
    assert offered.price_paid == pytest.approx(100 * (3 / 7 * 0.9 + gain * paid) / (3 / 7 + gain), rel=0.002)
    assert usual.price_paid == 90 and "visitors" not in corner.message


def test_the_plan_does_not_cut_on_the_eve_of_an_offer(corner):
    corner.catalogue(stock_units=range(100, 140, 2))
    without = corner.clear_by(8)
    corner.write(promotions=offer(traffic=3))
    plan = corner.clear_by(8)
    assert len(without) > 15 and plan.depth.sum() < 0.4 * without.depth.sum()
    outlook = corner.table("season_outlook").query("scenario == 'no_further_cut'").sort_values("week")
    assert outlook.depth.tolist() == pytest.approx([0, 0.2, 0, 0, 0, 0], abs=1e-6)


def test_the_margin_holds_at_the_checkout_and_the_path_goes_deeper_after(corner):
    corner.catalogue(stock_units=5000)
    corner.write(promotions=offer(depth=0.3))
    assert set(corner.clear_by(8, min_margin=0.2).price) == {60}
    assert set(path_week(corner, 3).price) == {60} and set(path_week(corner, 4).price) == {40}
    assert "promotions" in corner.table("markdown_plan").held_by[0] and "give its traffic" in corner.message
    corner.write(promotions=offer(depth=0.3, on_markdowns="best_price"))
    assert set(corner.clear_by(8, min_margin=0.2).price) == {40}


def test_a_past_offer_is_no_shelf_price(corner):
    corner.sell(1, dict.fromkeys(IDS, 80.0), units=30)
    corner.write(promotions=offer(week=2))
    plan = corner.plan("sale", 3, "50%", 0.15)
    assert set(plan.current_price) == set(plan.prior_price) == {100}
    assert {span[1] for span in corner.spans("p00")} == {100}
    assert corner.table("stock_position").weekly_units.tolist() == [10] * 20
    assert corner.table("weekly_sales").selling_price.min() == 80


def test_past_offers_teach_their_visitors_and_leave_the_response_alone(models):
    rng, weeks = np.random.default_rng(3), np.arange(60)
    shelf = rng.choice([0, 0.2, 0.4], (150, 60), p=[0.8, 0.1, 0.1])
    visitors = np.select([weeks == 10, np.isin(weeks, [20, 30, 40, 50, 59])], [3, 1.3], 1)
    paid = np.where(visitors > 1, np.maximum(shelf, 0.3), shelf)
    shop = steady_shop(models, 10 * (1 - shelf) ** -1.5 * visitors * ((1 - paid) / (1 - shelf)) ** -0.9, paid)
    starts = pd.Timestamp("2027-02-22") + pd.to_timedelta(7 * (np.array([10, 20, 30, 40, 50, 59, 62, 66]) - 59), "D")
    offers = pd.DataFrame({"promotion_id": list("abcdefgh"), "start_date": starts, "depth": 0.3})
    shop.write(promotions=offers.assign(end_date=starts + pd.Timedelta(days=6), on_markdowns="best_price"))
    effects = shop.table("promotion_effects").set_index("promotion_id")
    assert effects.traffic_source[["a", "g", "h"]].tolist() == ["its own sales", "same dates", "past offers"]
    # Where the shelf price of a week is hidden, strength and traffic are told apart only roughly.
    gain = effects.traffic * 0.7 ** (-1.5 * effects.strength)
    assert gain[["g", "h"]].tolist() == pytest.approx([3 * 0.7**-0.9, 1.45 * 0.7**-0.9], rel=0.12)
    assert shop.table("price_response").query("depth == 0.4").lift.item() == pytest.approx(0.6**-1.5, rel=0.05)
    assert shop.table("demand_curves").query("depth == 0").expected_units.mean() == pytest.approx(10, rel=0.06)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (offer(end_date="2024-01-01"), "row 1, column end_date.*before start_date"),
        (offer(depth=20), "row 1, column depth"),
        (offer(on_markdowns="adds"), "one of stacks, best_price, excluded"),
        (offer(product_group="hats"), "column product_group.*unknown"),
        (pd.concat([offer(), offer(days=2)]), "row 2, column start_date.*Row 1 has an offer"),
    ],
)
def test_a_bad_row_is_named(corner, rows, words):
    corner.write(promotions=rows)
    with pytest.raises(InputError, match=words):
        corner.clear_by(8)


def test_products_that_a_temporary_event_takes_stay_in_the_outlook(corner):
    def first_week():
        outlook = corner.table("season_outlook").query("scenario == 'plan'").sort_values("week").iloc[0]
        return outlook.units + outlook.stock_left

    corner.clear_by(10)
    stock, cash = first_week(), corner.table("event_summary").expected_cash[0]
    taken = corner.plan("flash", 3, "40%", 0.3)
    corner.publish("flash")
    plan = corner.clear_by(10)
    assert not set(plan.index) & set(taken.index) and first_week() == pytest.approx(stock)
    assert 0.8 * cash < corner.table("event_summary").expected_cash[0] < cash
    assert f"has {len(taken)} products, worth {100 * taken.stock_units.sum():,.0f}" in corner.message
    lent = corner.table("sellthrough__sidelined_paths").set_index("product_id").path
    for product, price in taken.price.items():
        paid = [week["price_paid"] for week in lent[product]]
        assert paid[:2] == pytest.approx([100, price]) and paid[2] < 100


def test_a_product_that_an_offer_allows_no_cut_stays_in_the_season(corner):
    corner.catalogue(stock_units=500, unit_cost=[55, 30] * 10)
    corner.write(promotions=offer(week=2, days=4, depth=0.3))
    corner.clear_by(8, min_margin=0.2, total_sell_through=0.2)
    assert sorted(corner.left_out) == IDS[::2]
    first = corner.table("season_outlook").query("scenario == 'plan'").sort_values("week").iloc[0]
    assert first.units + first.stock_left == pytest.approx(10_000)
    assert {path[1]["price"] for path in corner.table("sellthrough__sidelined_paths").path} == {70}
    share = corner.table("sell_through_targets").expected_sell_through[0]
    assert share == pytest.approx(corner.table("event_summary").exit_sell_through[0])


def test_an_offer_after_the_exit_sells_nothing(corner):
    corner.clear_by(6, exit_date="2024-02-07")
    cash = corner.table("event_summary").expected_cash[0]
    corner.write(promotions=offer(week=5, days=4, traffic=3))
    corner.clear_by(6, exit_date="2024-02-07")
    assert corner.table("event_summary").expected_cash[0] == pytest.approx(cash)


def test_a_product_that_has_only_sold_in_a_promotion_keeps_its_cover(corner):
    before = corner.plan("a", 2, None, None, holdout_share=0)
    offer = {"promotion_id": "opening", "start_date": monday(0), "end_date": "2024-01-14", "depth": 0.1}
    corner.write(promotions=pd.DataFrame([offer]))
    assert corner.plan("a", 2, None, None, holdout_share=0).cover.equals(before.cover)
