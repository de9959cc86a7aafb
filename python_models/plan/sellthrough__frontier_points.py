from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import by_event, read_settings, to_pandas
from sellthrough.plan.event import assemble_events
from sellthrough.plan.frontier import FRONTIER_TYPES, trace_frontiers


@returns(FRONTIER_TYPES)
def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("sellthrough__settings")
    terms = dbt.ref("int_sellthrough__events")
    bands = dbt.ref("int_sellthrough__event_bands")
    groups = dbt.ref("int_sellthrough__group_targets")
    products = dbt.ref("int_sellthrough__event_products")
    forecasts = dbt.ref("sellthrough__forecasts")
    noise = dbt.ref("sellthrough__model_summary")
    orders = dbt.ref("int_sellthrough__orders")
    offers = dbt.ref("sellthrough__promotions")
    region = dbt.ref("feasible_region")
    summary = dbt.ref("event_summary")
    choices = dbt.ref("int_sellthrough__choices")
    others = map(to_pandas, (terms, bands, groups, noise, orders, offers))
    events = assemble_events(read_settings(given), by_event(products), by_event(forecasts), *others)
    return trace_frontiers(events, to_pandas(region), to_pandas(summary), by_event(choices))
