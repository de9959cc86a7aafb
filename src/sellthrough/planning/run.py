"""Plan each event on its own, and gather the records."""

import pandas as pd

from sellthrough.demand.forecaster import Forecaster
from sellthrough.planning.event import Event
from sellthrough.planning.pricing import price_event
from sellthrough.planning.selection import select

Records = list[tuple[str, pd.DataFrame]]


def select_all(
    events: list[Event], region: pd.DataFrame, min_observations: int, forecaster: Forecaster | None
) -> Records:
    thin_cells = region.assign(thinness=(1 - region["observations"] / min_observations).clip(lower=0) ** 0.5)
    return [record for event in events for record in _named(event, select(event, thin_cells, forecaster))]


def price_all(
    events: list[Event],
    selection: pd.DataFrame,
    region: pd.DataFrame,
    forecaster: Forecaster | None,
    note: str,
) -> Records:
    records: Records = []
    for event in events:
        own = selection[selection["event_id"] == event.terms.event_id]
        records += _named(event, price_event(event, own, region, forecaster, note))
    return records


def _named(event: Event, records: dict[str, pd.DataFrame]) -> Records:
    return [(kind, frame.assign(event_id=event.terms.event_id)) for kind, frame in records.items()]
