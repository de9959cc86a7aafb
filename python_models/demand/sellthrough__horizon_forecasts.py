from typing import Any

from sellthrough.demand.horizons import HORIZON_TYPES, forecast_horizons
from sellthrough.engine.frames import to_engine, to_pandas


def model(dbt: Any, session: Any) -> Any:
    features = dbt.ref("int_sellthrough__training_features")
    models = dbt.ref("sellthrough__demand_models")
    return to_engine(session, forecast_horizons(to_pandas(features), to_pandas(models)), HORIZON_TYPES)
