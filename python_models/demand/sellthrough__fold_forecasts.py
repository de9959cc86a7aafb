from functools import partial
from typing import Any

from sellthrough.demand.scoring import FORECAST_TYPES, forecast_folds
from sellthrough.engine.dbt_log import reporting_progress
from sellthrough.engine.frames import map_batches, to_pandas


def model(dbt: Any, session: Any) -> Any:
    features = dbt.ref("int_sellthrough__scoring_features")
    models = dbt.ref("sellthrough__demand_models")
    with reporting_progress():
        forecasts = map_batches(features, partial(forecast_folds, models=to_pandas(models)), FORECAST_TYPES)
    return forecasts
