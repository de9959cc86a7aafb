from typing import Any

import pandas as pd

from sellthrough.alerts.alert import ALERT_TYPES, is_stopped
from sellthrough.alerts.plans import check_plans
from sellthrough.alerts.published import Ledger
from sellthrough.builds.copies import write_copies
from sellthrough.common.frames import to_arrow
from sellthrough.demo.retailer import published_runs
from sellthrough.engine.models import returns
from sellthrough.engine.relations import by_event, read_settings, to_pandas
from sellthrough.exports.folder import keep_published_exports


@returns(ALERT_TYPES)
def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("sellthrough__settings")
    runs = dbt.ref("int_sellthrough__published_events")
    of_inputs = dbt.ref("sellthrough__history_check")
    events = dbt.ref("int_sellthrough__publishable_events")
    prices = dbt.ref("int_sellthrough__plan_figures")
    settings = read_settings(given)
    of_plans = check_plans(Ledger(settings, published_runs(), to_pandas(runs)), to_pandas(events), by_event(prices))
    alerts = pd.concat([to_pandas(of_inputs), of_plans], ignore_index=True)
    write_copies(settings.output_dir, alerts=to_arrow(alerts, ALERT_TYPES))
    if is_stopped(alerts):
        keep_published_exports(settings.output_dir)
    return alerts
