"""What a product is expected to sell over the span that its trial is measured on, as known before the draw."""

import numpy as np

from sellthrough.common.arrays import Floats
from sellthrough.demand.forecasts import SEASON_WEEKS
from sellthrough.plan.event import Event


def measured_weeks(event: Event) -> Floats:
    """By product: up to its exit under `recovery`, and otherwise the event's."""
    weeks = np.full(len(event.item), float(event.terms.weeks))
    if event.terms.objective != "recovery":
        return weeks
    to_exit = event.column("weeks_to_exit")
    return np.where(np.isnan(to_exit), weeks, np.clip(to_exit, 1, SEASON_WEEKS))


def reference_demand(event: Event, price: Floats) -> Floats:
    """By product, if it keeps this price. With no model, the recent rate of sale is all there is."""
    weeks, forecasts, ids = measured_weeks(event), event.forecasts, event.products["stock_id"]
    if forecasts is None or not len(weeks):
        return event.column("stock_units") * weeks / event.column("cover")
    depth = np.clip(1 - price / event.column("full_price"), 0, 1).round(3)
    factors = forecasts.week_factors(ids, int(weeks.max()))
    factors = factors * (np.arange(factors.shape[1]) < weeks[:, None])
    return forecasts.demand(ids, depth[:, None])[:, 0] * factors.sum(axis=1)


def reference_units(event: Event, price: Floats) -> Floats:
    """The same, within its stock."""
    demand, weeks = reference_demand(event, price), measured_weeks(event)
    if event.forecasts is None:
        return np.minimum(demand, event.column("stock_units"))
    return event.pools.sales(event.forecasts, demand, event.pools.others(demand, weeks), weeks)
