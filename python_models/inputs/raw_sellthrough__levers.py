from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.inputs.read import LEVER_TYPES, read_levers


@returns(LEVER_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return read_levers(session, read_settings(settings))
