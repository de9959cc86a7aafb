"""Share a pool's stock among its locations for a season, so that each zone's path can be planned on its own.

Were demand certain, one depth for the rest of the season would be as good as any path. So the zones' best such depths
are found together, and each location gets the stock that it would sell at those.
"""

import numpy as np

from sellthrough.common.arrays import Floats, Ints, Mask
from sellthrough.demand.forecasts import Forecasts
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.joint import best_joint_choice
from sellthrough.plan.pricing.options import Options


def season_stock(event: Event, options: Options, forecasts: Forecasts, weeks: Floats, is_open_rung: Mask) -> Floats:
    """By product. `weeks` is its season's demand, net of returns, as a multiple of this week's."""
    pools, each = event.pools, np.arange(len(event.item))
    if not pools.is_pooled.any():
        return pools.stock
    gain = options.net_price - options.loss_per_unit - event.money("salvage_value")[:, None]
    weeks_left = np.fmax(event.column("weeks_to_exit"), 1)

    def demands(choice: Ints) -> tuple[Floats, Floats]:
        demand = options.demand[each, choice[event.item]] * weeks
        return demand, pools.others(demand, weeks)

    def worth(choice: Ints) -> Floats:
        return pools.sales(forecasts, *demands(choice), weeks_left) * gain[each, choice[event.item]]

    choice, is_free = np.full(len(event.items), Options.ITHAX), is_open_rung.sum(axis=1) > 0
    if pools.spans_zones and is_free.any():
        is_open = np.zeros((len(choice), gain.shape[1]), dtype=bool)
        is_open[:, Options.LADDER] = is_open_rung & ~event.any(
            options.price[:, Options.LADDER] > options.price[:, [Options.STAY]]
        )
        is_open[:, Options.STAY], is_open[:, Options.ITHAX] = event.terms.is_open, True
        choice = best_joint_choice(event, worth, is_free, np.where(is_open, 0, -np.inf)[is_free], [], choice)
    return pools.share(*demands(choice))
