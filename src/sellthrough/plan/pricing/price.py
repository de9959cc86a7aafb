"""Price the products that Ithax selected. The result has a row for each, with its curve and its path as lists."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask, floats
from sellthrough.common.frames import nest
from sellthrough.common.progress import timed
from sellthrough.plan.allowed_prices import AllowedPrices, allowed_prices
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.optimiser import Optimiser
from sellthrough.plan.pricing.options import Options, weigh_options
from sellthrough.plan.pricing.reasons import write_reasons
from sellthrough.plan.pricing.rivals import Rivals
from sellthrough.plan.season.recovery import PATH_TYPES, Recovery
from sellthrough.results.uplift import detectable_uplift

_CURVE_TYPES = {"depth": "double", "expected_units": "double"}
_UNITS = ("expected_units", "units_low", "units_high")
_OF_SHOP = ("shop_profit", "cautious_shop_profit")  # of the whole catalogue, so the same in each of an event's rows
# What event_outlook sets beside the plan.
_SCENARIOS = {"ithax": (Options.ITHAX, "ithax_price"), "no_markdown": (Options.FULL_PRICE, "full_price")}
MAX_ROUNDS, SETTLED = 4, 0.005  # the second is a change in any product's demand
PRICE_TYPES = {
    **dict.fromkeys(("event_id", "product_id", "arm", "obstacle", "held_by", "reason"), "string"),
    **dict.fromkeys(("depth", "price", *_UNITS, "forecast_units", "expected_profit", "ithax_profit"), "double"),
    **{f"{scenario}_{name}": "double" for scenario in _SCENARIOS for name in (*_UNITS, *_OF_SHOP)},
    **dict.fromkeys(_OF_SHOP, "double"),
    **dict.fromkeys(("is_rise", "is_below_cost"), "boolean"),
    "override_cost": "double",
    "detectable_uplift": "double",  # of the trial that the product is in
    "curve": _CURVE_TYPES,
    "path": PATH_TYPES,
}


class _Round(NamedTuple):
    """The optimiser's answer to one guess at what the rest of each group costs."""

    optimiser: Optimiser
    recovery: Recovery | None
    obstacle: np.ndarray  # by item, as are the rest
    is_free: Mask
    choice: Ints
    held_by: np.ndarray


def price_all(events: list[Event], region: pd.DataFrame) -> pd.DataFrame:
    """The events have every product in stock, on sale or not."""
    plans = [pd.DataFrame()]
    for event in events:
        is_on_sale = event.products["ithax_depth"].notna()
        if is_on_sale.any():
            sale = replace(event, products=event.products[is_on_sale].reset_index(drop=True))
            is_launched = ~(event.column("weeks_on_sale") <= -event.terms.weeks)
            rivals = (
                Rivals(sale, event.products[~is_on_sale & is_launched], event.forecasts) if event.forecasts else None
            )
            with timed("Pricing, with its forecasts and reasons,", event.terms.event_id):
                plans.append(price_event(sale, region, rivals))
    return pd.concat(plans)


def price_event(event: Event, region: pd.DataFrame, rivals: Rivals | None) -> pd.DataFrame:
    """Section 5.2. `rivals` is None with no demand model."""
    allowed = allowed_prices(event)
    optimiser, recovery, obstacle, is_free, choice, held_by = _settle(event, allowed, region, rivals)
    options = optimiser.options
    plan = _rows(event, options, choice, is_free, obstacle, held_by).assign(
        override_cost=_override_costs(optimiser, choice, is_free, can_move=obstacle == ""),
        detectable_uplift=_detectable_uplift(event, options) if is_free.any() else np.nan,
    )
    if rivals is not None:
        plan = plan.assign(curve=_curves(options), **_scenarios(event, allowed, rivals, floats(plan["price"])))
    if recovery is not None:
        plan["path"] = recovery.paths(choice)
    return plan


def _settle(event: Event, allowed: AllowedPrices, region: pd.DataFrame, rivals: Rivals | None) -> _Round:
    """A product's demand depends on its group's prices, so the choice is made again until those hardly move it."""
    price, is_feasible = event.column("ithax_price"), _feasible_rungs(event, allowed, region)
    if rivals is None:
        return _choose(event, allowed, weigh_options(event, allowed, 1 + 0 * price, 0 * price), is_feasible)
    kept = rivals.share_kept(price)
    for _ in range(MAX_ROUNDS):
        options = weigh_options(event, allowed, kept, rivals.loss_per_unit(price))
        answer = _choose(event, allowed, options, is_feasible)
        price, guess = options.outcome(answer.choice[event.item])["price"], kept
        kept = rivals.share_kept(price)
        if np.abs(kept / guess - 1).max() < SETTLED:
            break
    return answer


