from typing import Any

from sellthrough.alerts.alert import ALERT_TYPES
from sellthrough.alerts.plans import check_plans
from sellthrough.alerts.published import Ledger
from sellthrough.demo.retailer import published_event
from sellthrough.engine.models import returns
from sellthrough.engine.relations import by_event, read_settings, to_pandas


@returns(ALERT_TYPES)
def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("sellthrough__settings")
    runs = dbt.ref("int_sellthrough__published_events")
    this_week = dbt.ref("int_sellthrough__this_week")
    events = dbt.ref("int_sellthrough__publishable_events")
    prices = dbt.ref("int_sellthrough__plan_figures")
    ledger = Ledger(read_settings(given), published_event(), to_pandas(runs))
    return check_plans(ledger, to_pandas(this_week), to_pandas(events), by_event(prices))
