from typing import Any

from sellthrough.demand.forecaster import load_forecaster
from sellthrough.demand.insight import INSIGHT_TYPES, describe_model
from sellthrough.engine.frames import to_pandas, to_records


def model(dbt: Any, session: Any) -> Any:
    models = dbt.ref("sellthrough__demand_models")
    features = dbt.ref("int_sellthrough__planning_features")
    forecaster, _ = load_forecaster(to_pandas(models), to_pandas(features))
    return to_records(session, describe_model(forecaster), INSIGHT_TYPES)
