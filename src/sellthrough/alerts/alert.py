"""An alert as users see it: its id, its severity and its message."""

import hashlib
import logging
from collections.abc import Collection
from typing import Any

import pandas as pd

STOP, HOLD, WARN = "stop", "hold", "warn"
ALERT_TYPES = {
    **dict.fromkeys(("alert_id", "severity", "event_id", "message"), "string"),
    "count_products": "integer",
    "is_accepted": "boolean",
}
_CONSEQUENCES = {
    STOP: " Nothing new can be uploaded or published. If the data are right, add {} to the var accept_alerts.",
    HOLD: " These products get no new cut, and keep any published price that is still in force. "
    "If the data are right, add {} to the var accept_alerts.",
    WARN: "",
}
log = logging.getLogger(__name__)


def id_of(check: str, *data: object) -> str:
    """The same check on the same data always gets the same id, so an acceptance cannot outlive its week."""
    return f"{check}-{hashlib.sha256(repr(data).encode()).hexdigest()[:6]}"


def is_accepted(alert_id: str, accepted: Collection[str]) -> bool:
    return alert_id in accepted or "all" in accepted


def raise_alert(
    alert_id: str, severity: str, count: int, finding: str, accepted: Collection[str], event_id: str | None = None
) -> dict[str, Any]:
    """The alert's row. Unless it is accepted, it is shown in dbt's log too."""
    if is_accepted(alert_id, accepted):
        message = f"{finding} This alert has been accepted."
    else:
        message = finding + _CONSEQUENCES[severity].format(alert_id)
        log.info("Alert (%s): %s", severity, message)
    return {
        "alert_id": alert_id,
        "severity": severity,
        "event_id": event_id,
        "count_products": count,
        "message": message,
        "is_accepted": is_accepted(alert_id, accepted),
    }


def is_stopped(alerts: pd.DataFrame) -> bool:
    return bool(((alerts["severity"] == STOP) & ~alerts["is_accepted"].astype(bool)).any())
