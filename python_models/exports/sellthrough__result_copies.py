"""Parquet copies of what the published events earned."""

from typing import Any

from sellthrough.engine.frames import read_settings, to_engine
from sellthrough.exports.copies import write_copies


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    event_results = dbt.ref("event_results")
    online_scores = dbt.ref("online_scores")
    event_uplift = dbt.ref("event_uplift")
    written = write_copies(
        read_settings(settings).output_dir,
        event_results=event_results,
        online_scores=online_scores,
        event_uplift=event_uplift,
    )
    return to_engine(session, written)
