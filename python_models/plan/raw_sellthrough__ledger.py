from typing import Any

from sellthrough.frames import read_settings, to_records
from sellthrough.ledger.records import LEDGER_TYPES, ledger_records


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return to_records(session, ledger_records(read_settings(settings)), LEDGER_TYPES)
