"""How long the report of a built warehouse takes to write, and to open.

python -m benchmarks.report_speed FOLDER   (benchmarks.speed runs it on a large shop)
"""

import argparse
import shutil
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from sellthrough.builds.warehouse import open_warehouse
from sellthrough.exports.report.data import gather
from sellthrough.exports.report.page import write_page


def seconds_to_open(path: Path) -> float:
    """In a new browser, until its first frame is painted."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=["--disable-background-networking"]) as browser,
    ):
        page, started = browser.new_page(offline=True), time.perf_counter()
        page.goto(path.resolve().as_uri())
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        return time.perf_counter() - started


def time_report(folder: Path) -> str:
    started, path = time.perf_counter(), folder / "report.html"
    with open_warehouse(folder / "shop.duckdb", "main") as warehouse:
        data = gather(warehouse)
    write_page(data, path)
    writing, times = time.perf_counter() - started, [seconds_to_open(path) for _ in range(5)]
    return (
        f"A report of {data['styles']['count']:,} rows and {path.stat().st_size / 1e6:.0f} MB is written in "
        f"{writing:.0f} s. It opens in {np.median(times):.1f} s, and {max(times):.1f} s at worst."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    print(time_report(parser.parse_args().folder))
