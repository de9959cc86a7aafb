from typing import Any

from sellthrough.demo.retailer import published_runs
from sellthrough.engine.earlier import earlier_values, with_earlier_rows
from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings, to_pandas
from sellthrough.ledger.rows import PRODUCT_TYPES, product_rows


@returns(PRODUCT_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    entries = dbt.ref("raw_sellthrough__ledger")
    known = earlier_values(session, str(dbt.this), "reading")
    new, kept = product_rows(read_settings(settings), published_runs(), to_pandas(entries), known)
    return with_earlier_rows(session, new, str(dbt.this), "reading", kept)
