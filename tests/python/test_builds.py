"""Whole builds of small retailers: cold starts, levers, bad input and repeatability."""

from contextlib import closing

import pandas as pd
import pytest
from shops import INPUT_WARNINGS, Shop, event, small_retailer

from benchmarks.replay import Replay

RETAILER, START = small_retailer()
PRODUCTS, SALES = RETAILER.products(), RETAILER.sales()
EVENTS = [event(start_date=START)]


@pytest.mark.parametrize(
    ("products", "sales", "lack"),
    [
        (PRODUCTS, SALES[SALES.week == SALES.week.max()], "lacks history"),
        (PRODUCTS[["product_id", "full_price", "stock_units"]], SALES.iloc[:, :3], "lacks prices"),
        (PRODUCTS.drop(columns="unit_cost"), SALES, "lack a unit_cost"),
    ],
)
def test_a_cold_start_gives_ithaxs_prices_and_says_what_is_lacking(models, tmp_path, products, sales, lack):
    shop = Shop(tmp_path).write(products=products, sales=sales, events=EVENTS)
    assert set(shop.replay(models)) <= {INPUT_WARNINGS}
    plan, summary = shop.table("markdown_plan"), shop.table("event_summary").iloc[0]
    assert summary.status == "on_target" and lack in summary.message
    assert set(plan.arm) == {"holdout", "supply_side"}
    assert plan.depth.equals(plan.ithax_depth)


@pytest.fixture(scope="module")
def built(models, tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("built")).write(products=PRODUCTS, sales=SALES, events=EVENTS)
    assert not shop.replay(models)
    return shop


def test_a_short_history_uses_the_folds_that_fit(built):
    assert built.table("fold_scores").fold.tolist() == [1, 2, 3, 4, 5]
    assert "5 of the usual 10 periods" in built.table("event_summary").message[0]
    spans = built.query("""
        select distinct min(week) - train_end as gap, count(distinct week) as weeks
        from fold_forecasts join fold_scores using (fold) group by fold, train_end
    """)
    assert spans.to_numpy().tolist() == [[7, 5]]


def test_row_order_and_other_events_leave_a_plan_alone(models, built, tmp_path):
    events = [
        event("huge", START, "500%"),
        event("deep", START, depth=0.9),
        event("old", "2024-02-05"),
        *EVENTS,
    ]
    shop = Shop(tmp_path).write(products=PRODUCTS[::-1], sales=SALES.sample(frac=1, random_state=0), events=events)
    assert shop.replay(models) == ["assert_events_are_reachable"]
    pd.testing.assert_frame_equal(shop.table("markdown_plan"), built.table("markdown_plan"))
    summary = shop.table("event_summary").set_index("event_id")
    assert summary.status.to_dict() == {
        "deep": "unreachable",
        "huge": "unreachable",
        "old": "past",
        "sale": "on_target",
    }
    most = shop.query("from int_sellthrough__stock_position where cover > 4 and isfinite(cover)").stock_value.sum()
    assert f"from 0 to {most:,.0f}" in summary.message["huge"]
    assert "from 10.0% to 60.0%" in summary.message["deep"]


def with_faults(shop):
    products = pd.concat([PRODUCTS, PRODUCTS[:1]], ignore_index=True)
    products.loc[3, "full_price"] = 0
    return shop.write(
        products=products,
        sales=SALES.drop(columns="units_sold"),
        cover_bands="min_cover,max_cover,depth\n0,10,0\n10,20,0.3\n25,40,0.2\n",
        inclusions="event_id,product_id\nsale,nobody\n",
        exclusions="event_id,product_group\nsail,hats\n",
    )


