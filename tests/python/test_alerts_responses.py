"""What a stop or a hold does to the files and the ledger, and how a person goes on."""

import numpy as np
import pandas as pd
import pytest
from alert_weeks import PUBLISHED, STOPPED, TERMS, after_a_clean_week, alerts, but, clear, export, sell_a_week, stop
from corner import IDS, STOCK, monday
from shops import Shop, event

from benchmarks.platforms import read_rows
from sellthrough.common.errors import SellthroughError
from sellthrough.exports.folder import keep_published_exports, mark_published, new_exports, retire_exports
from sellthrough.ledger.store import read_ledger


@pytest.fixture
def shop(corner):
    return after_a_clean_week(corner)


def uploads(corner):
    return {path.name: path.read_bytes() for path in corner.folder.glob("output/exports/a/*")}


def test_a_doubtful_week_leaves_the_published_files_and_nothing_to_publish_until_it_is_accepted(shop):
    published = uploads(shop)
    export(shop, stock_units=2 * (np.array(STOCK) - 10))
    (alert,) = stop(shop).loc[["stock_scaled"]].itertuples()
    assert alert.message.startswith("In products, 20 of 20 products have 2 times the stock")
    assert (
        "p19 has 940 units where 470 were expected" in alert.message
        and f"add {alert.alert_id} to the var" in alert.message
    )
    assert "woocommerce.csv" in published and uploads(shop) == published
    assert alert.alert_id in set(pd.read_parquet(shop.folder / "output" / "alerts.parquet").alert_id)
    with pytest.raises(SellthroughError, match=rf"Nothing was published(.|\n)*{alert.alert_id}"):
        shop.publish("a")

    export(shop)
    with pytest.raises(SellthroughError, match=r"products changed after it was built\. Run dbt build"):
        shop.publish("a")
    export(shop, stock_units=2 * (np.array(STOCK) - 10))

    ids = alerts(shop).alert_id.tolist()
    shop.give(accept_alerts=ids)
    plan = clear(shop, 3)
    shop.publish("a")
    assert {alert["alert_id"] for alert in read_ledger(shop.folder / "ledger")[-1].alerts} == set(ids)
    # The ledger remembers, so the build that writes the files needs no var.
    shop.give(accept_alerts=[])
    shop.build()
    assert alert.alert_id in shop.table("published_events").accepted_alerts.dropna().item()

    # The same fault again is another week's, whatever the var still holds.
    shop.give(accept_alerts=ids)
    sell_a_week(shop, plan.price, stock_units=2 * (2 * (np.array(STOCK) - 10) - 10))
    assert stop(shop, 4).alert_id["stock_scaled"] != alert.alert_id


def test_a_slipped_price_is_held_at_the_published_one_for_as_long_as_it_lasts(shop):
    shop.write(cover_bands=pd.DataFrame({"min_cover": [4, 25], "max_cover": [25, None], "depth": [0.1, 0.4]}))
    export(shop, current_price=but(PUBLISHED, p10=7.0))
    plan = clear(shop, 3)
    assert plan.price["p10"] == 70 and "An alert doubts" in plan.reason["p10"]
    assert plan.price["p11"] == 60, "the others go on"
    assert alerts(shop)[["severity", "count_products"]].to_numpy().tolist() == [["hold", 1]]
    assert "p10 costs 7.00 now and cost 70.00 before" in alerts(shop).message.item()
    assert "assert_no_alert_holds_or_warns" in shop.warnings and "Alerts hold 1 product," in shop.message
    shop.publish("a")
    shop.build()
    assert [row[:3] for row in shop.file("a/woocommerce.csv") if "p10" in row] == [["p10", "100.00", "70.00"]]

    sell_a_week(shop, plan.price, current_price=but(plan.price, p10=7.0))
    assert clear(shop, 4).price["p10"] == 70 and list(alerts(shop).index) == ["current_price"]


def test_a_wrong_full_price_reaches_no_file(shop):
    export(shop, full_price=but(100.0, p10=1.0), current_price=but(PUBLISHED, p10=0.7))
    assert clear(shop, 3).loc["p10", ["full_price", "price"]].tolist() == [100, 70]
    files = shop.file("a/woocommerce.csv")
    assert [row[:3] for row in files if "p10" in row] == [["p10", "100.00", "70.00"]]


def test_a_wrong_permanent_price_that_was_published_is_undone_by_an_override(shop):
    shop.give(accept_alerts="all")
    export(shop, current_price=but(PUBLISHED, p10=7.0))
    wrong = clear(shop, 3).price
    assert wrong["p10"] == 7, "as in release 0.2"
    shop.publish("a")

    shop.give(accept_alerts=[])
    sell_a_week(shop, wrong)
    shop.write(overrides=pd.DataFrame({"product_id": ["p10"], "price": 70}))
    right = clear(shop, 4).price
    shop.publish("a")
    shop.build()
    rows = [
        row for path in shop.folder.glob("output/exports/a/woocommerce*.csv") for row in shop.file(f"a/{path.name}")
    ]
    assert right["p10"] == 70 and ["p10", "100.00", "70.00"] in [row[:3] for row in rows]

    sell_a_week(shop, right)
    shop.write(overrides=pd.DataFrame({"product_id": [], "price": []}))
    assert 40 <= clear(shop, 5).price["p10"] <= 70


