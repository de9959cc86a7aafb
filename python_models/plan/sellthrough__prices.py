from typing import Any

from sellthrough.demand.forecaster import load_forecaster
from sellthrough.engine.dbt_log import reporting_progress
from sellthrough.engine.frames import read_settings, to_pandas, to_records
from sellthrough.plan.event import assemble_events
from sellthrough.plan.pricing.price import PRICE_TYPES
from sellthrough.plan.run import price_all


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    terms = dbt.ref("int_sellthrough__events")
    bands = dbt.ref("int_sellthrough__event_bands")
    groups = dbt.ref("int_sellthrough__group_targets")
    products = dbt.ref("int_sellthrough__event_products")
    selection = dbt.ref("sellthrough__selection")
    region = dbt.ref("feasible_region")
    models = dbt.ref("sellthrough__demand_models")
    features = dbt.ref("int_sellthrough__planning_features")
    events = assemble_events(read_settings(settings), *map(to_pandas, (terms, bands, groups, products)))
    forecaster, note = load_forecaster(to_pandas(models), to_pandas(features))
    with reporting_progress():
        records = price_all(events, to_pandas(selection), to_pandas(region), forecaster, note)
    return to_records(session, records, PRICE_TYPES)
