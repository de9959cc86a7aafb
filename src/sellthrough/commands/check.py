"""`sellthrough check`: read a folder as a build would, and say what was understood."""

import json
from datetime import timedelta
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import-untyped]
from duckdb import DuckDBPyConnection

from sellthrough.commands.init import installed_project
from sellthrough.common.errors import SellthroughError
from sellthrough.engine.relations import local_connection
from sellthrough.inputs.read import read_input
from sellthrough.inputs.summary import summarise
from sellthrough.settings.tables import TABLES
from sellthrough.settings.variables import Settings

_LATER = "A build also checks the inputs against each other and the ledger."


def check(folder: Path, variables: str) -> str:
    """Writes nothing. If an input holds an error, all that was to be said becomes the error's message."""
    if not folder.is_dir():
        raise SellthroughError(f"{folder} is no folder. Name the one that holds your files.")
    settings = _settings(folder, variables)
    with local_connection() as connection:
        connection.execute("reset threads")
        for table in TABLES:
            read_input(connection, table, settings).create(f"raw_sellthrough__{table}")
        findings, problems = summarise(connection), _problems(connection)
    lines = []
    for table, found in groupby(findings, key=lambda finding: finding.input):
        lines += [table, *(f"  {finding.topic:<20}{finding.text}" for finding in found), ""]
    lines += [f"{severity.capitalize()}: {message}" for severity, message in problems]
    if errors := sum(severity == "error" for severity, _ in problems):
        raise SellthroughError("\n".join([f"{folder} holds {errors} error(s), listed last.", "", *lines]))
    return "\n".join([*lines, f"Every file can be read. {_LATER}"])


def _settings(folder: Path, variables: str) -> Settings:
    """The defaults, then the vars of the dbt project that the shell is in, then those given."""
    defaults = _mapping((installed_project() / "dbt_project.yml").read_text(encoding="utf-8"))["vars"]
    defaults = defaults["sellthrough__settings"] | defaults["sellthrough__rules"]
    project = Path("dbt_project.yml")
    own = (_mapping(project.read_text(encoding="utf-8")).get("vars") or {}) if project.is_file() else {}
    if unknown := sorted(map(str, _mapping(variables).keys() - defaults.keys())):
        raise SellthroughError(f"There is no var {unknown[0]}. Correct its name.")
    given = own | (own.get("sellthrough") or {}) | _mapping(variables)
    given = defaults | {name: value for name, value in given.items() if name in defaults}
    fixed = {"input_tables": {}, "is_full_refresh": False, "project_dir": ".", "command_line_vars": []}
    return Settings.from_json(json.dumps(given | fixed | {"input_dir": str(folder)}, default=str))


def _mapping(text: str) -> dict[str, Any]:
    try:
        found = yaml.safe_load(text) or {}
    except yaml.YAMLError:
        found = None
    if not isinstance(found, dict):
        raise SellthroughError("The vars cannot be read. Write them as dbt takes them: '{date_order: dmy}'.")
    return found


def _problems(connection: DuckDBPyConnection) -> list[tuple[str, str]]:
    """Worded as in input_problems, with the errors last."""
    problems = _of_all_inputs(connection)
    for table in TABLES:
        problems += connection.sql(f"""
            select severity, concat(
                (select message from raw_sellthrough__{table} where severity = 'source'),
                ', row ' || source_row, ', column ' || problem_column,
                ', value "' || problem_value || '"', ': ', message
            )
            from raw_sellthrough__{table} where severity in ('error', 'warning') order by source_row, message
        """).fetchall()
    return sorted(problems, key=lambda problem: problem[0] == "error")


def _of_all_inputs(connection: DuckDBPyConnection) -> list[tuple[str, str]]:
    """The two findings of a build that would leave it with nothing to plan."""
    ((last, is_weekly, has_products, has_match, latest_start),) = connection.sql("""
        select
            max(week), count(distinct dayofweek(week)) = 1,
            exists (from raw_sellthrough__products where severity is null),
            bool_or(product_id in (select product_id from raw_sellthrough__products where severity is null)),
            (select max(start_date) from raw_sellthrough__events)
        from raw_sellthrough__sales where units_sold is not null
    """).fetchall()
    if last and has_products and not has_match:
        return [("error", "No row of sales is of a product in the catalogue. Give both the same ids.")]
    if last and latest_start and latest_start <= (end := last + timedelta(days=6 * is_weekly)):
        return [("warning", f"Every event starts by {end}, when the sales end, so nothing would be planned.")]
    return []
