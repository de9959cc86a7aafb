"""Shops and events at the edges, replayed on the compiled project."""

import re

import pandas as pd
import pytest
from shops import event, small_retailer

from benchmarks.replay import Replay

RETAILER, START = small_retailer(live=80, weeks=14)
PRODUCTS, SALES = RETAILER.products().assign(style_id=None), RETAILER.sales()
LAST_WEEK = SALES[SALES.week == SALES.week.max()]
IN_STOCK = LAST_WEEK.query("0 < units_sold < opening_stock / 9").product_id[
    LAST_WEEK.product_id.isin(PRODUCTS.query("stock_units > 0").product_id)
]
EVENTS = [
    event("plain", START),
    event("season", START, objective="recovery", weeks=3, markdown_budget=1e9, exploration_share=0.1, manual_share=0.2),
]


@pytest.fixture(scope="module")
def replay(models):
    usual = {"products": PRODUCTS, "sales": SALES, "events": pd.DataFrame(EVENTS)}

    def build(**tables):
        warehouse = Replay(models)
        warehouse.write(**usual | {name: pd.DataFrame(table) for name, table in tables.items()})
        return warehouse

    return build


@pytest.mark.parametrize(
    ("tables", "status"),
    [
        ({"products": PRODUCTS.assign(stock_units=0)}, "unreachable"),
        ({"sales": SALES.assign(units_sold=0)}, "unreachable"),
        ({"products": PRODUCTS.assign(full_price=0.01)}, "unreachable"),
        ({"products": PRODUCTS.assign(style_id="one")}, "unreachable"),
        ({"exclusions": PRODUCTS[["product_id"]]}, "unreachable"),
        ({"cover_bands": {"min_cover": [0], "max_cover": [None], "depth": [0.3]}}, "on_target"),
        ({"products": PRODUCTS.assign(product_group=PRODUCTS.product_id)}, "on_target"),
        ({"products": PRODUCTS.assign(exit_date=pd.Timestamp("2020-01-01"))}, "unreachable"),
        ({"products": PRODUCTS.assign(exit_date=pd.NaT, launch_date=pd.NaT)}, "on_target"),
        ({"sales": SALES.assign(units_sold=SALES.units_sold / 3)}, "on_target"),
        ({"sales": SALES.assign(units_sold=1)}, "on_target"),
        ({"sales": SALES[SALES.week != SALES.week.max() - pd.Timedelta(weeks=5)]}, "on_target"),
        ({"sales": SALES.assign(selling_price=SALES.selling_price.where(SALES.week == SALES.week.max()))}, "on_target"),
        ({"events": [event(start_date="2024-01-01")]}, "past"),
    ],
)
def test_the_build_reaches_a_verdict_and_its_exports(replay, tables, status):
    warehouse = replay(**tables)
    assert set(warehouse.table("event_summary").status) == {status}
    files = warehouse.table("sellthrough__exports").path
    for name in ("prices.xlsx", "woocommerce.csv", "google_merchant.tsv"):
        assert files.str.endswith(name).sum() == (2 if status == "on_target" else 0)
    assert not warehouse.table("demand_curves").expected_units.isna().any()
    assert len(warehouse.table("sellthrough__history_copies"))


def test_an_event_may_be_all_inclusions(replay):
    chosen = PRODUCTS[PRODUCTS.product_id.isin(IN_STOCK[:3])]
    warehouse = replay(
        events=[event(start_date=START, value=chosen.full_price @ chosen.stock_units, depth=0.35)],
        inclusions=chosen[["product_id"]].assign(event_id="sale", depth=0.35),
    )
    assert warehouse.table("markdown_plan").arm.tolist() == ["inclusion"] * 3


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"products": PRODUCTS[:0]}, "no rows. Add one"),
        ({"events": pd.DataFrame(EVENTS)[:0]}, "nothing is planned"),
        ({"sales": pd.concat([SALES, LAST_WEEK[:2]])}, "Some rows (2 in all) repeat a product and week"),
        ({"sales": SALES.assign(product_id=SALES.product_id.str.lstrip("0"))}, "dropped leading zeros"),
        ({"sales": SALES.assign(product_id="stranger")}, "No row holds the sales of a product"),
        ({"sales": pd.concat([SALES, LAST_WEEK[:1].assign(week=pd.Timestamp("2042-01-06"))])}, "misdated"),
        ({"exclusions": {"product_id": IN_STOCK[:1], "product_group": "none such"}}, "is in another group"),
        ({"overrides": {"product_id": IN_STOCK[:1], "price": 9999}}, "lies below the full price"),
        ({"overrides": {"product_id": [IN_STOCK.iloc[0]] * 2, "price": [1, 2]}}, "gives it a price too"),
        (
            {
                "inclusions": {"event_id": "plain", "product_id": IN_STOCK[:1]},
                "exclusions": {"product_id": IN_STOCK[:1]},
            },
            "off sale",
        ),
    ],
)
def test_the_problem_is_reported(replay, tables, words):
    assert replay(**tables).table("input_problems").message.str.contains(words, regex=False).any()


def test_the_nearest_plan_to_a_target_beyond_all_the_stock_has_all_the_stock(corner):
    corner.plan("a", 2, 5_000_000)
    most, nearest = re.search(r"to ([\d,]+)\. At .*nearest plan found has ([\d,]+) at 30", corner.message).groups()
    assert int(nearest.replace(",", "")) > 0.95 * int(most.replace(",", ""))
