from typing import Any

from sellthrough.engine.frames import read_settings
from sellthrough.inputs.read import read_input


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return read_input(session, "exclusions", read_settings(settings))
