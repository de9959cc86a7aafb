from typing import Any

from sellthrough.alerts.alert import is_stopped
from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings, to_pandas
from sellthrough.exports.copies import COPY_TYPES, write_copies
from sellthrough.exports.folder import keep_published_exports


@returns(COPY_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    alerts = dbt.ref("alerts")
    output_dir = read_settings(settings).output_dir
    if is_stopped(to_pandas(alerts)):
        keep_published_exports(output_dir)
    return write_copies(output_dir, alerts=alerts)
