"""Written before the gate, so that it is there when the build stops."""

from typing import Any

from sellthrough.exports.copies import write_copies
from sellthrough.frames import read_settings, to_engine


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    input_problems = dbt.ref("input_problems")
    written = write_copies(
        read_settings(settings).output_dir,
        input_problems=input_problems,
    )
    return to_engine(session, written)
