from typing import Any

from sellthrough.demand.forecaster import load_forecaster
from sellthrough.demand.trust import TRUST_TYPES, win_chances
from sellthrough.engine.frames import read_settings, to_engine, to_pandas


def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("sellthrough__settings")
    errors = dbt.ref("int_sellthrough__cell_errors")
    stock = dbt.ref("int_sellthrough__stock_position")
    models = dbt.ref("sellthrough__demand_models")
    features = dbt.ref("int_sellthrough__planning_features")
    settings, forecaster = read_settings(given), None
    if settings.wape_threshold == "auto":
        forecaster, _ = load_forecaster(to_pandas(models), to_pandas(features))
    chances = win_chances(to_pandas(errors), to_pandas(stock), forecaster, settings.random_seed)
    return to_engine(session, chances, TRUST_TYPES)
