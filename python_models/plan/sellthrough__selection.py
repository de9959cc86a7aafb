from typing import Any

from sellthrough.demand.forecaster import load_forecaster
from sellthrough.engine.dbt_log import reporting_progress
from sellthrough.engine.frames import read_settings, to_pandas, to_records
from sellthrough.plan.event import assemble_events
from sellthrough.plan.run import select_all
from sellthrough.plan.selection.select import SELECTION_TYPES


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    terms = dbt.ref("int_sellthrough__events")
    bands = dbt.ref("int_sellthrough__event_bands")
    groups = dbt.ref("int_sellthrough__group_targets")
    products = dbt.ref("int_sellthrough__event_products")
    region = dbt.ref("feasible_region")
    models = dbt.ref("sellthrough__demand_models")
    features = dbt.ref("int_sellthrough__planning_features")
    events = assemble_events(read_settings(settings), *map(to_pandas, (terms, bands, groups, products)))
    forecaster = None
    # Ithax needs no forecast, except to keep within a markdown budget.
    if any(event.terms.markdown_budget is not None for event in events):
        forecaster, _ = load_forecaster(to_pandas(models), to_pandas(features))
    with reporting_progress():
        records = select_all(events, to_pandas(region), read_settings(settings).min_observations, forecaster)
    return to_records(session, records, SELECTION_TYPES)
