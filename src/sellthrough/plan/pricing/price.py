"""Price the products that Ithax selected, and gather what the output tables say of them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Ints, Mask
from sellthrough.common.progress import timed
from sellthrough.demand.forecaster import Forecaster
from sellthrough.plan.allowed_prices import build_menu
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.optimiser import Optimiser
from sellthrough.plan.pricing.options import Options, weigh_options
from sellthrough.plan.pricing.reasons import event_note, write_reasons
from sellthrough.plan.season.recovery import Recovery
from sellthrough.results.uplift import detectable_uplift

_SELECTED = ["product_id", "ithax_depth", "ithax_price", "ithax_held_by", "assignment"]
PRICE_TYPES = {
    **dict.fromkeys(("event_id", "product_id", "arm", "ithax_held_by", "held_by", "reason", "scenario"), "string"),
    **dict.fromkeys(("ithax_depth", "ithax_price", "depth", "price", "net_price", "unit_cost"), "double"),
    **dict.fromkeys(("expected_units", "units_low", "units_high", "expected_profit", "expected_cash"), "double"),
    **dict.fromkeys(("stock_units", "override_cost", "detectable_uplift", "forecast_units", "ithax_profit"), "double"),
    "week_of_event": "integer",
}


def price_event(
    event: Event, selection: pd.DataFrame, region: pd.DataFrame, forecaster: Forecaster | None, note: str
) -> dict[str, pd.DataFrame]:
    """Records of the event's note, and of each product's price, demand curve, outlook and path."""
    chosen = selection.dropna(subset="ithax_depth")[_SELECTED]
    if chosen.empty:
        return {}
    event = replace(event, products=event.products.merge(chosen, on="product_id"))
    menu, assignment = build_menu(event), event.items["assignment"].to_numpy(str)
    options, is_reliable = weigh_options(event, menu, forecaster), event.cells(region, "is_feasible") > 0
    is_reliable &= ~event.any(menu.depth != event.bands.depths)  # a carried depth may lie off the ladder
    recovery, gain = None, event.total(options.objective(event.terms.objective))
    is_recovery = event.terms.objective == "recovery"
    obstacles = {
        "no_model": np.full(len(gain), forecaster is None),
        "no_exit_date": is_recovery & event.any(np.isnan(event.column("weeks_to_exit"))),
        "no_cost": np.isnan(gain).any(axis=1),
        "no_feasible_depth": ~(is_reliable & menu.allowed).any(axis=1),
    }
    obstacle = np.select(list(obstacles.values()), list(obstacles), "")
    is_free = (assignment == "treatment") & (obstacle == "")
    if is_recovery and forecaster is not None:
        recovery = Recovery(event, menu, options, forecaster, is_reliable & is_free[:, None])
        gain = recovery.first_step_values
    optimiser = Optimiser(event, menu, options, gain, is_reliable)
    with timed("The optimiser", event.terms.event_id):
        choice, held_by = optimiser.choose(is_free)
    is_treated = assignment == "treatment"
    is_optimized = is_free | (is_treated & (event.items["carried_arm"] == "optimized").to_numpy())
    arm = np.select([is_optimized, is_treated], ["optimized", "supply_side"], assignment)
    plan = event.products.assign(
        arm=arm[event.item], obstacle=obstacle[event.item], **options.outcome(choice[event.item])
    )
    plan["held_by"] = pd.Series(held_by[event.item]).replace("", None).where(is_free[event.item], plan["ithax_held_by"])
    plan["reason"] = write_reasons(plan, event.terms)
    is_overridden = event.items["is_overridden"].to_numpy()
    summary: dict[str, str | float | None] = {
        "reason": event_note(plan, event.terms, note, forecaster is not None),
        "override_cost": _override_cost(optimiser, choice, is_free, is_overridden, obstacle == ""),
    }
    plan["ithax_profit"] = options.profit[:, Options.ITHAX]
    if forecaster is not None and is_free.any():
        summary["detectable_uplift"] = _detectable_uplift(event, options, forecaster)
    records = {"price": plan, "event": pd.DataFrame([summary])}
    if forecaster is not None:
        records |= {"curve": options.curves(event), "outlook": _outlook(event, options, choice)}
    return records if recovery is None else records | {"path": recovery.paths(choice)}


def _detectable_uplift(event: Event, options: Options, forecaster: Forecaster) -> float:
    """What the forecast at Ithax's price leaves unexplained is the noise of the trial."""
    assignment, ithax = event.items["assignment"], options.outcome(Options.ITHAX)
    units, margin = ithax["expected_units"], ithax["net_price"] - event.column("unit_cost")
    noise = event.total(margin**2 * (units + forecaster.dispersion(event.terms.weeks) * units**2))
    is_drawn = assignment.isin(["holdout", "treatment"]).to_numpy()
    expected = event.total(ithax["expected_profit"])[is_drawn]
    return detectable_uplift(expected, noise[is_drawn], (assignment == "holdout").to_numpy()[is_drawn])


def _outlook(event: Event, options: Options, choice: Ints) -> pd.DataFrame:
    scenarios: dict[str, Ints | int] = {
        "plan": choice[event.item],
        "ithax": options.ITHAX,
        "no_markdown": options.FULL_PRICE,
    }
    stock = event.products[["stock_units", "unit_cost"]]
    return pd.concat(stock.assign(scenario=name, **options.outcome(option)) for name, option in scenarios.items())


def _override_cost(optimiser: Optimiser, choice: Ints, is_free: Mask, is_overridden: Mask, can_move: Mask) -> float:
    """The profit that the same products would gain if the optimiser could move the overridden ones too.

    One that has no allowed and reliable depth is compared with its full price.
    """
    if not is_overridden.any() or np.isnan(optimiser.options.profit).all():
        return np.nan
    freed = optimiser.choose(is_free | (is_overridden & can_move))[0]
    freed[is_overridden & ~can_move] = Options.FULL_PRICE
    with_freedom, planned = (
        optimiser.options.outcome(option[optimiser.event.item])["expected_profit"] for option in (freed, choice)
    )
    return float((with_freedom - planned)[(freed != choice)[optimiser.event.item]].sum())
