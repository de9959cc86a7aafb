"""Stops a replan if the history that it would rest on is out of date."""

from typing import Any

from sellthrough.engine.frames import to_engine, to_pandas
from sellthrough.inputs.versions import check_history


def model(dbt: Any, session: Any) -> Any:
    built = dbt.ref("int_sellthrough__history_sources")
    current = dbt.ref("int_sellthrough__current_sources")
    return to_engine(session, check_history(session, to_pandas(built), to_pandas(current)))
