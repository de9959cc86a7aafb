"""Publishing, and the ledger's promise that nothing is lost."""

import json
import resource
import shutil
import signal
import subprocess
import sys

import duckdb
import pandas as pd
import pytest
from shops import BIN, Shop, event, small_retailer

from sellthrough.common.errors import SellthroughError
from sellthrough.demo.retailer import PUBLISHED_EVENT
from sellthrough.ledger.store import append, read_entry, read_ledger

RETAILER, START = small_retailer(weeks=12)
EVENTS = [event("sale", START), event("rival", START), event("later", "2024-05-06"), event("huge", START, "500%")]


@pytest.fixture(scope="module")
def shop(models, tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("publish"))
    shop.write(products=RETAILER.products(), sales=RETAILER.sales(), events=EVENTS).replay(models)
    return shop


@pytest.fixture
def own_shop(models, tmp_path):
    """For a test that publishes. All its events can be reached."""
    shop = Shop(tmp_path)
    shop.write(products=RETAILER.products(), sales=RETAILER.sales(), events=EVENTS[:3]).replay(models)
    return shop


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.json")}


def publishing(shop, name, folder, **options):
    command = [BIN / "sellthrough", "publish", name, "--ledger-dir", folder]
    return subprocess.Popen(command, env=shop.environment, stderr=subprocess.PIPE, text=True, **options)


def test_what_is_off_target_unknown_or_stale_is_refused(shop):
    assert "huge is unreachable" in shop.sellthrough("publish", "huge", succeeds=False)
    assert "no event sail" in shop.sellthrough("publish", "sail", succeeds=False)
    shop.write(exclusions="product_group\ncoats\n")
    assert "stale: exclusions changed" in shop.sellthrough("publish", "sale", succeeds=False)
    (shop.inputs / "exclusions.csv").unlink()
    assert not shop.ledger.exists()


def test_a_plan_that_was_changed_or_failed_its_tests_is_refused(shop, tmp_path):
    copy = Shop(tmp_path, **shop.variables)
    shutil.copy(shop.database, copy.database)
    with duckdb.connect(copy.database) as connection:
        connection.execute("update markdown_plan set price = price / 2")
    assert "changed since it was last tested" in copy.sellthrough("publish", "sale", succeeds=False)
    copy.dbt("test", "--select", "assert_targets_are_hit", succeeds=False)
    assert "failed its tests: assert_targets_are_hit" in copy.sellthrough("publish", "sale", succeeds=False)


def test_publishes_at_once_lose_nothing_and_cannot_clash(shop, tmp_path):
    processes = [publishing(shop, name, tmp_path) for name in ("sale", "sale", "rival", "later")]
    refusals = "".join(process.communicate()[1] for process in processes)
    assert sorted(entry.event["event_id"] for entry in read_ledger(tmp_path)) in (["later", "sale"], ["later", "rival"])
    assert "at the same time" in refusals


def test_a_taken_number_is_never_overwritten(tmp_path):
    entry = read_entry(PUBLISHED_EVENT)
    assert append(tmp_path, 1, entry) and append(tmp_path, 1, entry) is None
    assert [path.name for path in tmp_path.iterdir()] == ["000001.json"]


def test_a_full_disk_publishes_nothing_and_says_so(shop, tmp_path):
    shop.sellthrough("publish", "later", "--ledger-dir", tmp_path)
    before = contents(tmp_path)
    full = publishing(shop, "sale", tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)))
    assert "Nothing was published" in full.communicate()[1]
    assert contents(tmp_path) == before and len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(("moment", "entries"), [("fsync", 1), ("link", 1), ("unlink", 2), ("close", 2)])
