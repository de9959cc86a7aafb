"""`sellthrough check`."""

import functools
import io
import json
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from corner import monday
from files import CATALOGUE, true_sales
from shops import Shop, event
from test_review import review

from sellthrough.commands.cli import main
from sellthrough.commands.init import make_shop
from sellthrough.commands.project_vars import project_vars, save_vars
from sellthrough.commands.trial_build import CHECKING_MODELS

TRUE = true_sales()


@pytest.fixture
def shop(tmp_path):
    sales = TRUE[["sku", "date", "qty"]].assign(Total=TRUE.paid * TRUE.qty, Status="paid")
    sales = pd.concat([sales, sales[:2].assign(Status="cancelled"), sales[:1].assign(sku="postage")])
    return Shop(tmp_path).write(products=CATALOGUE, sales=sales, events=[event(start_date="2027-03-01")], notes="x")


def test_check_says_what_was_understood_and_writes_nothing(shop, capsys):
    before = sorted(shop.folder.rglob("*"))
    main(["check", str(shop.inputs), "--quick"])
    printed = " ".join(capsys.readouterr().out.split())
    for words in (
        "Read from products.csv: 4 rows",
        "full_price: price",
        "400 units, worth 20,490",
        "The price paid is Total divided by the units",
        "2027-01-18 to 2027-02-22, which is 6 weeks. The rows are weeks",
        f"Units {TRUE.qty.sum()} net of returns",
        f"Sold at a discount {TRUE.qty[TRUE.depth > 0].sum() / TRUE.qty.sum():.0%}",
        "Left out Some rows (2 in all) have the status cancelled",
        "lacks the product of 1 row, such as postage",
        "Would unlock unit_cost",
        "Not read notes.csv",
    ):
        assert words in printed
    assert sorted(shop.folder.rglob("*")) == before and "Every event" not in printed


def test_check_fails_on_an_error_and_takes_the_vars_that_mend_it(shop, capsys):
    shop.write(products=CATALOGUE.rename(columns={"stock": "Lager"}), events=[event(start_date="2027-02-28")])
    with pytest.raises(SystemExit, match=r"Error: products\.csv: The column stock_units is missing"):
        main(["check", str(shop.inputs)])
    main(["check", str(shop.inputs), "--quick", "--vars", "{column_names: {products: {Lager: stock_units}}}"])
    assert "Every event is past, so nothing is planned: the sales run to 2027-02-28" in capsys.readouterr().out


def test_the_report_shows_the_same(shop, models):
    shop.replay(models)
    shop.sellthrough("report")
    assert "The price paid is Total divided by the units" in (shop.output / "report.html").read_text()


def test_a_catalogue_that_cannot_be_read_makes_no_sale_unknown_and_the_file_to_join_is_named(shop):
    shop.write(products=CATALOGUE.drop(columns="stock"), inventory=CATALOGUE[["sku", "stock"]])
    with pytest.raises(SystemExit) as stop:
        main(["check", str(shop.inputs)])
    assert '{input_answers: {products: {join: "inventory.csv"}}}' in str(stop.value)
    assert "no product in the catalogue" not in str(stop.value) and "not in products" not in str(stop.value)


def test_a_faulty_cell_of_a_joined_file_names_that_file(shop):
    shop.write(products=CATALOGUE.drop(columns="stock"), levels=CATALOGUE[["sku"]].assign(stock="many"))
    with pytest.raises(SystemExit, match=r'column stock, value "many".*joined from levels\.csv'):
        main(["check", str(shop.inputs), "--answer", "{input_answers: {products: {join: levels.csv}}}"])


def test_ids_that_have_lost_their_zeros_are_not_said_to_be_in_another_column(shop):
    numbers = dict(zip(CATALOGUE.sku, ("1", "2", "3", "4"), strict=True))
    products = CATALOGUE.assign(sku="00" + CATALOGUE.sku.map(numbers))
    shop.write(products=products, sales=TRUE[["sku", "date", "qty"]].replace(numbers))
    with pytest.raises(SystemExit, match="dropped leading zeros") as stop:
        main(["check", str(shop.inputs)])
    assert "Most of these ids" not in str(stop.value)


def test_a_failure_of_dbt_never_passes_for_sound_inputs(shop, monkeypatch):
    def fails_after_the_warnings(folder, variables):
        (folder / "output").mkdir(exist_ok=True)
        pd.DataFrame({"severity": ["warning"], "message": "Odd."}).to_parquet(folder / "output/input_problems.parquet")
        return "Out of memory"

    monkeypatch.setattr("sellthrough.commands.trial_build._run_dbt", fails_after_the_warnings)
    with pytest.raises(SystemExit, match="Out of memory"):
        main(["check", str(shop.inputs)])


def test_it_prints_on_any_code_page(shop, monkeypatch):
    shop.write(sales=TRUE[["sku", "date", "qty"]].replace({"rug": "Ковёр"}))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    main(["check", str(shop.inputs), "--quick"])
    assert rb"such as \u041a" in sys.stdout.buffer.getvalue()


