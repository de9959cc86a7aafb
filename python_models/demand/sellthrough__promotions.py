from typing import Any

from sellthrough.demand.forecaster import final_model
from sellthrough.demand.promotions import PROMOTION_TYPES, learn_promotions
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns(PROMOTION_TYPES)
def model(dbt: Any, session: Any) -> Any:
    promotions = dbt.ref("stg_sellthrough__promotions")
    weeks = dbt.ref("int_sellthrough__promotion_weeks")
    features = dbt.ref("int_sellthrough__training_features")
    models = dbt.ref("sellthrough__demand_models")
    offers = to_pandas(promotions)
    if offers.empty:
        return offers
    trained, rows = final_model(to_pandas(models)), to_pandas(features.filter("units_sold is null"))
    return learn_promotions(offers, to_pandas(weeks), rows, trained.model if trained else None)