def test_a_stop_brings_back_no_file_that_was_withdrawn(shop):
    clear(shop, 3)
    shop.publish("a")
    shop.withdraw("a")
    export(shop, full_price=1000.0)
    stop(shop)
    assert not uploads(shop)


def test_a_price_that_was_never_believed_stands_in_for_nothing_and_no_inclusion_publishes_it(corner):
    corner.catalogue(full_price=but(100.0, p19=10000.0), current_price=but(100.0, p19=10000.0))
    clear(corner, 2)
    corner.publish("a")
    corner.sell()
    corner.write(inclusions=pd.DataFrame({"event_id": ["a"], "product_id": "p19", "depth": 0.3}))
    assert "p19 is planned at 7,000.00" in stop(corner).message["price_in_doubt"]
    corner.catalogue()
    assert clear(corner, 3).price["p19"] == 70 and alerts(corner).empty


def test_a_build_after_publishing_again_finds_what_the_build_before_found(shop):
    export(shop, unit_cost=45)
    shop.give(accept_alerts=stop(shop).alert_id.tolist())
    clear(shop, 3)
    shop.publish("a")
    shop.give(accept_alerts=[])
    export(shop, unit_cost=45, stock_units=but(np.array(STOCK) - 10, p00=91))
    shop.write(overrides=pd.DataFrame({"product_id": ["p10"], "price": 65}))
    clear(shop, 3)
    shop.publish("a", replace=True)
    shop.build()
    assert alerts(shop).empty and "woocommerce.csv" in uploads(shop)


def test_a_shopify_import_lists_a_held_size_at_its_believed_price(corner):
    def listing(slip):
        rows = [(name, name, "Size", "S", name, 100, stock) for name, stock in zip(IDS, STOCK, strict=True)]
        rows.append(("p10", "", "", "M", "p10m", slip, 0))
        headers = "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Variant Inventory Qty"
        pd.DataFrame(rows, columns=headers.split(",")).to_csv(corner.folder / "products.csv", index=False)
        corner.build("products")

    (corner.folder / "products.parquet").unlink()
    corner.write(events=pd.DataFrame([event("a", monday(2), None, None, **TERMS)]))
    listing(100)
    corner.publish("a")
    corner.sell(1, PUBLISHED.to_dict())
    corner.write(events=pd.DataFrame([event("a", monday(3), None, None, **TERMS)]))
    listing(1)
    rows = read_rows(corner.folder / "output/exports/a/shopify_prices.csv")
    assert [row["Variant Price"] for row in rows if row["Handle"] == "p10"] == ["70.00", "100.00"]


@pytest.mark.builds
def test_dbt_fails_on_a_stop_with_a_new_warehouse_and_counts_warnings(models, tmp_path):
    products = pd.DataFrame({"product_id": IDS, "full_price": 100, "stock_units": STOCK})
    sales = [{"product_id": name, "week": monday(week), "units_sold": 10} for week in range(3) for name in IDS]
    shop = Shop(tmp_path).write(products=products, sales=sales[:40], events=[event("a", monday(2))])
    shop.replay(models)
    shop.sellthrough("publish", "a")
    published = (shop.output / "exports" / "a" / "woocommerce.csv").read_text()

    shop.database.unlink()
    sales.append({"product_id": "unknown", "week": monday(2), "units_sold": 1})
    shop.write(products=products.assign(full_price=1), sales=sales, events=[event("a", monday(3))])
    log = shop.build(succeeds=False)
    assert f"Failure in test {STOPPED}" in log and "Alert (stop): In products, 20 of 20" in log
    assert "WARN" in next(line for line in log.splitlines()[::-1] if " assert_inputs_have_no_warnings ." in line)
    assert (shop.output / "exports" / "a" / "woocommerce.csv").read_text() == published
    assert not shop.table("markdown_plan").equals(pd.read_parquet(shop.output / "markdown_plan.parquet"))
    assert "p19 has 1.00 now and had 100.00 then" in shop.sellthrough("publish", "a", succeeds=False)


def test_a_stop_brings_back_no_plan_that_was_never_published(tmp_path):
    with new_exports(str(tmp_path)) as exports:
        for name in ("published", "what_if"):
            (exports / name).mkdir()
    mark_published(str(tmp_path), "published")
    for _ in range(2):
        retire_exports(str(tmp_path))
        keep_published_exports(str(tmp_path))
        assert [path.name for path in tmp_path.glob("exports/[!.]*")] == ["published"]
