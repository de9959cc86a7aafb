"""One retailer, built with all its dbt tests on DuckDB and on Spark. An executor is killed while it trains."""

import time
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pandas as pd
import pytest

from benchmarks.cluster import java_processes, start_build
from benchmarks.replay import run_dbt, write_inputs
from benchmarks.retailers import inputs_of
from sellthrough.demo.retailer import PUBLISHED_EVENT, demo_retailer
from sellthrough.ledger.entry import Entry
from sellthrough.ledger.store import append, read_entry

VARIABLES = {"folds": 3, "known_in_advance": ["advert"]}
EVENTS = [
    {"event_id": "it's $plain"},
    {"event_id": "ruled", "price_endings": "0.99", "min_margin": 0.1, "no_price_rises": True, "weeks": 2},
    {"event_id": "season", "objective": "recovery", "exploration_share": 0.05, "manual_share": 0.1},
    {"event_id": "open", "stock_value_target": None, "stock_depth_target": None, "holdout_share": 1},
]
LOCATIONS = pd.DataFrame(
    [
        ("shop", "home", None, "GBP", 1, None),
        ("uk", "home", "web", "GBP", 1, None),
        ("eu", "eu", "web", "EUR", 0.9, 0.2),
    ],
    columns=["location_id", "price_zone", "stock_pool", "currency", "exchange_rate", "tax_rate"],
)


def write_retailer(folder):
    """The demo's last 60 weeks with gaps, styles, totals for prices, an extra column and its published event. Some of
    it is sold in two web markets too, which share a stock.
    """
    tables = inputs_of(demo_retailer(), *EVENTS)
    sales, products = tables["sales"].query("units_sold > 0 and week >= '2025-11-03'"), tables["products"]
    styles = (products.product_group + products.product_id.str[:5]).where(products.product_group == "tops")
    sales, products = sales.assign(advert=sales.index % 2), products.assign(style_id=styles)
    sales = sales.assign(revenue=sales.selling_price * sales.units_sold).drop(columns="selling_price")
    online = products.query("product_group == 'jeans'").product_id
    for name, rows in (("sales", sales), ("products", products)):
        on_the_web = [rows[rows.product_id.isin(online)].assign(location_id=market) for market in ("uk", "eu")]
        tables[name] = pd.concat([rows.assign(location_id="shop"), *on_the_web])
    write_inputs(folder, tables | {"locations": LOCATIONS})
    append(folder / "ledger", 1, Entry(**vars(read_entry(PUBLISHED_EVENT)) | {"is_demo": False}))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    on_duckdb, on_spark = tmp_path_factory.mktemp("duckdb"), tmp_path_factory.mktemp("spark")
    write_retailer(on_duckdb)
    write_retailer(on_spark)
    log, executors = "", []
    with ThreadPoolExecutor() as pool, start_build(on_spark, "build", **VARIABLES) as build:
        duckdb_build = pool.submit(run_dbt, on_duckdb, "build", "--exclude", "test_type:unit", **VARIABLES)
        for line in build.stdout:
            log += line
            if "demand model(s)" in line:
                executors = java_processes(build, "CoarseGrainedExecutorBackend")
                time.sleep(2)
                executors[0].kill()
    duckdb_build.result()
    assert build.returncode == 0, "".join(line for line in log.splitlines(True) if " SKIP " not in line)[-8000:]

    def both(table, *key):
        with duckdb.connect(on_duckdb / "shop.duckdb", read_only=True) as connection:
            sources = (table, f"'{on_spark}/spark-warehouse/main.db/{table}/*.parquet'")
            return [connection.sql(f"from {source} order by {', '.join(key)}").df() for source in sources]

    return both, log, executors, on_spark, on_duckdb


def test_the_build_outlives_one_of_its_two_executors(built):
    _, log, executors, *_ = built
    assert len(executors) == 2 and "exited with code 137" in log and "ERROR=0 SKIP=0" in log
    assert "does not yet fully support pandas" not in log


@pytest.mark.parametrize("table", ["int_sellthrough__training_features", "int_sellthrough__scoring_features"])
def test_the_features_are_the_same(built, table):
    ours, theirs = (
        rows.drop(columns="definition", errors="ignore") for rows in built[0](table, "stock_id", "week_number")
    )
    assert len(ours) > 10_000
    pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-6, atol=2e-6)


def test_the_selection_and_holdout_are_the_same_and_profit_is_within_one_per_cent(built):
    ours, theirs = built[0]("markdown_plan", "event_id", "product_id", "location_id")
    columns = ["event_id", "product_id", "location_id", "ithax_depth", "ithax_price", "arm", "prior_price"]
    pd.testing.assert_frame_equal(ours[columns], theirs[columns])
    profits = [plan.groupby("event_id").expected_profit.sum().to_dict() for plan in (ours, theirs)]
    assert len(profits[0]) == len(EVENTS) and profits[1] == pytest.approx(profits[0], rel=0.01)


def test_the_measured_uplift_and_the_upload_files_are_the_same(built):
    both, *_, on_spark, on_duckdb = built
    ours, theirs = both("event_uplift", "arm", "versus")
    assert len(ours) == 3
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-6)
    pd.testing.assert_frame_equal(*both("programme_uplift", "arm", "versus"), rtol=1e-6)
    names = [
        sorted(path.relative_to(folder) for path in folder.glob("output/exports/*/**/*"))
        for folder in (on_duckdb, on_spark)
    ]
    assert names[0] == names[1] != []
