from typing import Any

from sellthrough.demand.forecaster import final_model, load_forecaster
from sellthrough.demand.insight import SUMMARY_TYPES, summarise_model
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns(SUMMARY_TYPES)
def model(dbt: Any, session: Any) -> Any:
    trained = dbt.ref("sellthrough__demand_models")
    features = dbt.ref("int_sellthrough__scoring_features")
    models = to_pandas(trained.filter("fold = 0"))
    return summarise_model(final_model(models), load_forecaster(models, to_pandas(features.filter("is_to_plan"))))