def test_a_kill_at_each_step_of_a_write_leaves_a_whole_ledger(tmp_path, moment, entries):
    append(tmp_path, 1, entry := read_entry(PUBLISHED_EVENT))
    script = f"""
import os, pathlib
from sellthrough.ledger import store
entry = store.read_ledger(folder := pathlib.Path({str(tmp_path)!r}))[0]
os.{moment} = lambda *_: os.kill(os.getpid(), 9)
store.append(folder, 2, entry)"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -signal.SIGKILL
    assert read_ledger(tmp_path) == [entry] * entries
    assert append(tmp_path, entries + 1, entry)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:500], "damaged"),
        (lambda text: text.replace('"holdout"', '"optimized"', 1), "checksum"),
        (lambda text: "[]", "damaged"),
        (lambda text: text.replace('"format_version":2', '"format_version":4'), "Upgrade"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, damage, words):
    (tmp_path / "000001.json").write_text(damage(PUBLISHED_EVENT.read_text()))
    with pytest.raises(SellthroughError, match=rf"000001\.json.*{words}"):
        read_ledger(tmp_path)


def test_a_file_that_a_tool_has_laid_out_anew_is_the_same_entry(tmp_path):
    (tmp_path / "000001.json").write_text(json.dumps(json.loads(PUBLISHED_EVENT.read_text()), indent=2))
    assert read_ledger(tmp_path) == [read_entry(PUBLISHED_EVENT)]


def test_a_build_parses_the_products_of_new_entries_alone(corner, monkeypatch):
    first = corner.plan("a", 2)
    corner.publish("a")
    second = corner.plan("b", 8)
    corner.publish("b")
    parsed, loads = [], json.loads
    monkeypatch.setattr(json, "loads", lambda text, **more: parsed.append(text) or loads(text, **more))
    corner.build()
    assert [path.read_bytes() in parsed for path in sorted(corner.folder.glob("ledger/*.json"))] == [False, True]
    published = corner.table("published_plans").groupby("event_id").price.sum()
    assert published.to_dict() == pytest.approx({"a": first.price.sum(), "b": second.price.sum()})


def test_a_lost_file_is_named(tmp_path):
    shutil.copy(PUBLISHED_EVENT, tmp_path / "000002.json")
    with pytest.raises(SellthroughError, match=r"000001\.json is missing"):
        read_ledger(tmp_path)


def test_a_published_plan_outlives_the_warehouse_and_rules_the_exports(models, own_shop):
    shop = own_shop
    first = shop.table("markdown_plan").query("event_id == 'sale'").reset_index(drop=True)
    shop.sellthrough("publish", "sale")
    stored = contents(shop.ledger)
    assert "Nothing has changed" in shop.sellthrough("publish", "sale") and contents(shop.ledger) == stored
    assert (
        json.loads(stored["000001.json"])["entry"]["event"]["model_fingerprint"]
        == shop.table("demand_model").fingerprint[0]
    )

    shop.write(events=[event("sale", START, depth=0.4), *EVENTS[1:3]]).replay(models)
    pd.testing.assert_frame_equal(shop.table("published_plans"), first)
    woo = pd.read_csv(shop.output / "exports" / "sale" / "woocommerce.csv")
    assert woo["Sale price"].tolist() == first.price.tolist()
    plans = shop.table("markdown_plan").groupby("event_id").product_id.agg(set)
    assert not plans["rival"] & set(first.product_id) and plans["later"] & set(first.product_id)

    assert "--replace" in shop.sellthrough("publish", "sale", succeeds=False)
    shop.sellthrough("publish", "sale", "--replace")
    assert contents(shop.ledger).keys() == {"000001.json", "000002.json"}
    assert contents(shop.ledger)["000001.json"] == stored["000001.json"]


def test_the_ledger_may_not_be_where_dbt_clean_deletes(shop):
    assert "gets deleted" in shop.sellthrough("publish", "later", "--ledger-dir", "target/ledger", succeeds=False)


def test_upload_files_wait_for_the_tests_of_this_very_plan(models, own_shop):
    shop = own_shop
    shop.sellthrough("publish", "sale")
    shop.replay(models)
    shop.dbt("run", "--select", "event_summary+")
    assert not (shop.output / "exports").exists()
    shop.dbt("test", "--exclude", "test_type:unit")
    shop.dbt("run", "--select", "tag:exports")
    assert (shop.output / "exports" / "sale" / "woocommerce.csv").exists()
    shop.sellthrough("withdraw", "sale")
    assert "ledger has changed" in shop.dbt("run", "--select", "tag:exports") and not (shop.output / "exports").exists()
    log = shop.build("--select", "event_summary+", "--exclude", "assert_targets_are_hit")
    assert "has not passed its tests" in log and not (shop.output / "exports").exists()
