"""`sellthrough push`, to a real Postgres."""

import json
from threading import Timer

import duckdb
import pandas as pd
import pytest
import yaml
from shops import ROOT, Shop, event, settings, small_retailer

from benchmarks.postgres import PASSWORD
from sellthrough.commands.pull import pull
from sellthrough.commands.push import public_tables
from sellthrough.commands.week import week
from sellthrough.common.errors import SellthroughError
from sellthrough.ledger.entry import Entry
from sellthrough.remote import home
from sellthrough.remote.database import Database
from sellthrough.remote.load import Load
from sellthrough.remote.session import connected

SCHEMA = "Mark downs"
VARS = ("--vars", f"{{warehouse_schema: {SCHEMA}}}")


@pytest.fixture
def source():
    with duckdb.connect() as connection:
        connection.execute("create table markdown_plan as select 'a' as product_id, 10e0 as price")
        weeks = "date '2030-01-07' + 7 * n::int as week, 1e0 as units from range(3) as t(n)"
        connection.execute(f"create table weekly_sales as select {weeks}")
        yield connection


@pytest.fixture
def load(team, source, tmp_path):
    def run(ledger=tmp_path):
        with connected() as database:
            return Load(home.Home(database, SCHEMA), source).run(["markdown_plan", "weekly_sales"], ledger)

    return run


def pushed(team, table, columns="*"):
    return team.query(f'select {columns} from "{SCHEMA}".{table} order by 1')


def ledger_of(folder, *contents):
    folder.mkdir()
    for number, content in enumerate(contents, 1):
        (folder / f"{number:06}.json").write_text(content, encoding="utf-8")
    return folder


def before_commit(monkeypatch, action):
    run = Database.run
    monkeypatch.setattr(Database, "run", lambda self, sql: (sql == "commit" and action(), run(self, sql))[1])


def test_readers_see_the_old_set_or_the_new_and_keep_their_views_and_grants(team, source, load, monkeypatch):
    load()
    both = f'select price, (select sum(units) from "{SCHEMA}".weekly_sales) as units from "{SCHEMA}".markdown_plan'
    team.run(f"create view mine as {both}", f'grant select on "{SCHEMA}".markdown_plan to public')
    source.execute("update markdown_plan set price = 8; update weekly_sales set units = 2")
    seen = []
    before_commit(monkeypatch, lambda: seen.append(team.query("select * from mine").to_numpy().tolist()))
    load()
    assert seen == [[[10, 3]]] and team.query("select * from mine").to_numpy().tolist() == [[8, 6]]
    grants = team.query("select table_name::text from information_schema.table_privileges where grantee = 'PUBLIC'")
    assert "markdown_plan" in set(grants.table_name)


def test_only_changed_weeks_are_sent_and_lost_rows_and_new_columns_come_too(team, source, load):
    load()
    written = pushed(team, "weekly_sales", "week, xmin::text as push").push
    source.execute("update weekly_sales set units = 5 where week = '2030-01-14'")
    source.execute("delete from weekly_sales where week = '2030-01-21'")
    source.execute("alter table markdown_plan add column depth double default 0.2")
    load()
    sales = pushed(team, "weekly_sales", "week, units, xmin::text as push")
    assert sales.units.tolist() == [1, 5] and (sales.push == written[0]).tolist() == [True, False]
    assert pushed(team, "markdown_plan").depth.tolist() == [0.2]
    team.run(f'delete from "{SCHEMA}".weekly_sales where units = 1')
    load()
    assert pushed(team, "weekly_sales").units.tolist() == [1, 5]


def test_the_ledger_only_grows_and_comes_back_byte_for_byte(team, load, tmp_path, monkeypatch):
    monkeypatch.setattr(home, "PART_CHARACTERS", 4)
    contents = ["it's \\ é" * 5 + "\n", "two"]
    assert load(ledger_of(tmp_path / "a", contents[0])) == 1 and load(ledger_of(tmp_path / "b", *contents)) == 1
    pulling = settings(warehouse_schema=SCHEMA, ledger_dir=str(tmp_path / "c"))
    assert "2 entries" in pull(pulling).of_ledger and load(tmp_path / "c") == 0
    assert [path.read_text(encoding="utf-8") for path in sorted((tmp_path / "c").iterdir())] == contents
    with pytest.raises(SellthroughError, match="entries that this build has not seen"):
        load(tmp_path / "a")
    other = ledger_of(tmp_path / "d", contents[0], "another")
    for step in (lambda: load(other), lambda: pull(settings(warehouse_schema=SCHEMA, ledger_dir=str(other)))):
        with pytest.raises(SellthroughError, match="Another job has published first"):
            step()
    team.run(f'delete from "{SCHEMA}".sellthrough_ledger where entry = 2')
    with pytest.raises(SellthroughError, match="changed or deleted"):
        pull(settings(warehouse_schema=SCHEMA, ledger_dir=str(tmp_path / "e")))


