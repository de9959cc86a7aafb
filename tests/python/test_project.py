"""Relative folders, and the vars of a host project."""

import json

import pytest
from shops import DEFAULT_VARS

from sellthrough.common.errors import SellthroughError
from sellthrough.settings.project import settle_settings


def settle(tmp_path, *files, **variables):
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    given = DEFAULT_VARS | {"project_dir": "../project", "input_dir": "in"} | variables
    return settle_settings(json.dumps(given), tmp_path / "shell")


@pytest.mark.parametrize(
    ("files", "homes"),
    [
        ([], "project project project"),
        (["project/in/sales.csv"], "project project project"),
        (["shell/in/sales.csv"], "shell shell shell"),
        (["shell/in/sales.csv", "project/ledger/000001.json"], "shell shell project"),
        (["project/in/sales.csv", "shell/ledger/000001.json"], "project project shell"),
        (["project/in/sales.csv", "shell/output/input_problems.parquet"], "project shell project"),
    ],
)
def test_a_relative_folder_is_in_the_project_unless_the_one_in_use_is_beside_the_shell(tmp_path, files, homes):
    found = json.loads(settle(tmp_path, *files)["settings"])
    wanted = [str(tmp_path / home / name) for home, name in zip(homes.split(), ("in", "output", "ledger"), strict=True)]
    assert [found[name] for name in ("input_dir", "output_dir", "ledger_dir")] == wanted


def test_two_input_folders_are_a_warning_and_two_ledgers_an_error(tmp_path):
    assert "input_dir could mean" in settle(tmp_path, "project/in/a", "shell/in/a")["folder_warning"]
    with pytest.raises(SellthroughError, match="Both hold published plans"):
        settle(tmp_path, "project/ledger/000001.json", "shell/ledger/000001.json")


@pytest.mark.parametrize(
    ("project", "typed", "is_warned"),
    [
        ("{name: host, vars: {tax_rate: 0.2}}", [], True),
        ("{name: host, vars: {tax_rate: 0.2}}", ["tax_rate"], False),
        ("{name: host, vars: {tax_rate: 0.2, sellthrough: {tax_rate: 0.2}}}", [], False),
        ("{name: shop, profile: sellthrough, vars: {tax_rate: 0.2}}", [], False),
    ],
)
def test_a_hosts_global_var_is_no_silent_price_rule(tmp_path, project, typed, is_warned):
    (tmp_path / "project").mkdir()
    (tmp_path / "project" / "dbt_project.yml").write_text(project)
    warning = settle(tmp_path, tax_rate=0.2, command_line_vars=typed)["host_warning"]
    assert ("tax_rate: 0.2" in (warning or "")) == is_warned
