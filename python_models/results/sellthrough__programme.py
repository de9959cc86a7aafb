from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas
from sellthrough.results.programme import PROGRAMME_TYPES, measure_programme


@returns(PROGRAMME_TYPES)
def model(dbt: Any, session: Any) -> Any:
    results = dbt.ref("int_sellthrough__trial_results")
    return measure_programme(to_pandas(results))
