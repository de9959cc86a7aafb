from typing import Any

from sellthrough.demand.forecaster import final_model
from sellthrough.demand.insight import IMPORTANCE_TYPES, feature_importance
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns(IMPORTANCE_TYPES)
def model(dbt: Any, session: Any) -> Any:
    models = dbt.ref("sellthrough__demand_models")
    return feature_importance(final_model(to_pandas(models)))
