"""Reading the input `prices`, the shop's own record of its price changes."""

import json
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from price_records import calendar, record
from shops import read

from sellthrough.builds.gates import Build
from sellthrough.builds.history import check_history
from sellthrough.builds.record import BuildRecord
from sellthrough.common.errors import SellthroughError

RECORD = "product_id,from_date,price\n007,2024-01-08,12.5\n"


@pytest.fixture
def shop(corner):
    corner.plan("far", 30)
    return corner


def test_the_usual_synonyms_are_read(tmp_path):
    (tmp_path / "Prices.csv").write_text("SKU;Valid from;New price;RRP\n007;25.01.2024;12,50 €;20\n")
    rows, notes = read(tmp_path, "prices")
    assert rows[["product_id", "from_date", "price", "full_price"]].to_numpy().tolist() == [
        ["007", pd.Timestamp("2024-01-25"), 12.5, 20]
    ]
    assert notes.empty


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("prices.csv", "sku,price\n007,12\nragged\n"),
        ("prices.csv", 'Supplier list\n\nsku,price\n"unclosed,12\n'),
        ("prices.csv", ""),
        ("price.csv", RECORD),
        ("prices.pdf", "anything"),
    ],
)
def test_an_unrelated_file_is_only_a_warning(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    rows, notes = read(tmp_path, "prices")
    assert rows.empty and notes.severity.tolist() == ["warning"] and name in notes.message.iloc[0]


def test_the_exported_workbook_is_no_record_and_no_rival_to_one(shop):
    shutil.copy(shop.folder / "output/exports/far/prices.xlsx", shop.folder)
    shop.build("prices")
    assert "prices.xlsx" not in shop.problems
    record(shop, (0, 100))
    assert calendar(shop)[0] == (0, 100, "prices")


def test_a_file_that_is_meant_as_the_record_has_to_be_readable(tmp_path):
    (tmp_path / "prices.csv").write_text(RECORD.replace("from_date", "ab"))
    assert len(read(tmp_path, "prices", column_names={"prices": {"ab": "from_date"}})[0]) == 1
    assert read(tmp_path, "prices", column_names={"prices": {"von": "from_date"}})[1].severity.tolist() == ["error"]
    (tmp_path / "prices.csv").write_text(RECORD.replace("12.5", "0"))
    assert read(tmp_path, "prices")[1].severity.tolist() == ["error"]
    (tmp_path / "prices.tsv").write_text(RECORD.replace(",", "\t"))
    assert "Keep one" in read(tmp_path, "prices")[1].message.iloc[0]


def test_a_shopify_export_may_be_called_prices(tmp_path):
    (tmp_path / "prices.csv").write_text(
        "Handle,Title,Option1 Value,Variant SKU,Variant Price,Variant Inventory Qty\ncoat,Coat,S,007,20,5\n"
    )
    assert read(tmp_path, "products")[0].product_id.tolist() == ["007"]


def test_two_prices_on_a_day_are_an_error_and_an_unknown_id_a_warning(shop):
    record(shop, (3, 80), (3, 80), product="nobody")
    shop.build()
    assert "This id is not in products, so its 2 rows are left out" in shop.problems
    record(shop, (3, 80), (3, 80), (3, 75))
    with pytest.raises(RuntimeError, match=r'prices.parquet, row 3, column price, value "75.0": Row 1 .* Keep one row'):
        shop.build()


def test_the_record_is_part_of_the_history(shop):
    steps = BuildRecord.of(None, shop.table("sellthrough__build_record"))
    versions = json.loads(steps.plan.versions)
    assert versions.pop("prices") == ""
    earlier_release = replace(steps, plan=replace(steps.plan, versions=json.dumps(versions)))
    assert "stale" not in (earlier_release.plan_doubt(steps.plan.settings, "") or "")
    connection = shop.warehouse.connection
    build = Build(connection, connection.table("sellthrough__settings"))
    shop.outdate("sellthrough__history_copies")
    history, runs = shop.table("sellthrough__history_copies"), shop.table("int_sellthrough__published_events")
    check_history(build, history, runs)
    record(shop, (0, 100))
    with pytest.raises(SellthroughError, match="prices changed"):
        check_history(build, history, runs)
