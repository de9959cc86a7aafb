from typing import Any

from sellthrough.exports.events import EXPORT_TYPES, export_events
from sellthrough.frames import read_settings, to_engine, to_pandas


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    events = dbt.ref("int_sellthrough__export_events")
    prices = dbt.ref("int_sellthrough__export_prices")
    listing = dbt.ref("raw_sellthrough__shopify_listing")
    # Through this ref, every test that guards the plan also guards the exports.
    dbt.ref("sellthrough__plan_copies")
    written = export_events(to_pandas(events), to_pandas(prices), to_pandas(listing), read_settings(settings))
    return to_engine(session, written, EXPORT_TYPES)
