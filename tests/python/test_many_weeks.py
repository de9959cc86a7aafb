"""Whatever a merchandiser does, week after week, the shop's prices are right. Each seed is another story."""

from datetime import timedelta

import pandas as pd
import pytest
from model_shop import DAY, LATE_STYLE, ModelShop
from shops import event

WEEKS = 8
EVENTS = {"clearance": True, "flash": False, "weekly": False}  # and whether each is permanent


def plan_anew(shop, event_id):
    """Follow the last run, overlap it, or replace or re-date one that has not started."""
    rng = shop.rng
    lead = rng.choice([0, 0, 3, 7, 14] if event_id == "flash" else [0, 0, 0, 7])
    shop.events[event_id] = event(
        event_id,
        str(shop.today + int(lead) * DAY),
        f"{rng.choice([20, 25, 30])}%",
        rng.choice([0.25, 0.3, 0.4]),
        weeks=int(rng.choice([1, 1, 2])),
        is_permanent=EVENTS[event_id],
        holdout_share=0.3,
        prior_price_rule=rng.choice(["eu", "none"]),
    )


def act(shop, event_id):
    """One decision about an event. Returns the run that it published, if any."""
    chance = shop.rng.random()
    is_live = any(run.event_id == event_id and run.start < shop.today <= run.last - 3 * DAY for run in shop.runs)
    if chance < 0.4 and shop.waiting_run(event_id):
        shop.build()
        return shop.withdraw(event_id)
    if chance < 0.15 and is_live and not shop.waiting_run(event_id) and f"{event_id}.ended" not in shop.cancellations:
        shop.build()
        lead = shop.rng.choice([0, 2, 9] if EVENTS[event_id] else [0, 2])
        return shop.withdraw(event_id, shop.today + int(lead) * DAY)
    plan_anew(shop, event_id)
    shop.build()
    run = shop.publish(event_id)
    del shop.events[event_id]
    return run


def check_markdowns_stay(shop, run):
    for sku, stock in shop.stock.items():
        earlier = [
            other
            for other in shop.runs
            if other.event_id == run.event_id and other.start < run.start <= other.last and sku in other.plan.index
        ]
        if earlier and stock and earlier[-1].is_permanent:
            assert run.plan.price[sku] <= earlier[-1].plan.price[sku]
            assert run.plan.arm[sku] == earlier[-1].plan.arm[sku]


def check_day(shop, calendar):
    day = shop.today
    spans = calendar[(calendar.from_date <= str(day)) & ~(calendar.to_date < str(day))].set_index("product_id")
    for sku, tag in shop.trade().items():
        where, run = (sku, day), shop.run_on(sku, day)
        assert tag.price == shop.right_price(sku, day) == spans.price[sku], where
        assert spans.full_price[sku] == shop.regular[sku], where
        if run and run.start == day:
            assert tag.price <= shop.charged[day - DAY][sku].price, where
        if not run and sku in shop.own and any(r.shows_prior_price and sku in r.plan.index for r in shop.published):
            last = shop.run_on(sku, day - DAY)
            assert tag.struck in ((None,) if last and last.shows_prior_price else (None, shop.regular[sku])), where
        elif not run or not run.shows_prior_price:
            assert (tag.struck or tag.price) == shop.regular[sku], where
        elif tag.struck and tag.price != shop.charged[day - DAY][sku].price:
            month = [tags[sku].price for past, tags in shop.charged.items() if day - 30 * DAY <= past < day]
            assert tag.struck <= min(month), where
            assert tag.struck >= min(month) or shop.cancellations, where


def run_week(shop, decisions):
    shop.export_files()
    if shop.rng.random() < 0.5:  # last week's restore files go in before the export, or else after it
        shop.upload([path for path in shop.files_due(False) if "restore" in path.name])
        shop.export_files()
    for event_id in shop.rng.permutation(list(EVENTS))[:decisions]:
        if run := act(shop, str(event_id)):
            check_markdowns_stay(shop, run)
    shop.build()
    calendar = shop.replay.table("price_calendar")
    for weekday in range(7):
        shop.upload(shop.files_due(is_build_day=weekday == 0))
        check_day(shop, calendar)


