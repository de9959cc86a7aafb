"""Price the products that are in an event's running. Each gets a row, with its curve and its path as lists."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask, floats
from sellthrough.common.frames import nest
from sellthrough.common.progress import timed
from sellthrough.plan.allowed_prices import allowed_prices
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.choice import Appraisal, settle
from sellthrough.plan.pricing.choices import CHOICE_TYPES, choices
from sellthrough.plan.pricing.optimiser import Optimiser
from sellthrough.plan.pricing.options import Options, outcome_at
from sellthrough.plan.pricing.prospects import prospects
from sellthrough.plan.pricing.reasons import write_reasons
from sellthrough.plan.pricing.rivals import Rivals, rivals_of
from sellthrough.plan.season.outlook import OUTLOOK_TYPES
from sellthrough.plan.trials.power import detectable_uplift

_CURVE_TYPES = {"depth": "double", "expected_units": "double"}
_UNITS = ("expected_units", "units_low", "units_high")
_OF_SHOP = ("shop_profit", "cautious_shop_profit")  # of the whole catalogue, so the same in each of an event's rows
_SCENARIOS = ("ithax", "no_markdown")  # what event_outlook sets beside the plan
PRICE_TYPES = {
    **dict.fromkeys(
        ("event_id", "stock_id", "product_id", "location_id", "arm", "obstacle", "held_by", "reason"), "string"
    ),
    "left_out": "string",  # why it is not on sale after all
    **dict.fromkeys(("depth", "price", *_UNITS, "forecast_units", "expected_profit", "ithax_profit"), "double"),
    **{f"{scenario}_{name}": "double" for scenario in _SCENARIOS for name in (*_UNITS, *_OF_SHOP)},
    **dict.fromkeys(_OF_SHOP, "double"),
    **dict.fromkeys(("is_rise", "is_below_cost", "may_be_new", "is_at_sell_through_limit"), "boolean"),
    "sell_through_cost": "double",
    "override_cost": "double",
    "prior_share": "double",  # of its response
    "loss_per_unit": "double",  # for measuring it
    "detectable_uplift": "double",  # of the trial that the product is in
    "curve": _CURVE_TYPES,
    "choices": CHOICE_TYPES,
    **OUTLOOK_TYPES,
}


def price_all(
    events: Iterable[Event], region: pd.DataFrame, trial_noise: pd.DataFrame, goals: pd.DataFrame
) -> pd.DataFrame:
    """The events have every product in stock, in the running or not."""
    plans = [pd.DataFrame()]
    for event in events:
        is_priced = event.products["ithax_depth"].notna().to_numpy()
        if is_priced.any():
            sale = event.among(is_priced)
            with timed("Pricing, with its forecasts and reasons,", event.terms.event_id):
                own_goals = goals[goals["event_id"] == event.terms.event_id]
                plan = price_event(sale, region, rivals_of(sale, event.products[~is_priced]), own_goals)
            if event.forecasts is not None and len(trial_noise) and (plan["arm"] == "optimized").any():
                plan["detectable_uplift"] = detectable_uplift(event, plan, event.forecasts, trial_noise.iloc[0])
            plans.append(plan)
    return pd.concat(plans)


def price_event(event: Event, region: pd.DataFrame, rivals: Rivals | None, goals: pd.DataFrame) -> pd.DataFrame:
    """Section 5.2. `rivals` is None with no demand model."""
    appraisal, choice, held_by = settle(event, allowed_prices(event), region, rivals, goals)
    optimiser, recovery, obstacle, is_free, charges = appraisal
    plan = _rows(event, appraisal, choice, held_by).assign(
        override_cost=_override_costs(optimiser, choice, is_free, can_move=obstacle == ""),
        loss_per_unit=0.0,
    )
    if rivals is not None:
        plan["loss_per_unit"] = rivals.loss_per_unit_between(floats(plan["ithax_price"]), floats(plan["price"]))
        plan = plan.assign(curve=_curves(optimiser.options), **_scenarios(event, rivals, plan))
    if event.forecasts is not None:
        plan["prior_share"] = event.forecasts.of_products(event.products["stock_id"], "prior_share")
    path = recovery.follow(choice) if recovery else None
    plan["is_learning"] = recovery.learning[event.item, choice[event.item]] > 0 if recovery else False
    plan = plan.assign(**prospects(event, optimiser.options, choice, path))
    if event.forecasts is not None:
        plan["choices"] = choices(optimiser, choice, path)
    plan["is_charged"] = charges.per_unit[event.item] > 0 if charges else False
    if path is not None:
        plan = plan.assign(**path.outlook())
    if path is not None and charges is not None:
        plan["sell_through_cost"] = appraisal.charged(np.zeros(len(choice))).outcome()[1] - path.cash
        plan["is_at_sell_through_limit"] = charges.is_at_limit[event.item]
    return plan.assign(left_out=_left_out(plan), reason=write_reasons(plan, event.terms))


def _scenarios(event: Event, rivals: Rivals, plan: pd.DataFrame) -> dict[str, Floats | float]:
    """The columns for event_outlook. In each scenario the whole sale has that scenario's prices."""
    columns: dict[str, Floats | float] = {**rivals.shop_profits(floats(plan["price"]))}
    prices = plan["ithax_price"], plan["full_price"].where(plan["is_on_sale"], plan["price"])
    for scenario, price in zip(_SCENARIOS, map(floats, prices), strict=True):
        outcome = outcome_at(event, price, rivals.share_kept(price))
        figures = {units: outcome[units] for units in _UNITS} | rivals.shop_profits(price)
        columns |= {f"{scenario}_{figure}": values for figure, values in figures.items()}
    return columns


