"""`sellthrough week`, as a scheduler runs it: in a new project each time."""

import json
import os
import subprocess
from contextlib import closing

import duckdb
import pandas as pd
import pytest
from shops import BIN, event, small_retailer

from benchmarks.postgres import PASSWORD
from benchmarks.replay import Replay
from sellthrough.commands.init import make_shop
from sellthrough.commands.publish import publish

pytestmark = pytest.mark.builds
VARS = {"input_dir": "inputs", "warehouse_schema": "markdowns"}
VARS |= {"warehouse_tables": {name: f"public.{name}" for name in ("products", "sales", "events")}}
EVENTS = pd.DataFrame([event("clear", "next", None, None)]).dropna(axis=1)


def run_week(folder, *arguments):
    make_shop(folder)
    environment = {name: value for name, value in os.environ.items() if name != "SELLTHROUGH_DB"}
    command = [BIN / "sellthrough", "week", "--vars", json.dumps(VARS), *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def prices(plan):
    return plan.set_index("product_id").price.to_dict()


def test_three_weeks_in_empty_folders_give_the_prices_of_local_files_and_a_bad_one_stops(team, models, tmp_path):
    retailer, _ = small_retailer(live=60, weeks=12)
    with closing(Replay(models)) as local:
        for number in range(3):
            inputs = {"products": retailer.products(), "sales": retailer.sales(), "events": EVENTS}
            local.write(**inputs)
            local.build()
            publish(local.warehouse, "clear", None, replace=False)
            team.write(**inputs)
            done = run_week(folder := tmp_path / str(number), "--publish", "clear")
            assert done.returncode == 0, done.stdout + done.stderr[-3000:]
            plan = team.query("select * from markdowns.published_plans")
            assert prices(plan) == prices(local.table("markdown_plan")) != {}
            assert len(pd.read_csv(folder / "output" / "exports" / "clear" / "woocommerce.csv"))
            retailer.depth[:] = 0
            retailer.depth[plan.product_id.astype(int)] = plan.depth
            retailer.trade(retailer.live(), retailer.depth[retailer.live()])
    summary = (folder / "output" / "summary.txt").read_text()
    assert summary in done.stdout and "The week is done" in summary and "Published: clear." in summary
    assert (folder / "output" / "report.html").exists() and len(list((folder / "ledger").iterdir())) == 3
    written = [path.read_bytes() for path in folder.rglob("*") if path.is_file() and "dbt_packages" not in path.parts]
    assert not any(PASSWORD.encode() in content for content in [*written, (done.stdout + done.stderr).encode()])
    with duckdb.connect(folder / "sellthrough.duckdb", read_only=True) as connection:
        public = connection.sql("from information_schema.tables where table_schema = 'main'").df().table_name
    assert "markdown_plan" in set(public) and not public.str.contains("sellthrough__").any()

    sales = retailer.sales()
    sales.loc[sales.week == sales.week.max(), "units_sold"] *= 100
    team.write(products=retailer.products(), sales=sales)
    stopped = run_week(tmp_path / "bad", "--publish", "clear")
    assert stopped.returncode == 3 and "An alert has stopped the week" in stopped.stdout
    assert not list((tmp_path / "bad" / "output").rglob("*.csv"))
    assert team.query("select max(entry) from markdowns.sellthrough_ledger").iloc[0, 0] == 3


def test_a_failure_has_its_own_exit_code_and_says_why(team, tmp_path):
    missing = run_week(tmp_path / "missing")
    assert missing.returncode == 1 and "has failed.\nThe table public.products cannot be read" in missing.stdout
    retailer, _ = small_retailer(live=20, weeks=4)
    team.write(products=retailer.products().assign(full_price=-1), sales=retailer.sales(), events=EVENTS)
    wrong = run_week(tmp_path / "wrong")
    assert wrong.returncode == 1 and "full_price" in (tmp_path / "wrong" / "output" / "summary.txt").read_text()


def test_a_week_that_cannot_push_writes_no_files_and_a_second_try_publishes_once(team, tmp_path, monkeypatch):
    retailer, _ = small_retailer(live=20, weeks=4)
    team.write(products=retailer.products(), sales=retailer.sales(), events=EVENTS)
    with monkeypatch.context() as patch:
        patch.setenv("SELLTHROUGH_WAREHOUSE", f"{team.uri}?options=-c%20default_transaction_read_only%3Don")
        refused = run_week(tmp_path, "--publish", "clear")
    assert refused.returncode == 1 and "sellthrough__exports" not in refused.stderr
    assert "Published: clear." in refused.stdout.split("Before that:")[1]
    assert run_week(tmp_path, "--publish", "clear").returncode == 0 and list(
        tmp_path.glob("output/exports/clear/*.csv")
    )
    assert team.query("select entry from markdowns.sellthrough_ledger").entry.tolist() == [1]
