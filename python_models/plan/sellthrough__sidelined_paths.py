from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import by_event, read_settings, to_pandas
from sellthrough.plan.event import assemble_events
from sellthrough.plan.pricing.sidelined import SIDELINED_TYPES, plan_sidelined


@returns(SIDELINED_TYPES)
def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("sellthrough__settings")
    terms = dbt.ref("int_sellthrough__events")
    bands = dbt.ref("int_sellthrough__event_bands")
    groups = dbt.ref("int_sellthrough__group_targets")
    products = dbt.ref("int_sellthrough__selection")
    forecasts = dbt.ref("sellthrough__forecasts")
    noise = dbt.ref("sellthrough__model_summary")
    orders = dbt.ref("int_sellthrough__orders")
    offers = dbt.ref("sellthrough__promotions")
    region = dbt.ref("feasible_region")
    sidelined, seasons = products.filter("is_sidelined"), to_pandas(terms)
    seasons = seasons[seasons["event_id"].isin(to_pandas(sidelined.select("event_id"))["event_id"])]
    others = map(to_pandas, (bands, groups, noise, orders, offers))
    events = assemble_events(read_settings(given), by_event(sidelined), by_event(forecasts), seasons, *others)
    return plan_sidelined(events, to_pandas(region))
