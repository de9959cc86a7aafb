from typing import Any

import pandas as pd

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings, to_pandas
from sellthrough.results.programme import PROGRAMME_TYPES, measure_programme
from sellthrough.results.uplift import UPLIFT_TYPES, measure_uplift


@returns(UPLIFT_TYPES | PROGRAMME_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    trials = dbt.ref("int_sellthrough__trial_results")
    results = to_pandas(trials)
    return pd.concat([measure_uplift(results, read_settings(settings).random_seed), measure_programme(results)])