def test_bad_input_names_every_fault_at_once(models, tmp_path):
    with closing(Replay(models, **with_faults(Shop(tmp_path).write(events=EVENTS)).variables)) as shop:
        problems = "\n".join(shop.table("input_problems").message)
    for fault in (
        f'products.csv, row {len(PRODUCTS) + 2}, column product_id, value "{PRODUCTS.product_id[0]}": This is a dup',
        'products.csv, row 5, column full_price, value "0',
        "column units_sold is missing",
        'cover_bands.csv, row 4, column min_cover, value "25.0": The ladder has a gap',
        'cover_bands.csv, row 4, column depth, value "0.2": The depths are out of order',
        'inclusions.csv, row 2, column product_id, value "nobody": This id is unknown',
        'exclusions.csv, row 2, column event_id, value "sail"',
        'exclusions.csv, row 2, column product_group, value "hats"',
    ):
        assert fault in problems


@pytest.mark.slow
def test_a_build_that_bad_input_stops_lists_the_errors_keeps_the_last_plan_and_can_be_retried(models, tmp_path):
    shop = Shop(tmp_path).write(products=PRODUCTS, sales=SALES, events=EVENTS)
    shop.replay(models)
    plan, log = shop.table("markdown_plan"), with_faults(shop).build(succeeds=False)
    problems = shop.table("input_problems")
    assert problems.severity.value_counts().to_dict() == {"error": 7, "warning": 1}
    assert all(message in log for message in problems.message) and "Traceback" not in log
    pd.testing.assert_frame_equal(shop.table("markdown_plan"), plan)

    # Only the second gate can see that these two rows clash.
    (shop.inputs / "cover_bands.csv").unlink()
    row = f"event_id,product_id\nsale,{plan.product_id[0]}\n"
    shop.write(products=PRODUCTS, sales=SALES, inclusions=row, exclusions=row)
    assert "Remove one of the two rows" in shop.dbt("retry", succeeds=False)
    assert shop.table("input_problems").input.tolist() == ["inclusions"]
    pd.testing.assert_frame_equal(shop.table("markdown_plan"), plan)

    for name in ("inclusions", "exclusions"):
        (shop.inputs / f"{name}.csv").unlink()
    shop.write(events=[*EVENTS, event("what_if", START)])
    assert "The vars have changed" in shop.dbt("retry", succeeds=False, min_margin=0.2)
    shop.dbt("retry")
    pd.testing.assert_frame_equal(shop.table("markdown_plan").query("event_id == 'sale'"), plan)
    assert (shop.output / "exports" / "what_if" / "woocommerce.csv").exists()
    assert "Published what_if" in shop.sellthrough("publish", "what_if")


@pytest.mark.slow
@pytest.mark.builds
def test_a_bad_var_and_a_damaged_ledger_get_their_sentence_alone(tmp_path):
    shop = Shop(tmp_path)
    log = shop.build("--select", "+sellthrough__settings", succeeds=False, folds=0)
    assert "The var folds is 0. Set it to a whole number from 1 to 100." in log and "Traceback" not in log
    shop.ledger.mkdir()
    (shop.ledger / "000001.json").write_text("{")
    log = shop.build("--select", "+raw_sellthrough__ledger", succeeds=False)
    assert "000001.json is damaged" in log and "Traceback" not in log


def test_the_papers_extremes_are_on_target(models, tmp_path):
    retailer, start = small_retailer(live=5000, weeks=2)
    products = retailer.products().query("stock_units > 0")
    kept = products.sample(frac=0.08, random_state=0)
    shop = Shop(tmp_path).write(
        products=products,
        sales=retailer.sales(),
        events=[event("few", start, "4%"), event("forced", start, depth=0.25)],
        exclusions=products.drop(kept.index)[["product_id"]].assign(event_id="few"),
        inclusions=kept[["product_id"]][:200].assign(event_id="forced", depth=0.6),
    )
    assert set(shop.replay(models)) <= {INPUT_WARNINGS}
    summary = shop.table("event_summary")
    assert summary.f1.max() < 0.001 and summary.f2.max() < 0.0005
    assert set(shop.table("markdown_plan").query("event_id == 'few'").product_id) <= set(kept.product_id)
