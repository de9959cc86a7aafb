"""The paths of a clearance's products that one of our temporary events has for now, and will give back."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.plan.allowed_prices import allowed_prices
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.choice import appraise
from sellthrough.plan.pricing.options import Options
from sellthrough.plan.season.outlook import PATH_TYPES

LENT_TYPES = {**dict.fromkeys(("event_id", "stock_id", "product_id", "location_id"), "string"), "path": PATH_TYPES}


def plan_lent(events: Iterable[Event], region: pd.DataFrame) -> pd.DataFrame:
    """The events have those products alone. A path starts from the price that its product will go back to."""
    plans = [pd.DataFrame()]
    for event in events:
        price = np.fmin(event.column("returned_price"), event.column("full_price"))
        prices = dict.fromkeys(("current_price", "idle_price", "ithax_price"), price)
        event = replace(event, products=event.products.assign(**prices, ithax_depth=0.0, assignment="treatment"))
        if event.forecasts and (recovery := appraise(event, allowed_prices(event), region, None, price).recovery):
            paths = recovery.follow(np.full(len(event.items), Options.STAY))
            plans.append(event.products.assign(path=paths.as_lists()))
    return pd.concat(plans)
