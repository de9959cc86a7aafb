from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas
from sellthrough.plan.messages import MESSAGE_TYPES, event_messages


@returns(MESSAGE_TYPES)
def model(dbt: Any, session: Any) -> Any:
    figures = dbt.ref("int_sellthrough__event_figures")
    return event_messages(to_pandas(figures))