def _rows(event: Event, appraisal: Appraisal, choice: Ints, held_by: np.ndarray) -> pd.DataFrame:
    """From tables by item to the plan's rows."""
    options, is_free = appraisal.optimiser.options, appraisal.is_free
    assignment, item = event.items["assignment"].to_numpy(str), event.item
    is_treated = assignment == "treatment"
    is_optimized = is_free | (is_treated & (event.items["carried_arm"] == "optimized").to_numpy())
    arm = np.select([is_optimized, is_treated], ["optimized", "supply_side"], assignment)
    plan = event.products.assign(arm=arm[item], obstacle=appraisal.obstacle[item], **options.outcome(choice[item]))
    plan["is_on_sale"] = options.is_on_sale[np.arange(len(item)), choice[item]]
    plan["held_by"] = pd.Series(held_by[item]).replace("", None).where(is_free[item], plan["ithax_held_by"])
    plan["is_rise"] = plan["is_on_sale"] & (plan["price"] > plan["current_price"] + TINY)
    plan["is_below_cost"] = plan["is_on_sale"] & (plan["net_price"] < event.money("unit_cost") - TINY)
    plan["may_be_new"] = ~event.any(plan["has_known_age"].to_numpy())[item]
    plan["shares_stock"] = (
        (np.bincount(event.pools.cluster)[event.pools.cluster] > 1)[item] if event.pools.spans_zones else False
    )
    plan["ithax_profit"] = options.profit[:, Options.ITHAX]
    return plan


def _left_out(plan: pd.DataFrame) -> np.ndarray:
    codes = {
        None: plan["is_on_sale"],
        "not_chosen_by_cover": plan["arm"] != "optimized",
        "waits": plan["weeks_to_next_cut"].notna(),
    }
    return np.select(list(codes.values()), np.array(list(codes), dtype=object), "not_worth_a_cut")


def _curves(options: Options) -> pd.arrays.ArrowExtensionArray:
    """By product, its first week's units at full price and at each rung."""
    depth, units = options.depth[:, : Options.STAY], options.first_week_units[:, : Options.STAY]
    points = pd.DataFrame({"depth": depth.ravel(), "expected_units": units.ravel()})
    return nest(points, np.full(len(depth), depth.shape[1]), _CURVE_TYPES)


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
    return np.where(((freed - choice) % options.price.shape[1] != 0)[event.item], with_freedom - planned, 0)
