from typing import Any

from sellthrough.demo.retailer import published_runs
from sellthrough.engine.earlier import earlier_result
from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.ledger.rows import ENTRIES_READ, ENTRY_TYPES, entry_rows


@returns(ENTRY_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    read_before = earlier_result(session, str(dbt.this), ENTRIES_READ)
    return entry_rows(read_settings(settings), published_runs(), read_before)