@pytest.mark.parametrize(
    ("sales", "words"),
    [
        (TRUE.assign(qty=-TRUE.qty), "less than 0 for 4 of 4 products"),
        (
            TRUE.assign(sku=TRUE.sku.map(dict(zip(CATALOGUE.sku, range(501, 505), strict=True)))),
            "column EAN of products",
        ),
    ],
    ids=["negative totals", "the catalogue's barcodes"],
)
def test_what_was_read_is_set_against_the_catalogue(shop, sales, words):
    shop.write(products=CATALOGUE.assign(EAN=range(501, 505)), sales=sales[["sku", "date", "qty"]])
    with pytest.raises(SystemExit, match=f"Error: sales.csv.*{words}"):
        main(["check", str(shop.inputs)])


def test_a_saved_answer_spares_the_question_next_week(shop, tmp_path, monkeypatch, capsys):
    make_shop(tmp_path / "project")
    monkeypatch.chdir(tmp_path / "project")
    shop.write(products=CATALOGUE.assign(before=[80, 100, None, None], kept=0).rename(columns={"before": "Old price"}))
    check, before = ["check", str(shop.inputs), "--quick"], Path("dbt_project.yml").read_text()
    with pytest.raises(SystemExit, match="Nothing is saved"):
        main([*check, "--save", "--answer", "{column_names: {products: {kept: ignore}}}"])
    assert Path("dbt_project.yml").read_text() == before
    for names in ("{Old price: was_price}", "{kept: ignore}"):
        main([*check, "--save", "--answer", f"{{column_names: {{products: {names}}}}}"])
    assert project_vars()["column_names"] == {"products": {"Old price": "was_price", "kept": "ignore"}}
    assert set(before.splitlines()) <= set(Path("dbt_project.yml").read_text().splitlines())
    capsys.readouterr()
    main(check)
    assert "2 list a lower price" in capsys.readouterr().out


@pytest.mark.parametrize(
    "project",
    [
        "name: a  # kept\n",
        "vars:\n# kept\nname: a",
        "vars:\n  column_names:\n    sales: {'Line #': ignore}  # kept\n",
        "vars:\n    column_names:\n      sales:\n        A: week\n    # kept\n    folds: 3\n",
        "vars:\n  column_names: other\n  sellthrough:  # kept\n    column_names: {sales:\n      {A: week}}\n",
    ],
)
def test_saving_changes_one_var_and_keeps_the_comments(tmp_path, monkeypatch, project):
    monkeypatch.chdir(tmp_path)
    Path("dbt_project.yml").write_text(project)
    saved = {"column_names": {"sales": {"No": "product_id", "Größe: #1": "ignore"}}, "date_order": "dmy"}
    before = project_vars()
    save_vars(saved | {"accept_alerts": "all"})
    assert project_vars() == before | saved and "# kept" in Path("dbt_project.yml").read_text()
    assert yaml.safe_load(Path("dbt_project.yml").read_text()).get("name") == yaml.safe_load(project).get("name")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"overrides": [{"product_id": "lamp", "price": 50}]}, "Error: overrides.csv, row 2.*below the full price"),
        (
            {"products": CATALOGUE.assign(cost=3 * CATALOGUE.price)},
            "Error: In products, 4 of 4 products have a unit_cost",
        ),
    ],
    ids=["a request", "an alert"],
)
def test_check_refuses_what_a_build_would(shop, tables, words):
    before = sorted(shop.write(**tables).folder.rglob("*"))
    main(["check", str(shop.inputs), "--quick"])
    with pytest.raises(SystemExit, match=words):
        main(["check", str(shop.inputs)])
    assert sorted(shop.folder.rglob("*")) == before


@pytest.mark.slow
def test_check_refuses_a_stale_review_and_a_ledger_that_has_shrunk(corner):
    folders = json.dumps({name + "_dir": str(corner.folder / name) for name in ("output", "ledger")})
    corner.plan("a", 2, None, None)
    review(corner, {"p01": {"Reject": "yes"}})
    corner.write(events=pd.DataFrame([event("a", monday(3), None, None)]))
    with pytest.raises(SystemExit, match="reviews an older plan of a"):
        main(["check", str(corner.folder), "--vars", folders])
    (corner.folder / "prices.xlsx").unlink()
    corner.plan("a", 2, None, None)
    corner.publish("a")
    shutil.rmtree(corner.folder / "ledger")
    with pytest.raises(SystemExit, match="lacks 1 of the entries that it had"):
        main(["check", str(corner.folder), "--vars", folders])


def test_check_runs_all_that_the_plans_gate_reads_and_trains_nothing(demo):
    parents = json.loads((demo.target / "manifest.json").read_text())["parent_map"]
    parents = {node.split(".")[2]: [parent.split(".")[2] for parent in found] for node, found in parents.items()}

    @functools.cache
    def with_ancestors(name):
        return {name}.union(*map(with_ancestors, parents[name]))

    run = set().union(*(with_ancestors(name[1:]) if name[0] == "+" else {name} for name in CHECKING_MODELS))
    assert {parent for name in run for parent in parents[name]} - run == {"sellthrough__history_check"}
    assert {"sellthrough__plan_gate", "sellthrough__input_checks"} <= run and "sellthrough__demand_models" not in run
