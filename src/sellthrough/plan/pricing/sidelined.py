"""The paths of a season's products that can get no cut now: another event has them, or they have to wait.

They are still the season's stock, so its outlook and its targets count them.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.plan.allowed_prices import LASTING, allowed_prices
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.choice import appraise
from sellthrough.plan.pricing.options import Options
from sellthrough.plan.season.outlook import OUTLOOK_TYPES

SIDELINED_TYPES = {
    **dict.fromkeys(("event_id", "stock_id", "product_id", "location_id"), "string"),
    **OUTLOOK_TYPES,
}


def plan_sidelined(events: Iterable[Event], region: pd.DataFrame) -> pd.DataFrame:
    """The events have those products alone. A path starts from the price that its product has, or will go back to."""
    plans = [pd.DataFrame()]
    for event in events:
        price = np.fmin(event.column("returned_price"), event.column("full_price"))
        prices = dict.fromkeys(("current_price", "idle_price", "ithax_price"), price)
        event = replace(event, products=event.products.assign(**prices, ithax_depth=0.0, assignment="treatment"))
        allowed = allowed_prices(event)
        bans = {rule: ban for rule, ban in allowed.bans.items() if rule in (*LASTING, "min_stock_units")}
        if event.forecasts and (recovery := appraise(event, replace(allowed, bans=bans), region, None, price).recovery):
            paths = recovery.follow(np.full(len(event.items), Options.STAY))
            plans.append(event.products.assign(**paths.outlook()))
    return pd.concat(plans)