def test_of_two_jobs_that_commit_at_once_one_fails(team, source, load, tmp_path):
    load()
    with team.connect() as other, other.cursor() as cursor:
        cursor.execute("begin")
        cursor.execute(f'update "{SCHEMA}".sellthrough_state set push_id = 1')
        source.execute("update markdown_plan set price = 8")
        transact, waiting = Database.transact, Timer(0.3, cursor.execute, ["commit"])
        with pytest.MonkeyPatch.context() as patch, pytest.raises(SellthroughError, match="at the same time"):
            patch.setattr(Database, "transact", lambda *given: (waiting.start(), transact(*given)))
            load(ledger_of(tmp_path / "a", "mine"))
        waiting.join()
    assert pushed(team, "markdown_plan").price.tolist() == [10] and pushed(team, "sellthrough_ledger").empty


@pytest.fixture
def shop(models, tmp_path):
    retailer, start = small_retailer(live=40, weeks=4)
    shop = Shop(tmp_path).write(products=retailer.products(), sales=retailer.sales(), events=[event(start_date=start)])
    shop.replay(models)
    shop.sellthrough("publish", "sale")
    return shop


def test_every_public_table_arrives_as_it_is_and_is_in_the_sources(team, demo):
    assert "0 new entries" in demo.sellthrough("push", *VARS)
    (listed,) = yaml.safe_load((ROOT / "recipes" / "warehouse" / "sources.yml").read_text())["sources"]
    assert [table["name"] for table in listed["tables"]] == public_tables()
    for name in (name for name in public_tables() if not name.startswith("backtest")):
        assert pushed(team, name, "count(*)").iloc[0, 0] == len(demo.table(name))
    key = ["event_id", "product_id"]
    here, there = (
        rows.sort_values(key, ignore_index=True)
        for rows in (demo.table("markdown_plan"), pushed(team, "markdown_plan"))
    )
    pd.testing.assert_frame_equal(
        here.select_dtypes("number"), there[here.select_dtypes("number").columns], check_dtype=False
    )
    assert here.reason.tolist() == there.reason.tolist()


@pytest.mark.parametrize("fault", ["refused", "dropped"])
def test_a_failed_push_leaves_no_files_and_can_be_made_again(team, shop, monkeypatch, fault):
    assert list(shop.output.rglob("*.csv"))
    with monkeypatch.context() as patch:
        if fault == "refused":
            patch.setenv("SELLTHROUGH_WAREHOUSE", f"{team.uri}?options=-c%20default_transaction_read_only%3Don")
        else:
            others = "datname = current_database() and pid != pg_backend_pid()"
            before_commit(
                patch, lambda: team.run(f"select pg_terminate_backend(pid) from pg_stat_activity where {others}")
            )
        said = shop.sellthrough("push", *VARS, succeeds=False)
    assert "has failed (" in said and "\n" not in said and PASSWORD not in said and not list(shop.output.rglob("*.csv"))
    said = shop.sellthrough("push", *VARS)
    assert "1 new entry" in said and "older than the ledger" in said and len(pushed(team, "markdown_plan"))


def test_a_stale_plan_is_not_pushed_but_its_ledger_is(team, shop):
    shop.write(events=[event(start_date="2040-01-02")])
    assert "No table was pushed, but 1 new entry" in shop.sellthrough("push", *VARS, succeeds=False)
    assert team.query("select to_regclass('\"Mark downs\".markdown_plan')::text as found").found.isna().all()


def test_the_week_asks_about_a_started_run_that_was_never_pushed(team, shop, monkeypatch, tmp_path):
    given = json.dumps({"warehouse_schema": SCHEMA, "ledger_dir": str(shop.ledger), "output_dir": str(tmp_path)})
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sellthrough.commands.week.DBT", ["false"])

    def summary():
        return week(given, [], False, None)[1]

    assert "no ledger yet" in summary()
    monkeypatch.setattr(Entry, "has_started_by", lambda entry, today: True)
    assert f"never reached {SCHEMA}" in summary()
    shop.sellthrough("push", *VARS)
    assert "1 entry" in summary()
