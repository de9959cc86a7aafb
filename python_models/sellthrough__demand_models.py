from typing import Any

from sellthrough.demand.training import MODEL_TYPES, train_models
from sellthrough.frames import read_settings, to_engine, to_pandas


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    features = dbt.ref("int_sellthrough__features")
    weeks = dbt.ref("int_sellthrough__weeks")
    models = train_models(to_pandas(features), to_pandas(weeks), read_settings(settings))
    return to_engine(session, models, MODEL_TYPES)
