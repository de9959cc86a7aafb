"""One retailer's loop on Spark: a plan that agrees with DuckDB's, its publication, a week of sales, and the results.

An executor is killed in the first build, and dbt itself in the second.
"""

import io
import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout

import duckdb
import pandas as pd
import psutil
import pytest

from benchmarks.cluster import java_processes, start_build
from benchmarks.replay import run_dbt, write_inputs
from benchmarks.retailers import inputs_of
from sellthrough.builds.warehouse import open_handover, open_warehouse
from sellthrough.commands.cli import main
from sellthrough.demo.retailer import PUBLISHED_EVENT, WEEKS, demo_retailer
from sellthrough.demo.simulator import Retailer
from sellthrough.exports.report.data import gather
from sellthrough.ledger.entry import Entry
from sellthrough.ledger.store import append, read_entry, read_ledger

# The published event has products of groups that this retailer lacks, which raises an alert.
VARIABLES = {"folds": 3, "known_in_advance": ["advert"], "accept_alerts": "all"}
# On so few rows, making code for a query, planning it again as it runs and describing it take longer than the query.
QUICK = {
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.codegen.cache.maxEntries": "5000",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.maxPlanStringLength": "1000",
    "spark.sql.leafNodeDefaultParallelism": "1",
    "spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version": "2",
    "spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs": "false",
}
START = str(Retailer.date_of(WEEKS - 1))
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


def write_retailer(folder, is_week_over=False):
    """Three of the demo's groups in its last 60 weeks, with gaps, styles, totals for prices, an extra column and its
    published event. One is sold in two web markets too, which share a stock.
    """
    tables = inputs_of(demo_retailer(), *(event | {"start_date": START} for event in EVENTS))
    sales, products = tables["sales"].query("units_sold > 0 and week >= '2025-11-03'"), tables["products"]
    sales = sales if is_week_over else sales[sales.week < START]
    products = products[products.product_group.isin(["tops", "jeans", "coats"])]
    sales = sales[sales.product_id.isin(products.product_id)]
    styles = (products.product_group + products.product_id.str[:5]).where(products.product_group == "tops")
    sales, products = sales.assign(advert=sales.index % 2), products.assign(style_id=styles)
    sales = sales.assign(revenue=sales.selling_price * sales.units_sold).drop(columns="selling_price")
    online = products.query("product_group == 'jeans'").product_id
    for name, rows in (("sales", sales), ("products", products)):
        on_the_web = [rows[rows.product_id.isin(online)].assign(location_id=market) for market in ("uk", "eu")]
        tables[name] = pd.concat([rows.assign(location_id="shop"), *on_the_web])
    write_inputs(folder, tables | {"locations": LOCATIONS})
    if not is_week_over:
        append(folder / "ledger", 1, Entry(**vars(read_entry(PUBLISHED_EVENT)) | {"is_demo": False}))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    on_duckdb, on_spark = tmp_path_factory.mktemp("duckdb"), tmp_path_factory.mktemp("spark")
    write_retailer(on_duckdb)
    write_retailer(on_spark)
    log, executors = "", []
    with ThreadPoolExecutor() as pool, start_build(on_spark, "build", settings=QUICK, **VARIABLES) as build:
        duckdb_build = pool.submit(run_dbt, on_duckdb, "build", "--exclude", "test_type:unit", **VARIABLES)
        for line in build.stdout:
            log += line
            if "demand models on" in line:
                executors = java_processes(build, "CoarseGrainedExecutorBackend")
                time.sleep(2)
                executors[0].kill()
    duckdb_build.result()
    assert build.returncode == 0, "".join(line for line in log.splitlines(True) if " SKIP " not in line)[-8000:]

    # The later fixtures go on with on_spark, so the first build's tables, files and report are set aside.
    first = shutil.copytree(on_spark, tmp_path_factory.mktemp("first"), dirs_exist_ok=True)
    with open_handover(on_spark / "output") as handover:
        report = gather(handover)

    def both(table, *key):
        with duckdb.connect(on_duckdb / "shop.duckdb", read_only=True) as connection:
            sources = (table, f"'{first}/spark-warehouse/main.db/{table}/*.parquet'")
            return [connection.sql(f"from {source} order by {', '.join(key)}").df() for source in sources]

    return both, log, executors, on_spark, report, first, on_duckdb


def test_the_build_outlives_one_of_its_two_executors(built):
    _, log, executors, *_ = built
    assert len(executors) == 2 and "exited with code 137" in log and "ERROR=0 SKIP=0" in log
    assert "does not yet fully support pandas" not in log


