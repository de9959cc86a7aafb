"""Share a pool's stock among its locations for a season, so that each zone's path can be planned on its own.

Were demand certain, one depth for the rest of the season would be as good as any path. So the zones' best such depths
are found together, and each location gets the stock that it would sell at those.
"""

import numpy as np

from sellthrough.common.arrays import Floats, Ints, Mask
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.joint import best_joint_choice, pooled_outcome
from sellthrough.plan.pricing.options import Options


def season_stock(event: Event, options: Options, factor: Floats, is_open_rung: Mask) -> Floats:
    """By product. `factor`, in one column, is its season's demand net of returns as a multiple of this week's."""
    pools = event.pools
    if not pools.is_pooled.any():
        return pools.stock
    gain = event.net(options.price) - options.loss_per_unit - event.money("salvage_value")[:, None]
    weeks_left = np.fmax(event.column("weeks_to_exit"), 1)[:, None]

    def at(table: Floats, choice: Ints) -> Floats:
        return np.take_along_axis(table, choice[event.item, None], axis=1)

    def worth(choice: Ints) -> Floats:
        units, loss = pooled_outcome(event, at(options.plain_demand, choice) * factor, factor, weeks_left)
        return (units * at(gain, choice) - loss)[:, 0]

    is_rise = event.any(options.price[:, Options.LADDER] > options.price[:, [Options.STAY]])
    is_open = np.zeros((len(is_rise), gain.shape[1]), dtype=bool)
    is_open[:, Options.LADDER] = is_open_rung & ~is_rise
    is_open[:, Options.STAY], is_open[:, Options.ITHAX] = event.terms.is_open, True
    choice, is_free = np.full(len(is_open), Options.ITHAX), event.any(pools.is_pooled) & (is_open_rung.sum(axis=1) > 0)
    if is_free.any():
        choice = best_joint_choice(event, worth, is_free, np.where(is_open, 0, -np.inf)[is_free], [], choice)
    demand = (at(options.plain_demand, choice) * factor)[:, 0]
    return pools.share(demand, pools.others(demand, factor[:, 0]))
