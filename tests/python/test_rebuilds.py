"""Later builds in the same warehouse: what is kept, what is noticed, and what a kill leaves."""

import re
import shutil
import subprocess

import pandas as pd
import pytest
from shops import ROOT, Shop, event

from sellthrough.demand.validation.folds import lay_out
from sellthrough.demo.simulator import Retailer

BEFORE, AFTER = (Retailer(live=300, weeks=weeks, seed=4, horizon=40) for weeks in (39, 40))
SALES = AFTER.sales()
CORRECTED = SALES.assign(units_sold=SALES.units_sold + (SALES.week == AFTER.date_of(27).isoformat()))
REPLAN = ("--select", "tag:replan")
TRAINING = ("--select", "+sellthrough__settings", "sellthrough__demand_models")
EVENTS = [event(start_date=str(AFTER.date_of(40)), objective="profit")]


@pytest.fixture(scope="module")
def second_week(models, tmp_path_factory):
    """A shop whose second build dbt has made, that build's log, and a copy of its folder."""
    shop = Shop(tmp_path_factory.mktemp("rebuilds"), folds=4)
    shop.write(products=BEFORE.products(), sales=BEFORE.sales(), events=EVENTS).replay(models)
    log = shop.write(products=AFTER.products(), sales=SALES).build()
    return shop, log, shutil.copytree(shop.folder, tmp_path_factory.mktemp("as_built"), dirs_exist_ok=True)


@pytest.fixture
def shop(second_week):
    shop, _, as_built = second_week
    shutil.rmtree(shop.folder)
    shutil.copytree(as_built, shop.folder)
    return shop


def kill_build(shop, *arguments, at):
    command = shop.command("build", *arguments, "--exclude", "test_type:unit")
    with subprocess.Popen(command, cwd=ROOT, env=shop.environment, stdout=subprocess.PIPE, text=True) as build:
        next(line for line in build.stdout if re.search(at, line))
        build.kill()


@pytest.mark.parametrize("late", range(5))
def test_late_folds_score_the_same_weeks_and_never_their_own_training(late):
    folds = lay_out(pd.DataFrame({"week_number": range(100), "count_rows": 50}), 10, 5, late)
    scored = sorted(week for fold in folds for week in range(fold.first_scored, fold.last_scored + 1))
    assert len(folds) == 10 and scored == list(range(50, 100))
    assert all(fold.train_end < fold.first_scored for fold in folds)


def test_one_more_week_trains_one_model_and_agrees_with_a_cold_build(models, second_week, shop, tmp_path):
    assert "keeping 4" in second_week[1]
    assert shop.query("from int_sellthrough__scored_weeks where not is_kept").week.tolist() == [SALES.week.max()]
    warm, warm_scores = shop.table("markdown_plan"), shop.table("fold_scores")
    afresh = Shop(tmp_path, folds=4).write(products=AFTER.products(), sales=SALES, events=EVENTS)
    afresh.replay(models)
    cold, cold_scores = afresh.table("markdown_plan"), afresh.table("fold_scores")
    assert warm[["product_id", "ithax_depth"]].equals(cold[["product_id", "ithax_depth"]])
    assert warm.expected_profit.sum() == pytest.approx(cold.expected_profit.sum(), rel=0.01)
    assert warm_scores.wape.mean() == pytest.approx(cold_scores.wape.mean(), abs=0.01)


def test_a_replan_follows_the_levers_and_trains_nothing(shop):
    log = shop.write(exclusions="product_group\ncoats\n").build(*REPLAN)
    assert "demand_models" not in log and "PASS assert_targets_are_hit" in log
    assert "coats" not in set(shop.table("markdown_plan").product_group)
    uploaded = pd.read_csv(shop.output / "exports" / "sale" / "woocommerce.csv")
    assert uploaded["Sale price"].tolist() == shop.table("markdown_plan").price.tolist()
    assert "Published" in shop.sellthrough("publish", "sale")


def test_a_build_killed_while_it_writes_the_plan_leaves_it_and_no_upload_file(shop):
    kill_build(shop, "--select", "sellthrough__settings", "markdown_plan+", at=r"START .* main\.markdown_plan ")
    assert len(shop.table("markdown_plan")) and not (shop.output / "exports").exists()


def test_a_replan_refuses_a_history_that_is_out_of_date(shop):
    log = shop.write(sales=CORRECTED).build(*REPLAN, succeeds=False, cover_weeks=2)
    assert "the var cover_weeks, sales changed" in log and "Traceback" not in log


def test_a_build_that_fills_the_disk_says_so_and_leaves_the_plan_and_the_ledger(shop):
    shop.sellthrough("publish", "sale")
    plan, entry = shop.table("markdown_plan"), (shop.ledger / "000001.json").read_bytes()
    # No file can grow past this size. dbt's own are smaller, and the warehouse is larger.
    limit = ("bash", "-c", 'ulimit -f 4000 && exec "$@"', "-")
    command = shop.command("run", "--select", "+int_sellthrough__training_features", "--log-level-file", "none")
    done = subprocess.run([*limit, *command], cwd=ROOT, env=shop.environment, capture_output=True, text=True)
    assert done.returncode and "The disk is full" in done.stdout and "Traceback" not in done.stdout
    assert shop.table("markdown_plan").equals(plan) and (shop.ledger / "000001.json").read_bytes() == entry


def test_a_killed_build_leaves_the_plan_and_the_next_retrains_what_the_correction_touched(shop):
    plan = shop.table("markdown_plan")
    kill_build(shop.write(sales=CORRECTED), at=r"demand models? on")
    assert shop.table("markdown_plan").equals(plan)
    assert len(pd.read_parquet(shop.output / "markdown_plan.parquet")) == len(plan)
    # The folds are trained up to weeks 34, 29, 24 and 19, and week 27 was corrected.
    assert "Training 3 demand models" in shop.build()
    kept = shop.query("from int_sellthrough__scored_weeks where is_kept")
    assert kept.week.max().date() == AFTER.date_of(26)
    assert (shop.output / "exports" / "sale" / "prices.xlsx").exists()


def test_a_full_refresh_and_new_settings_each_train_everything(shop):
    log = shop.build(*TRAINING, "--full-refresh")
    assert "Training 5 demand models" in log and "keeping 0" in log and "Trained 5 of 5" in log
    assert "keeping 0" in shop.build(*TRAINING, winsor_share=0.01)


def test_an_empty_build_checks_the_project_touches_no_file_and_leaves_nothing_to_publish(shop):
    def files():
        return {path: path.read_bytes() for path in shop.output.rglob("*") if path.is_file()}

    before = files()
    assert "ERROR=0 SKIP=0" in shop.build("--empty")
    assert files() == before and shop.table("markdown_plan").empty
    assert "--empty" in shop.sellthrough("publish", "sale", succeeds=False)
    shop.sellthrough("report")
    assert "--empty" in (shop.output / "report.html").read_text()
