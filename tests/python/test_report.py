"""The report in Chromium."""

import os
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from sellthrough.builds.warehouse import open_warehouse
from sellthrough.exports.report import data as report_data
from sellthrough.exports.report.page import write_page

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
MARKUP = "</script><img src=x onerror=document.title='run'><b>$style</b>"
pytestmark = pytest.mark.skipif(not BROWSER and not os.environ.get("CI"), reason="Chromium is not on PATH")


@pytest.fixture
def visit(monkeypatch):
    """Opens a page, and afterwards checks that it raised no error and asked for nothing."""
    monkeypatch.delenv("LD_PRELOAD", raising=False)  # Chromium has an allocator of its own
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])
        page, faults = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith("http") and faults.append(request.url))
        yield lambda path: page.goto(path.as_uri()) and page
        assert not faults


def column(page, number):
    return page.locator(f"#plan tbody td:nth-child({number})").all_text_contents()


def test_the_demos_page_tells_the_plan_and_draws_every_chart(demo, visit, tmp_path):
    demo.sellthrough("report", "--output", tmp_path / "report.html")
    page, plan = visit(tmp_path / "report.html"), demo.table("markdown_plan").query("event_id == 'winter_sale'")
    assert page.text_content("#verdict") == "winter_sale: on target" and page.is_hidden("#doubt")
    earned = demo.table("programme_uplift").query("arm == 'optimized' and versus == 'holdout'").iloc[0]
    assert f"{float(f'{abs(earned.gain):.3g}'):,.0f} " in page.text_content("#earned")
    assert f"{len(plan)} products go on sale" in page.text_content("#story")
    assert f"{plan.expected_profit.sum():,.0f}" in page.text_content("#cards")
    shop = demo.table("event_outlook").query("event_id == 'winter_sale'").set_index("scenario").shop_profit
    assert f"make {abs(shop['plan'] - shop['no_markdown']):,.0f} " in page.text_content("#story")
    assert page.locator(".js-plotly-plot").count() == 9
    page.fill("#find", "JEANS holdout")
    assert set(column(page, 1)) == set(plan.query("product_group == 'jeans' and arm == 'holdout'").product_id)
    page.fill("#find", "")
    page.click("#plan th button:text-is('Price')")
    assert list(map(float, column(page, 7))) == plan.price.nsmallest(25).tolist()
    for name in demo.table("event_summary").event_id:
        page.select_option("#event", name)
        assert page.text_content("#verdict").startswith(name)
    page.select_option("#event", "clearance")
    assert "Doing nothing" in page.text_content("#stock") and "no target" in page.text_content("#cards")
    page.set_viewport_size({"width": 375, "height": 700})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_no_gain_is_claimed_at_depths_that_are_not_reliable(demo, visit, tmp_path):
    with open_warehouse(demo.database, "main") as warehouse:
        data = report_data.gather(warehouse)
    write_page(data | {"reliable": [row | {"share": 0.2} for row in data["reliable"]]}, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    story = page.text_content("#story")
    assert "no gain is claimed" in story and "profit" not in story and "whole shop" not in page.text_content("#cards")


def test_a_huge_plan_shows_one_page_and_its_names_stay_text(demo, visit, tmp_path):
    with open_warehouse(demo.database, "main") as warehouse:
        data, plan = report_data.gather(warehouse), warehouse.query(report_data.PLAN)
    plan = plan.sample(90_000, replace=True, random_state=0)
    plan = plan.assign(event_id="winter_sale", product_id=[f"{MARKUP}{n}" for n in range(90_000)], product_name=MARKUP)
    for row in data["region"] + data["groups"]:
        row["product_group"] += MARKUP
    write_page(data | {"plan": report_data.as_columns(pd.DataFrame(plan))}, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    assert column(page, 2) == [MARKUP] * 25 and "of 90,000" in page.text_content("#shown")
    assert page.title() == "Markdown plan" and page.locator("img, b").count() == 0
    assert page.locator("#plan tbody td:last-child").all_text_contents() == plan.reason[:25].tolist()
    page.locator("#region").scroll_into_view_if_needed()
    page.locator("#region.js-plotly-plot").get_by_text(MARKUP).first.wait_for()
    assert page.locator("img, b").count() == 0 and page.locator("*").count() < 10_000
