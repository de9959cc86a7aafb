from typing import Any

from sellthrough.engine.dbt_log import reporting_progress
from sellthrough.engine.frames import read_settings, to_engine, to_pandas
from sellthrough.exports.events import EXPORT_TYPES, export_events, withhold_exports


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    gate = dbt.ref("sellthrough__export_gate")
    folders = dbt.ref("int_sellthrough__export_folders")
    prices = dbt.ref("int_sellthrough__export_prices")
    calendar = dbt.ref("int_sellthrough__export_calendar")
    listing = dbt.ref("raw_sellthrough__shopify_listing")
    with reporting_progress():
        if to_pandas(gate)["has_passed"].all():
            written = export_events(read_settings(settings), *map(to_pandas, (folders, prices, calendar, listing)))
        else:
            written = withhold_exports(read_settings(settings))
    return to_engine(session, written, EXPORT_TYPES)
