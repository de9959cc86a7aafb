"""One build of an awkward shop: daily lines, returns, a short last week, and text that looks like code."""

import csv
import subprocess

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
from shops import ROOT, Shop, event, sale_of

from sellthrough.exports.workbook import book as workbook

pytestmark = pytest.mark.builds
ODD = ['=HYPERLINK("x")', 'O\'Neil "{{ 1/0 }}"', "-5", "@home"]
IDS = [*ODD, *(f"p{number}" for number in range(36))]
EVENT = "../Sale's {{ x }}"


def odd_shop(folder):
    """Every product sells 2 a day at 10, up to a Wednesday."""
    days = pd.date_range("2024-01-01", "2024-01-24").strftime("%Y-%m-%d 10:00:00")
    lines = [(product, day, 2, 10) for product in IDS for day in days]
    lines += [("p0", days[1], 7, 4), ("p0", days[2], -3, 10), ("p1", days[1], 1, 12), ("postage", days[3], 1, 5)]
    stock = [140 + 28 * number for number in range(len(IDS))]
    return Shop(folder / "it's [here]", currency="EUR", time_zone="Europe/Paris").write(
        products={"sku": IDS, "name": IDS, "price": 10, "stock": [*stock[:-1], -4]},
        sales=pd.DataFrame(lines, columns=["sku", "date", "qty", "price"]),
        events=[event(EVENT, "2024-01-29", "100%", weeks=2), event("gone", "2024-01-29"), event("huge", value="900%")],
    )


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    shop = odd_shop(tmp_path_factory.mktemp("lines"))
    shop.build(succeeds=False)
    return shop


def exported(shop):
    return {path.name: path for path in shop.output.glob("exports/*Sale*/*")}


def test_lines_are_summed_to_weeks_net_of_returns_at_a_weighted_price(shop):
    week = shop.query("from int_sellthrough__weekly_sales where stock_id = 'p0' order by week_number")
    assert week.units_sold.tolist() == [14 + 7 - 3, 14, 14]
    assert week.selling_price.tolist() == [(14 * 10 + 7 * 4) / 21, 10, 10]


def test_a_last_week_cut_short_does_not_inflate_cover(shop):
    plan = shop.table("markdown_plan")
    assert plan.cover.tolist() == pytest.approx((plan.stock_units / 14).tolist())


def test_everything_set_right_is_a_warning(shop):
    problems = pd.read_parquet(shop.output / "input_problems.parquet")
    assert set(problems.severity) == {"warning"}
    for words in ("are returns", "above the full price", '"postage"', "cut short", "Negative stock"):
        assert problems.message.str.contains(words).any()


def test_text_stays_text_in_the_workbook_and_the_feeds(shop):
    files = exported(shop)
    book = openpyxl.load_workbook(files["prices.xlsx"])
    cells = [cell for tab in book for row in tab.iter_rows() for cell in row]
    assert {*ODD, EVENT} <= {cell.value for cell in cells} and "f" not in {cell.data_type for cell in cells}
    for name, delimiter in (("woocommerce.csv", ","), ("woocommerce_by_hand.csv", ","), ("google_merchant.tsv", "\t")):
        with files[name].open() as file:
            assert not [cell for row in csv.reader(file, delimiter=delimiter) for cell in row if cell[:1] in {*"=+-@"}]


def test_the_feeds_carry_the_plans_prices_to_the_last_second(shop):
    files, plan = exported(shop), shop.table("markdown_plan").query("event_id == @EVENT").set_index("product_id")
    woo = pd.read_csv(files["woocommerce.csv"], dtype=str, index_col="SKU")
    by_hand = pd.read_csv(files["woocommerce_by_hand.csv"])["Code"]
    assert sorted([*woo.index, *by_hand.str.removeprefix("'")]) == sorted(plan.index)
    price = f"{plan.price['p3']:.2f}"
    assert woo.loc["p3"].tolist() == ["10.00", price, "2024-01-29 00:00:00", "2024-02-11 23:59:59"]
    google = pd.read_csv(files["google_merchant.tsv"], sep="\t", index_col="id")
    assert google.loc["p3"].dropna().tolist() == [f"{price} EUR", "2024-01-29T00:00+0100/2024-02-11T23:59+0100"]


def test_a_locked_warehouse_says_what_to_do(shop):
    with duckdb.connect(shop.database, read_only=True):
        done = subprocess.run(shop.command("build"), cwd=ROOT, env=shop.environment, capture_output=True, text=True)
    assert done.returncode and "Close that program" in done.stdout


def test_earlier_exports_never_pass_for_current_ones(models, tmp_path):
    shop = odd_shop(tmp_path)
    shop.replay(models)
    assert sorted(path.name[:4] for path in shop.output.glob("exports/[!.]*")) == ["___S", "gone"]
    plan = (shop.output / "markdown_plan.parquet").read_bytes()
    shop.write(events=[event(depth=7)]).build(succeeds=False)
    assert not (shop.output / "exports").exists() and (shop.output / "exports_out_of_date" / "gone").exists()
    assert (shop.output / "markdown_plan.parquet").read_bytes() == plan
    shop.write(events=[event("new")]).replay(models)
    assert [path.relative_to(shop.output).as_posix() for path in shop.output.glob("exports*/[!.]*")] == ["exports/new"]


def test_prices_past_a_sheets_limit_go_on_further_sheets(shop, monkeypatch, tmp_path):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 5)
    prices = shop.table("int_sellthrough__export_prices")
    review = workbook.Review("stamp", shop.table("int_sellthrough__reviewed_products"), 4, np.nan, np.nan)
    workbook.write_workbook(sale_of(prices), {}, review, tmp_path / "a.xlsx")
    tabs = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets
    sizes = [tab.max_row - 1 for tab in tabs if tab.title.startswith("Prices")]
    assert max(sizes) == 5 < sum(sizes) == len(prices)
