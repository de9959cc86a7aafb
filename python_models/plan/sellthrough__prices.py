from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import by_event, read_settings, to_pandas
from sellthrough.plan.event import assemble_events
from sellthrough.plan.pricing.price import PRICE_TYPES, price_all


@returns(PRICE_TYPES)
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
    trial_noise = dbt.ref("int_sellthrough__trial_noise")
    goals = dbt.ref("int_sellthrough__sell_through_goals")
    others = map(to_pandas, (terms, bands, groups, noise, orders, offers))
    events = assemble_events(read_settings(given), by_event(products), by_event(forecasts), *others)
    return price_all(events, *map(to_pandas, (region, trial_noise, goals)))
