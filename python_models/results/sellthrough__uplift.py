from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings, to_pandas
from sellthrough.results.uplift import UPLIFT_TYPES, measure_uplift


@returns(UPLIFT_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    results = dbt.ref("int_sellthrough__trial_results")
    return measure_uplift(to_pandas(results), read_settings(settings).random_seed)
