"""Plan each event on its own, and gather the records."""

from collections.abc import Callable

import pandas as pd

from sellthrough.common.progress import timed
from sellthrough.demand.forecaster import Forecaster
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.price import price_event
from sellthrough.plan.selection.select import select

Records = list[tuple[str, pd.DataFrame]]


def select_all(
    events: list[Event], region: pd.DataFrame, min_observations: int, forecaster: Forecaster | None
) -> Records:
    thin_cells = region.assign(thinness=(1 - region["observations"] / min_observations).clip(lower=0) ** 0.5)
    return _gather("Ithax", events, lambda event: select(event, thin_cells, forecaster))


def price_all(
    events: list[Event],
    selection: pd.DataFrame,
    region: pd.DataFrame,
    forecaster: Forecaster | None,
    note: str,
) -> Records:
    def price(event: Event) -> dict[str, pd.DataFrame]:
        return price_event(event, selection[selection["event_id"] == event.terms.event_id], region, forecaster, note)

    return _gather("Pricing, with its forecasts and reasons,", events, price)


def _gather(step: str, events: list[Event], plan: Callable[[Event], dict[str, pd.DataFrame]]) -> Records:
    records: Records = []
    for event in events:
        with timed(step, event.terms.event_id):
            records += [(kind, frame.assign(event_id=event.terms.event_id)) for kind, frame in plan(event).items()]
    return records
