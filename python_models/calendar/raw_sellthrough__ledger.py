from typing import Any

from sellthrough.engine.frames import earlier_result, read_settings, to_records
from sellthrough.ledger.records import ENTRIES_READ, LEDGER_TYPES, ledger_records


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    read_before = earlier_result(session, f"({ENTRIES_READ.format(dbt.this)})")
    return to_records(session, ledger_records(read_settings(settings), read_before), LEDGER_TYPES)
