from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.inputs.read import raw_types, read_input


@returns(raw_types("sales"))
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    products = dbt.ref("raw_sellthrough__products")
    return read_input(session, "sales", read_settings(settings), products)
