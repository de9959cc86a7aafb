from typing import Any

from sellthrough.engine.frames import read_settings, to_engine, to_pandas
from sellthrough.results.uplift import UPLIFT_TYPES, measure_uplift


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    results = dbt.ref("int_sellthrough__results")
    return to_engine(session, measure_uplift(to_pandas(results), read_settings(settings).random_seed), UPLIFT_TYPES)
