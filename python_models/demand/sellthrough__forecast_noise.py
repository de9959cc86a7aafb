from typing import Any

from sellthrough.demand.forecaster import final_model
from sellthrough.demand.forecasts import NOISE_TYPES, noise_row
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns(NOISE_TYPES)
def model(dbt: Any, session: Any) -> Any:
    models = dbt.ref("sellthrough__demand_models")
    return noise_row(final_model(to_pandas(models)))
