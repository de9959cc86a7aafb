from typing import Any

from sellthrough.demand.fitting.training import MODEL_TYPES, train_models
from sellthrough.engine.earlier import earlier_result
from sellthrough.engine.models import returns
from sellthrough.engine.relations import map_tasks, read_settings, to_pandas


@returns(MODEL_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    features = dbt.ref("int_sellthrough__training_features")
    weeks = dbt.ref("int_sellthrough__weeks")
    earlier = earlier_result(session, str(dbt.this))
    sample = to_pandas(features.filter("units_sold is not null"))
    return train_models(sample, to_pandas(weeks), earlier, read_settings(settings), map_tasks(session))
