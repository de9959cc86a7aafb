"""What an event would give at other pairs of targets, for choosing among them.

Each point is a plan: Ithax selects for it, a holdout is drawn, and the optimiser holds its depth. The options are
appraised once for them all, and the exact searches are skipped, so a build with those targets may do a little better.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, Mask
from sellthrough.common.progress import timed
from sellthrough.plan.allowed_prices import AllowedPrices, allowed_prices, without_barred_sizes
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import OUT, Problem
from sellthrough.plan.ithax.reach import depth_range, value_range
from sellthrough.plan.pricing.choice import Appraisal, appraise
from sellthrough.plan.pricing.options import Options, with_ithax_at
from sellthrough.plan.pricing.rivals import Rivals, rivals_of
from sellthrough.plan.selection.eligibility import ineligible
from sellthrough.plan.selection.targets import Search, describe_items, run_ithax
from sellthrough.plan.ticket_prices import staying_prices
from sellthrough.plan.trials.arms import draw_arms, draw_manual, expected_takings

POINTS, VALUES, DEPTHS = 15, 4, 4  # the least that are wanted, and the grid that is tried first
VALUE_SPREAD, DEPTH_SPREAD = 0.45, 0.09  # of that grid, either side of the event: a share of its value, and a depth
EDGE = 0.03  # the share of a reachable range that is left out at each end, where plans are few
SHRINK, MORE_VALUES = 0.75, 8  # if too few are reached, as under a budget, smaller sales are tried
FRONTIER_TYPES = {"event_id": "string"} | dict.fromkeys(
    (
        "stock_value",
        "stock_depth",
        "expected_units",
        "expected_revenue",
        "expected_profit",
        "sell_through",
        "shop_profit",
        "cash_over_plan",
    ),
    "double",
)


def trace_frontiers(
    events: Iterable[Event], region: pd.DataFrame, summary: pd.DataFrame, choices_of: Callable[[str], pd.DataFrame]
) -> pd.DataFrame:
    """Around each event's plan, or else its targets. There is none without a demand model."""
    centres, rows = summary.set_index("event_id"), []
    for event in events:
        centre = centres.loc[event.terms.event_id]
        value, depth = (
            centre[[name, f"{name}_target"]].astype(float).dropna() for name in ("stock_value", "stock_depth")
        )
        if event.forecasts is not None and len(event.products):
            with timed("The frontier", event.terms.event_id):
                cash = _cash_over_plan(choices_of(event.terms.event_id)) if event.terms.is_clearance else None
                rows += _trace(event, region, next(iter(value), np.inf), next(iter(depth), event.ladder.mean()), cash)
    return pd.DataFrame(rows)


def _cash_over_plan(choices: pd.DataFrame) -> pd.Series:
    """By item_id and depth: the season's cash from starting there, less that from the plan's first step."""
    chosen = choices["cash"].where(choices["is_chosen"]).groupby(choices["item_id"]).transform("max")
    return (choices["cash"] - chosen).set_axis(pd.MultiIndex.from_frame(choices[["item_id", "depth"]]))


def _trace(
    whole: Event, region: pd.DataFrame, value: float, depth: float, cash: pd.Series | None
) -> list[dict[str, object]]:
    """A clearance has `cash`, and its points take only the items that it has weighed."""
    whole = replace(whole, is_sketch=True).with_terms(
        may_assume=False, stock_value_target=np.inf, stock_depth_target=depth, keep_stock_depth=True
    )
    whole, _ = without_barred_sizes(whole)
    is_eligible = (ineligible(whole, allowed_prices(whole), draw_manual(whole)) == "")[whole.item]
    if cash is not None:
        is_eligible &= whole.products["item_id"].isin(cash.index.get_level_values(0)).to_numpy()
    if not is_eligible.any():
        return []
    event = whole.among(is_eligible)
    allowed = allowed_prices(event)
    event = _with_fixed_prices_alone(event, allowed)
    rivals, everything = rivals_of(event, whole.products[~is_eligible]), np.ones(len(event.items), dtype=bool)
    assert rivals is not None
    appraisal = appraise(event, allowed, region, rivals, event.column("ithax_price"))
    items, takings = describe_items(event, allowed, everything), expected_takings(event)
    option_cash = _by_option(cash, appraisal)
    rows: list[dict[str, object]] = []
    problem, _ = items.problem(everything, value, depth, event.value_groups, np.inf)
    for tried, (value_tried, depths) in enumerate(_grid(problem)):
        if tried >= VALUES and len(rows) >= POINTS:
            break
        for depth_tried in depths:
            search = run_ithax(event, items, value_tried, depth_tried)
            if search.answer.outcome.is_on_target and search.group is None:
                price, is_on_sale, option = _optimise(appraisal, search, depth_tried, takings)
                targets = {"event_id": event.terms.event_id, "stock_value": value_tried, "stock_depth": depth_tried}
                rows.append(targets | _totals(event, rivals, price, is_on_sale))
                rows[-1]["cash_over_plan"] = option_cash[np.arange(len(option)), option].sum()
    return rows