def _choose(event: Event, allowed: AllowedPrices, options: Options, is_feasible: Mask) -> _Round:
    """An item is free if it is in the optimiser's arm and nothing stands in the way."""
    gain = event.total(options.objective(event.terms.objective))
    obstacle = _obstacles(event, allowed, gain, is_feasible)
    is_free = (event.items["assignment"] == "treatment").to_numpy() & (obstacle == "")
    recovery = None
    if event.terms.objective == "recovery" and event.forecasts is not None:
        recovery = Recovery(event, allowed, options, event.forecasts, is_feasible & is_free[:, None])
        gain = recovery.first_step_values
    optimiser = Optimiser(event, allowed, options, gain, is_feasible)
    with timed("The optimiser", event.terms.event_id):
        return _Round(optimiser, recovery, obstacle, is_free, *optimiser.choose(is_free))


def _scenarios(event: Event, allowed: AllowedPrices, rivals: Rivals, planned: Floats) -> dict[str, Floats | float]:
    """The columns for event_outlook. In each scenario the whole sale has that scenario's prices."""
    columns: dict[str, Floats | float] = {**rivals.shop_profits(planned)}
    for scenario, (option, name) in _SCENARIOS.items():
        price = event.column(name)
        outcome = weigh_options(event, allowed, rivals.share_kept(price), 0 * price).outcome(option)
        figures = {units: outcome[units] for units in _UNITS} | rivals.shop_profits(price)
        columns |= {f"{scenario}_{figure}": values for figure, values in figures.items()}
    return columns


def _feasible_rungs(event: Event, allowed: AllowedPrices, region: pd.DataFrame) -> Mask:
    """By item and rung. A carried depth may lie off the ladder, where the region says nothing."""
    return (event.cells(region, "is_feasible") > 0) & ~event.any(allowed.depth != event.ladder)


def _obstacles(event: Event, allowed: AllowedPrices, gain: Floats, is_feasible: Mask) -> np.ndarray:
    """By item, the first reason why the optimiser cannot move it, or an empty string."""
    obstacles = {
        "no_model": np.full(len(gain), event.forecasts is None),
        "no_exit_date": (event.terms.objective == "recovery") & event.any(np.isnan(event.column("weeks_to_exit"))),
        "no_cost": np.isnan(gain).any(axis=1),
        "no_feasible_depth": ~(is_feasible & allowed.is_allowed).any(axis=1),
    }
    return np.select(list(obstacles.values()), list(obstacles), "")


def _rows(
    event: Event, options: Options, choice: Ints, is_free: Mask, obstacle: np.ndarray, held_by: np.ndarray
) -> pd.DataFrame:
    """From tables by item to the plan's rows."""
    assignment, item = event.items["assignment"].to_numpy(str), event.item
    is_treated = assignment == "treatment"
    is_optimized = is_free | (is_treated & (event.items["carried_arm"] == "optimized").to_numpy())
    arm = np.select([is_optimized, is_treated], ["optimized", "supply_side"], assignment)
    plan = event.products.assign(arm=arm[item], obstacle=obstacle[item], **options.outcome(choice[item]))
    plan["held_by"] = pd.Series(held_by[item]).replace("", None).where(is_free[item], plan["ithax_held_by"])
    plan["is_rise"] = plan["price"] > plan["current_price"] + TINY
    plan["is_below_cost"] = plan["net_price"] < plan["unit_cost"] - TINY
    plan["reason"] = write_reasons(plan, event.terms)
    plan["ithax_profit"] = options.profit[:, Options.ITHAX]
    return plan


def _curves(options: Options) -> pd.arrays.ArrowExtensionArray:
    """By product, its first week's units at full price and at each rung."""
    depth, units = options.depth[:, : Options.ITHAX], options.first_week_units[:, : Options.ITHAX]
    points = pd.DataFrame({"depth": depth.ravel(), "expected_units": units.ravel()})
    return nest(points, np.full(len(depth), depth.shape[1]), _CURVE_TYPES)


def _detectable_uplift(event: Event, options: Options) -> float:
    """What the forecast at Ithax's price leaves unexplained is the noise of the trial."""
    if event.forecasts is None:
        return np.nan
    assignment, ithax = event.items["assignment"], options.outcome(Options.ITHAX)
    units, margin = ithax["expected_units"], ithax["net_price"] - event.column("unit_cost")
    variance = event.total(margin**2 * (units + event.forecasts.dispersion(event.terms.weeks) * units**2))
    is_drawn = assignment.isin(["holdout", "treatment"]).to_numpy()
    expected = event.total(ithax["expected_profit"])[is_drawn]
    return detectable_uplift(expected, variance[is_drawn], (assignment == "holdout").to_numpy()[is_drawn])


def _override_costs(optimiser: Optimiser, choice: Ints, is_free: Mask, can_move: Mask) -> Floats:
    """By product, the profit that it would gain if the optimiser could move the overridden items too.

    One that has no allowed and feasible depth is compared with its full price.
    """
    event, options = optimiser.event, optimiser.options
    is_overridden = event.items["is_overridden"].to_numpy()
    if not is_overridden.any() or np.isnan(options.profit).all():
        return np.full(len(event.item), np.nan)
    freed, _ = optimiser.choose(is_free | (is_overridden & can_move))
    freed[is_overridden & ~can_move] = Options.FULL_PRICE
    with_freedom, planned = (options.outcome(option[event.item])["expected_profit"] for option in (freed, choice))
    return np.where((freed != choice)[event.item], with_freedom - planned, 0)
