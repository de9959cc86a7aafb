from typing import Any

from sellthrough.alerts.inputs import INPUT_CHECK_TYPES, check_inputs
from sellthrough.alerts.published import Ledger
from sellthrough.demo.retailer import published_runs
from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings, to_pandas


@returns(INPUT_CHECK_TYPES)
def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("sellthrough__settings")
    runs = dbt.ref("int_sellthrough__published_events")
    timeline = dbt.ref("int_sellthrough__timeline")
    products = dbt.ref("int_sellthrough__product_figures")
    totals = dbt.ref("int_sellthrough__sales_totals")
    ledger = Ledger(read_settings(given), published_runs(), to_pandas(runs))
    return check_inputs(ledger, *map(to_pandas, (timeline, products, totals)))
