"""Written before the gate, so that it is there when the build stops."""

from typing import Any

from sellthrough.engine.frames import read_settings, to_engine
from sellthrough.exports.copies import write_copies


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    input_problems = dbt.ref("input_problems")
    written = write_copies(
        read_settings(settings).output_dir,
        input_problems=input_problems,
    )
    return to_engine(session, written)
