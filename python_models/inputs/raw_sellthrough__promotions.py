from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.inputs.read import raw_types, read_input


@returns(raw_types("promotions"))
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return read_input(session, "promotions", read_settings(settings))
