from typing import Any

from sellthrough.builds.gates import HISTORY_GATE_TYPES, Build, pass_history_gate
from sellthrough.engine.models import returns


@returns(HISTORY_GATE_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    # The gate reads these by name, and writes them again if their files have changed.
    dbt.ref("raw_sellthrough__products")
    dbt.ref("raw_sellthrough__sales")
    dbt.ref("raw_sellthrough__prices")
    dbt.ref("raw_sellthrough__locations")
    dbt.ref("raw_sellthrough__receipts")
    dbt.ref("raw_sellthrough__promotions")
    dbt.ref("raw_sellthrough__listing")
    return pass_history_gate(Build(session, settings))
