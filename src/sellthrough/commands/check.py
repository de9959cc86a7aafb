"""`sellthrough check`: read a folder as a build would, and say what was understood."""

import json
from itertools import groupby
from pathlib import Path

from sellthrough.commands.project_vars import project_vars
from sellthrough.common.errors import SellthroughError
from sellthrough.common.frames import to_arrow
from sellthrough.engine.relations import as_view, local_connection
from sellthrough.inputs.read import LEVER_TYPES, read_input, read_levers
from sellthrough.inputs.summary import summarise
from sellthrough.problems.given import Given
from sellthrough.problems.listing import error_messages, listed, of_history, of_levers
from sellthrough.problems.problem import WARNING
from sellthrough.settings.tables import HISTORY_TABLES
from sellthrough.settings.variables import Settings

_LATER = "A build also checks the requests, the reviews and the prices against the ledger."


def check(folder: Path, variables: str) -> str:
    """Writes nothing. If an input holds an error, all that was to be said becomes the error's message."""
    if not folder.is_dir():
        raise SellthroughError(f"{folder} is no folder. Name the one that holds your files.")
    settings = _settings(folder, variables)
    with local_connection() as connection:
        connection.execute("reset threads")
        history = {table: f"raw_{table}" for table in HISTORY_TABLES}
        for table, name in history.items():
            read_input(connection, table, settings).create(name)
        given = Given(connection, settings, history, read_levers(connection, settings))
        findings = summarise(connection, history, as_view(connection, to_arrow(given.levers, LEVER_TYPES), "levers"))
        problems = listed(given, [*of_history(given), *of_levers(given, given.sales_end)])
    lines = []
    for table, found in groupby(findings, key=lambda finding: finding.input):
        lines += [table, *(f"  {finding.topic:<20}{finding.text}" for finding in found), ""]
    errors = error_messages(problems)
    lines += [f"Warning: {message}" for message in problems.loc[problems["severity"] == WARNING, "message"]]
    lines += [f"Error: {message}" for message in errors]
    if errors:
        raise SellthroughError("\n".join([f"{folder} holds {len(errors)} error(s), listed last.", "", *lines]))
    return "\n".join([*lines, f"Every file can be read. {_LATER}"])


def _settings(folder: Path, variables: str) -> Settings:
    fixed = {"input_tables": {}, "is_full_refresh": False, "project_dir": ".", "command_line_vars": []}
    return Settings.from_json(json.dumps(project_vars(variables) | fixed | {"input_dir": str(folder)}, default=str))
