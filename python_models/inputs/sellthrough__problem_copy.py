"""Written before the gate, so that it is there when the build stops."""

from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.exports.copies import COPY_TYPES, write_copies


@returns(COPY_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    input_problems = dbt.ref("input_problems")
    return write_copies(
        read_settings(settings).output_dir,
        input_problems=input_problems,
    )