def _by_option(cash: pd.Series | None, appraisal: Appraisal) -> Floats:
    event = appraisal.optimiser.event
    depth = appraisal.optimiser.options.depth[event.first_products]
    if cash is None:
        return np.full(depth.shape, np.nan)
    steps = pd.MultiIndex.from_arrays([event.items["item_id"].repeat(depth.shape[1]), depth.ravel()])
    return cash.reindex(steps).fillna(0).to_numpy().reshape(depth.shape)


def _with_fixed_prices_alone(event: Event, allowed: AllowedPrices) -> Event:
    """As if Ithax had selected nothing, and every item were the optimiser's."""
    is_fixed = allowed.is_fixed[event.item]
    depth = np.where(is_fixed, event.column("fixed_depth"), 0)
    price = np.where(is_fixed, allowed.fixed_price, staying_prices(event)[1])
    return replace(event, products=event.products.assign(ithax_depth=depth, ithax_price=price, assignment="treatment"))


def _grid(problem: Problem) -> Iterator[tuple[float, Floats]]:
    """Each stock value with its depths, in round figures. Near an end of a range, the grid moves inside it."""
    least, most = value_range(problem)
    centre = float(np.clip(problem.value_target, least, most))
    values = _spread(centre, VALUE_SPREAD * centre, least, most, VALUES)
    smaller = least + (values[0] - least) * SHRINK ** np.arange(1, MORE_VALUES + 1)
    between = (values[1:] + values[:-1]) / 2
    for value in dict.fromkeys(float(f"{value:.3g}") for value in (*values, *between, *smaller)):
        depths = _spread(problem.depth_target, DEPTH_SPREAD, *depth_range(problem, value), DEPTHS)
        yield value, np.unique(depths.round(3))


def _spread(centre: float, half: float, least: float, most: float, count: int) -> Floats:
    least, most = least + EDGE * min(most - least, 2 * half), most - EDGE * (most - least)
    low = max(min(centre - half, most - 2 * half), least)
    return np.linspace(low, min(low + 2 * half, most), count)


def _optimise(appraisal: Appraisal, search: Search, depth: float, takings: Floats) -> tuple[Floats, Mask, Ints]:
    """By product its price and whether it is on sale, and by item its option among the appraisal's."""
    base, band = appraisal.optimiser, search.band
    event, allowed, nobody = base.event, base.allowed, np.zeros(len(band), dtype=bool)
    rung = allowed.nearest_rung[np.arange(len(band)), band]
    option = np.where(band == OUT, Options.ITHAX, rung + 1)
    options = base.options.with_ithax_at(option[event.item])
    assignment = draw_arms(event, rung, (band != OUT) | allowed.is_fixed, nobody, nobody, takings).assignment
    optimiser = replace(
        base, event=event.with_terms(stock_depth_target=depth), options=options, gain=with_ithax_at(base.gain, option)
    )
    choice, _ = optimiser.choose(appraisal.is_free & (assignment == "treatment"))
    chosen = np.arange(len(event.item)), choice[event.item]
    is_ithax = choice % options.price.shape[1] == options.price.shape[1] + Options.ITHAX
    return options.price[chosen], options.is_on_sale[chosen], np.where(is_ithax, option, choice)


def _totals(event: Event, rivals: Rivals, price: Floats, is_on_sale: Mask) -> dict[str, float]:
    all_units, shop_profit = rivals.units_and_shop_profit(price)
    units, stock, cost = (
        values[is_on_sale] for values in (all_units, event.column("stock_units"), event.money("unit_cost"))
    )
    revenue = units @ event.net(price[:, None])[is_on_sale, 0]
    return {
        "expected_units": units.sum(),
        "expected_revenue": revenue,
        "expected_profit": revenue - units @ cost,
        "sell_through": units.sum() / stock.sum(),
        "shop_profit": shop_profit,
    }
