"""`sellthrough check`: read a folder as a build would, and say what was understood."""

import json
from datetime import timedelta
from itertools import groupby
from pathlib import Path

from duckdb import DuckDBPyConnection

from sellthrough.commands.project_vars import project_vars
from sellthrough.common.errors import SellthroughError
from sellthrough.engine.relations import local_connection
from sellthrough.inputs.read import read_input
from sellthrough.inputs.sheet import PART_ROWS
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
    fixed = {"input_tables": {}, "is_full_refresh": False, "project_dir": ".", "command_line_vars": []}
    return Settings.from_json(json.dumps(project_vars(variables) | fixed | {"input_dir": str(folder)}, default=str))


def _problems(connection: DuckDBPyConnection) -> list[tuple[str, str]]:
    """Worded as in input_problems, with the errors last."""
    problems = _of_all_inputs(connection)
    for table in TABLES:
        problems += connection.sql(f"""
            select severity, concat(
                coalesce(part.name, (select message from raw_sellthrough__{table} where severity = 'source')),
                ', row ' || nullif(source_row % {PART_ROWS}, 0), ', column ' || problem_column,
                ', value "' || problem_value || '"', ': ', message
            )
            from raw_sellthrough__{table}
            left join (
                select message as name, source_row as first_row from raw_sellthrough__{table} where severity = 'part'
            ) as part on source_row - source_row % {PART_ROWS} = part.first_row
            where severity in ('error', 'warning') order by source_row, message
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