@pytest.mark.parametrize(("platform", "seed"), [("shopify", 1), ("woocommerce", 2)])
def test_the_shop_charges_what_was_published_and_ends_as_it_began(models, platform, seed):
    shop = ModelShop(models, platform, seed)
    at_first = shop.platform.export()
    for _ in range(14):
        shop.trade()
    for _ in range(WEEKS):
        run_week(shop, decisions=2)
    shop.export_files()
    shop.build()
    for event_id in {run.event_id for run in shop.runs if run.last >= shop.today}:
        shop.withdraw(event_id, shop.today)
    run_week(shop, decisions=0)

    at_last = shop.platform.export()
    if platform == "shopify":
        # The shop's own markdown loses its compare-at price to a run under the EU rule.
        interrupted = {sku for run in shop.published if run.shows_prior_price for sku in run.plan.index} & {*shop.own}
        is_plain = at_last["Variant SKU"].isin(interrupted) & (at_last["Variant Compare At Price"] == "")
        at_first.loc[is_plain, "Variant Compare At Price"] = ""
        pd.testing.assert_frame_equal(at_last, at_first)
    assert {sku: tag.price for sku, tag in shop.platform.tags(shop.today).items()} == {
        sku: shop.own_price(sku, shop.today) for sku in shop.regular
    }
    results = shop.replay.table("event_results").groupby(["event_id", "start_date"])
    assert len(shop.runs) > 5 and results.ngroups == len(shop.runs)
    for run in shop.runs:
        rows = results.get_group((run.event_id, pd.Timestamp(run.start))).set_index("product_id")
        later = [other.start for other in shop.runs if other.event_id == run.event_id and other.start > run.start]
        end = min(run.start + timedelta(weeks=run.weeks), min(run.last, shop.today) + DAY, *later)
        sold = pd.Series([sku for sku, day, *_ in shop.lines if str(run.start) <= day < str(end)]).value_counts()
        assert rows.price.to_dict() == run.plan.price.to_dict()
        assert rows.units_sold.to_dict() == sold.reindex(rows.index, fill_value=0).to_dict()


@pytest.fixture
def shop(models):
    shop = ModelShop(models, "shopify", seed=3)
    for _ in range(14):
        shop.trade()
    return shop


def publish_now(shop, event_id, depth=0.3, lead=0, **terms):
    shop.export_files()
    shop.events = {event_id: event(event_id, str(shop.today + lead * DAY), "30%", depth, weeks=1, **terms)}
    shop.events[event_id] |= {"is_permanent": EVENTS[event_id], "prior_price_rule": "none"}
    shop.build()
    run, shop.events = shop.publish(event_id), {}
    return run


def test_a_product_that_first_sells_after_its_event_is_priced_rightly_on_every_day(shop):
    sku = f"s{LATE_STYLE}-S"
    shop.replay.write(inclusions=pd.DataFrame({"event_id": ["flash"], "product_id": sku, "depth": 0.3}))
    assert sku in publish_now(shop, "flash").plan.index
    (shop.replay.folder / "inclusions.parquet").unlink()
    shop.replay.reread("inclusions")
    for _ in range(3):
        run_week(shop, decisions=0)
    assert min(day for sold, day, *_ in shop.lines if sold == sku) > str(shop.runs[0].last + DAY)


def test_an_end_that_is_set_ahead_outlasts_the_next_weekly_run(shop):
    publish_now(shop, "clearance")
    run_week(shop, decisions=0)
    shop.export_files()
    shop.build()
    shop.withdraw("clearance", shop.today + 3 * DAY)
    run = publish_now(shop, "clearance", 0.4)
    run_week(shop, decisions=0)
    assert run.last == run.start + 2 * DAY
    assert all(tag.price == shop.own_price(sku, shop.today) for sku, tag in shop.platform.tags(shop.today).items())


def test_the_prices_of_the_run_before_stand_when_next_weeks_run_is_withdrawn(shop):
    first = publish_now(shop, "clearance")
    run_week(shop, decisions=0)
    second = publish_now(shop, "clearance", lead=7)
    assert (second.plan.price == first.plan.price.reindex(second.plan.index)).any()
    run_week(shop, decisions=0)
    shop.export_files()
    shop.build()
    shop.withdraw("clearance")
    run_week(shop, decisions=0)
    assert not shop.replay.table("input_problems").message.str.contains("which is over").any()
