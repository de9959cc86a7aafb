from typing import Any

from sellthrough.demand.forecaster import load_forecaster
from sellthrough.demand.insight import RESPONSE_TYPES, price_response
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns(RESPONSE_TYPES)
def model(dbt: Any, session: Any) -> Any:
    models = dbt.ref("sellthrough__demand_models")
    features = dbt.ref("int_sellthrough__scoring_features")
    forecaster = load_forecaster(to_pandas(models), to_pandas(features.filter("is_to_plan")))
    return price_response(forecaster)
