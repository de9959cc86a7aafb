"""The figures that a product's reason quotes. All are by item, so the same for each of its sizes and locations."""

import numpy as np

from sellthrough.common.arrays import Floats, Ints
from sellthrough.demand.forecasts import SEASON_WEEKS, Forecasts
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.options import Options
from sellthrough.plan.season.outlook import Paths


def prospects(event: Event, options: Options, choice: Ints, paths: Paths | None) -> dict[str, Floats]:
    """By product. Each is NaN where it is not known."""
    each, option = np.arange(len(event.item)), choice[event.item]
    # Its sizes and locations may have different prices today, and so each a runner-up of its own. The first counts.
    other = _runner_up(options, option)[event.first_products][event.item]
    if paths is not None:
        left, (weeks, depth) = paths.left_at_exit, paths.next_cut
        left = np.where(event.column("weeks_to_exit") <= SEASON_WEEKS, left, np.nan)
    else:
        weeks = depth = np.full(len(each), np.nan)
        left = _left_at_exit(event, event.forecasts, options, option) if event.forecasts else weeks
    sums = {"item_units": options.units[each, option], "other_units": options.units[each, other], "left_at_exit": left}
    sums |= _against_no_cut(paths, np.full(len(each), np.nan))
    return {name: event.total(values)[event.item] for name, values in sums.items()} | {
        "other_depth": options.depth[each, other],
        "weeks_to_next_cut": weeks,
        "next_depth": depth,
    }


def _against_no_cut(paths: Paths | None, unknown: Floats) -> dict[str, Floats]:
    if paths is None:
        return dict.fromkeys(("season_stock", "left_with_no_cut", "cash_gained"), unknown)
    plan, idle = paths.totals["plan"], paths.totals["idle"]
    return {
        "season_stock": plan.units + plan.leftover,
        "left_with_no_cut": idle.leftover,
        "cash_gained": plan.cash - idle.cash,
    }


def _runner_up(options: Options, option: Ints) -> Ints:
    """The option to set beside the chosen: Ithax's, or else the next shallower, or from no cut the next deeper."""
    depth, ladder = options.depth[np.arange(len(option)), option], options.depth[:, Options.LADDER]
    shallower, deeper = (ladder < depth[:, None]).sum(axis=1), (ladder <= depth[:, None]).sum(axis=1) + 1
    is_cut = depth > options.depth[:, Options.STAY]
    neighbour = np.where(is_cut | (deeper > ladder.shape[1]), shallower, deeper)
    return np.where(depth != options.depth[:, Options.ITHAX], Options.ITHAX, neighbour)


def _left_at_exit(event: Event, forecasts: Forecasts, options: Options, option: Ints) -> Floats:
    """With no further cut. A price that is not permanent goes back after the event."""
    each, pools, weeks_left = np.arange(len(option)), event.pools, event.column("weeks_to_exit")
    if not (is_in_view := weeks_left <= SEASON_WEEKS).any():
        return np.full(len(option), np.nan)
    factors = forecasts.week_factors(event.products["stock_id"], SEASON_WEEKS)
    factors = factors * (np.arange(SEASON_WEEKS) < weeks_left[:, None])
    during, after = factors[:, : event.terms.weeks].sum(axis=1), factors[:, event.terms.weeks :].sum(axis=1)
    later = np.where(event.terms.is_permanent, option, np.where(options.is_on_sale[:, Options.STAY], 0, Options.STAY))
    demand = options.demand[each, option] * during + options.plain_demand[each, later] * after
    demand = demand * (1 - event.column("return_rate"))
    others = pools.others(demand, during + after)
    sold = pools.sales(forecasts, demand, others, np.fmax(weeks_left, 1))
    is_in_view &= ~event.arrivals[:, event.terms.weeks :].any(axis=1)
    return np.where(is_in_view, pools.share(demand, others) - sold, np.nan)