@pytest.mark.parametrize("table", ["int_sellthrough__training_features", "int_sellthrough__scoring_features"])
def test_the_features_are_the_same(built, table):
    ours, theirs = (
        rows.drop(columns="definition", errors="ignore") for rows in built[0](table, "stock_id", "week_number")
    )
    assert len(ours) > 5000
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


def command(on_spark, *arguments):
    with redirect_stdout(io.StringIO()) as printed:
        main([*arguments, "--output-dir", str(on_spark / "output")])
    return printed.getvalue()


def spark_table(on_spark, name):
    return pd.read_parquet(on_spark / "spark-warehouse" / "main.db" / name)


def test_the_report_is_the_same(built):
    *_, theirs, _, on_duckdb = built
    with open_warehouse(on_duckdb / "shop.duckdb", "main") as warehouse:
        ours = gather(warehouse)
    assert theirs["doubt"] is None and len(ours["reading"]) > 20
    assert [line for line in ours["reading"] if line not in theirs["reading"] and line["topic"] != "Not read"] == []
    assert {
        name: len(rows) for name, rows in ours.items() if isinstance(rows, list) and name not in ("mix", "frontier")
    }.items() <= {name: len(rows) for name, rows in theirs.items() if isinstance(rows, list)}.items()
    assert set(ours["styles"]["columns"]["style"]["values"]) == set(theirs["styles"]["columns"]["style"]["values"])


@pytest.fixture(scope="module")
def answers(built):
    actions = [(action, EVENTS[0]["event_id"]) for action in ("publish", "withdraw", "publish")]
    return [command(built[3], *arguments) for arguments in (("report",), *actions)]


def test_a_plan_is_published_withdrawn_and_published_again(built, answers):
    *_, on_spark, _, first, _ = built
    event = EVENTS[0]["event_id"]
    for answer, words in zip(answers, ("report.html", "Published", "Withdrew", "Published"), strict=True):
        assert words in answer
    published, plan = read_ledger(on_spark / "ledger")[-1], spark_table(first, "markdown_plan")
    rows = pd.DataFrame(dict(published.products)).dropna(subset="arm")
    key = ["product_id", "location_id"]
    assert rows.set_index(key).price.to_dict() == plan[plan.event_id == event].set_index(key).price.to_dict()


@pytest.fixture(scope="module")
def a_week_later(built, answers):
    """The next build, killed as it starts on the plan. Returns its log, and the plan from before."""
    on_spark, log = built[3], ""
    plan = spark_table(on_spark, "markdown_plan")
    write_retailer(on_spark, is_week_over=True)
    models = ("+event_results", "+event_uplift", "+fold_forecasts", "markdown_plan")
    in_one_process = QUICK | {"spark.master": "local[2]"}
    with start_build(on_spark, "run", "--select", *models, settings=in_one_process, **VARIABLES) as build:
        for line in build.stdout:
            log += line
            if re.search(r"START .* main\.markdown_plan ", line):
                time.sleep(0.3)
                for process in (*psutil.Process(build.pid).children(recursive=True), build):
                    process.kill()
    assert build.returncode == -9, log[-8000:]
    return log, plan


def test_the_next_build_keeps_its_fold_models_and_measures_the_sale(built, a_week_later):
    on_spark = built[3]
    assert "Training 1 demand model " in a_week_later[0] and "keeping 3" in a_week_later[0]
    # The new week may end a silence, and so tell more of the weeks just before it.
    is_kept = spark_table(on_spark, "int_sellthrough__scored_weeks").sort_values("week").is_kept.tolist()
    assert all(is_kept[:10]) and not is_kept[-1]
    assert spark_table(on_spark, "fold_forecasts").week.nunique() == 15
    results = spark_table(on_spark, "event_results")
    results = results[results.event_id == EVENTS[0]["event_id"]].dropna(subset="arm")
    sales = pd.read_parquet(on_spark / "sales.parquet").query("week >= @START")
    sold = sales.merge(results[["product_id", "location_id"]]).units_sold.sum()
    assert results.units_sold.sum() == sold > 0
    uplift = spark_table(on_spark, "event_uplift")
    assert EVENTS[0]["event_id"] in set(uplift.event_id)


def test_a_killed_build_leaves_the_last_plan_readable_and_nothing_to_publish(built, a_week_later):
    on_spark, plan = built[3], a_week_later[1]
    assert len(plan) and spark_table(on_spark, "markdown_plan").equals(plan)
    assert len(pd.read_parquet(on_spark / "output" / "markdown_plan.parquet")) == len(plan)
    with pytest.raises(SystemExit, match="stopped before it had a tested plan"):
        command(on_spark, "publish", "ruled")
