"""Price rules, checked from the input files and not from the project's own tables."""

import numpy as np
import pandas as pd
import pytest
from shops import Shop, event

from sellthrough.demo.simulator import Retailer
from sellthrough.rules.words import in_words

pytestmark = pytest.mark.builds
RETAILER = Retailer(live=900, weeks=30, seed=5)
START = pd.Timestamp(RETAILER.date_of(30))
RULES = {
    "min_margin": 0.15,
    "tax_rate": 0.2,
    "price_endings": [0.49, 0.99],
    "no_price_rises": True,
    "max_depth_step": 0.45,
    "min_weeks_between_changes": 2,
    "min_weeks_on_sale": 4,
    "min_stock_units": 60,
    "prior_price_rule": "eu",
}
OFF = {
    "min_margin": -1,
    "price_endings": "none",
    "no_price_rises": False,
    "max_depth_step": 1,
    "prior_price_rule": "none",
}
OFF |= {"min_weeks_between_changes": 0, "min_weeks_on_sale": 0, "min_stock_units": 0, "tax_rate": 0}
SALES, PRODUCTS = RETAILER.sales(), RETAILER.products().assign(return_rate=0.25)
# Pairs of products of one group become styles of two sizes.
PRODUCTS["style_id"] = (PRODUCTS.product_group + (PRODUCTS.groupby("product_group").cumcount() // 2).astype(str)).where(
    PRODUCTS.product_group.isin(["jeans", "tops"])
)
IN_STOCK = PRODUCTS.query("stock_units > 0").set_index("product_id")
OVERRIDDEN = IN_STOCK.query("product_group == 'coats'").nlargest(1, "stock_units").iloc[0]
BUDGET = 150_000


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    day = str(START.date())
    events = [
        event("all", day, "40%", objective="profit"),
        event("off", day, "40%", **OFF),
        event("budget", day, "35%", 0.25, markdown_budget=BUDGET, weeks=2),
        event("season", day, "25%", objective="recovery", keep_stock_depth=False),
        event("clear", day, "25%", objective="recovery", keep_stock_depth=False, sell_through_target=0.9),
        event("strict", day, "60%", min_margin=0.6),
        event("clash", day),
    ]
    # The override is so low that an alert would stop it.
    shop = Shop(tmp_path_factory.mktemp("rules"), folds=3, accept_alerts="all", **RULES).write(
        products=PRODUCTS,
        sales=SALES,
        events=events,
        group_targets="event_id,product_group,stock_value_target,stock_depth_target\nall,dresses,4%,0.38\nall,shoes,,0.2\n",
        overrides=f"event_id,product_id,price,note\nall,{OVERRIDDEN.name},9.50,Window display\n",
        inclusions=f"event_id,product_id,depth\nclash,{OVERRIDDEN.name},0.9\n",
    )
    log = shop.build(succeeds=False)
    assert "FAIL 2 assert_events_are_reachable" in log and "ERROR=1 SKIP=0" in log
    return shop


@pytest.fixture(scope="module")
def plan(shop):
    rows = shop.table("markdown_plan").join(IN_STOCK[["launch_date"]], on="product_id")
    prices = SALES.pivot(index="product_id", columns="week", values="selling_price").ffill(axis=1)
    prices = prices.reindex(rows.product_id).to_numpy()
    now = np.where(np.isnan(prices[:, -1]), rows.full_price, prices[:, -1])
    return rows.assign(now=now, before=prices[:, -2], lowest=np.fmin(np.fmin.reduce(prices[:, -5:], axis=1), now))


def depth_of(rows):
    return 1 - (rows.price @ rows.stock_units) / (rows.full_price @ rows.stock_units)


def test_all_rules_bind_at_once(plan):
    rows = plan.query("event_id != 'off' and arm != 'override'")
    assert set(rows.event_id) == {"all", "budget", "season", "clear"}
    assert ((rows.price / 1.2 - rows.unit_cost) / (rows.price / 1.2)).min() >= 0.15 - 1e-9
    assert set((rows.price % 1).round(2)) == {0.49, 0.99}
    assert (rows.price <= rows.full_price * (1 - rows.depth) + 1e-9).all()
    assert (rows.price <= rows.now).all() and ((rows.now - rows.price) / rows.full_price).max() < 0.451
    assert not ((rows.now - rows.before).abs() > 0.01 * rows.full_price).any()
    assert (START - rows.launch_date).min() >= pd.Timedelta(weeks=4)
    assert rows.query("style_id.isna()").stock_units.min() >= 60


def test_an_events_column_overrides_each_var(plan):
    rows = plan.query("event_id == 'off'")
    assert (rows.price - rows.full_price * (1 - rows.depth)).abs().max() < 0.0051
    assert (rows.price > rows.now).any() and rows.held_by.isna().all()


def test_targets_are_hit_on_the_prices_charged(plan):
    rows, catalogue = plan.query("event_id == 'all'"), IN_STOCK.full_price @ IN_STOCK.stock_units
    assert rows.full_price @ rows.stock_units == pytest.approx(0.4 * catalogue, rel=0.001)
    assert depth_of(rows) == pytest.approx(0.3, abs=0.0005)
    for group, depth in (("dresses", 0.38), ("shoes", 0.2)):
        assert depth_of(rows[rows.product_group == group]) == pytest.approx(depth, abs=0.005)


def test_sizes_share_their_styles_cover_depth_and_arm(plan):
    styles = plan.groupby(["event_id", "style_id"])
    assert styles[["depth", "arm", "cover"]].nunique().max().max() == 1
    sizes = styles.size().droplevel(0)
    assert sizes.max() == 2 and (sizes == IN_STOCK.style_id.value_counts()[sizes.index]).all()


def test_the_budget_binds_and_reasons_name_the_rules(plan):
    rows = plan.query("event_id == 'budget'")
    assert 0.98 * BUDGET < (rows.full_price - rows.price) @ rows.expected_units <= BUDGET
    held = plan.dropna(subset="held_by")
    assert {"min_margin", "max_depth_step", "markdown_budget"} <= set(held.held_by.str.split(", ").explode())
    assert all(in_words(rule) in reason for rule, reason in zip(held.held_by, held.reason, strict=True))


def test_profit_is_net_of_tax(plan):
    rows = plan.query("event_id == 'all'")
    assert np.allclose(rows.expected_profit, rows.expected_units * (rows.price / 1.2 - rows.unit_cost))


def test_an_override_stands_says_what_it_breaks_and_has_its_cost(shop, plan):
    row = plan.query("arm == 'override'").iloc[0]
    assert row.price == 9.5 and "Window display" in row.reason and in_words("min_margin") in row.reason
    assert shop.table("event_summary").set_index("event_id").override_cost["all"] > -row.expected_profit > 0


def test_an_unreachable_event_names_the_rules_and_what_they_remove(shop):
    messages = shop.table("unreachable_events").set_index("event_id").message
    removed = shop.query("from left_out_products where event_id = 'strict' and reason = 'min_margin'").stock_value.sum()
    assert removed > 0 and f"{removed:,.0f} by min_margin" in messages["strict"]
    assert f"{OVERRIDDEN.name} (min_margin" in messages["clash"]


def test_the_eu_rule_strikes_through_the_lowest_price_of_thirty_days(shop, plan):
    assert np.allclose(plan.prior_price, plan.lowest) and (plan.prior_price < plan.now).any()
    for name, struck in (("all", "lowest"), ("off", "full_price")):
        rows = plan[plan.event_id == name].set_index("product_id")
        woo = pd.read_csv(shop.output / "exports" / name / "woocommerce.csv", dtype={"SKU": str}, index_col="SKU")
        assert np.allclose(woo["Regular price"], np.maximum(rows[struck], rows.price))
        assert woo["Sale price"].notna().tolist() == (rows.price < rows[struck]).tolist()
    assert "weekly averages" in shop.table("event_summary").set_index("event_id").message["all"]


def test_paths_run_to_the_exit_date_and_account_for_all_stock_and_cash(shop):
    path = shop.table("markdown_path").query("event_id == 'season'").join(IN_STOCK, on="product_id")
    last, totals = path.query("is_last_week").set_index("product_id"), path.groupby("product_id")
    assert ((last.exit_date - last.week).dt.days == 6)[totals.size() < 52].all()
    assert np.allclose(0.75 * totals.expected_units.sum() + last.stock_left, last.stock_units)
    cash = (path.price / 1.2 * 0.75) @ path.expected_units + last.stock_left @ last.salvage_value
    assert shop.table("event_summary").set_index("event_id").expected_cash["season"] == pytest.approx(cash)
    assert totals.depth.nunique().max() > 1


def test_a_sell_through_target_trades_cash_for_clearance(shop):
    summary = shop.query("""
        select event_id, sum(path.expected_cash) as cash, sum(path.expected_units) as units
        from markdown_path as path join markdown_plan using (event_id, product_id)
        where product_id in (select product_id from markdown_plan where arm = 'optimized'
            and event_id in ('season', 'clear') group by all having count(*) = 2)
        group by all
    """).set_index("event_id")
    assert summary.units["clear"] > summary.units["season"] and summary.cash["clear"] < summary.cash["season"]
