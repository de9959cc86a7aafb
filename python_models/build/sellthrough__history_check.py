from typing import Any

from sellthrough.alerts.alert import ALERT_TYPES
from sellthrough.builds.gates import Build
from sellthrough.builds.history import check_history
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns(ALERT_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    built = dbt.ref("sellthrough__history_copies")
    runs = dbt.ref("int_sellthrough__published_events")
    return check_history(Build(session, settings), to_pandas(built), to_pandas(runs))
