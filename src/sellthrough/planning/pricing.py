"""Depth optimisation (section 5.2): move the products outside the holdout to their best depths."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.arrays import Floats, Ints, Mask
from sellthrough.demand.forecaster import Forecaster
from sellthrough.ithax.problem import F2_LIMIT, F2_TIGHT
from sellthrough.planning.event import Event
from sellthrough.planning.knapsack import Limit, best_choice
from sellthrough.planning.menu import build_menu
from sellthrough.planning.options import Options, weigh_options
from sellthrough.planning.reasons import write_reasons

MANY_PRODUCTS = 200  # from here on, the plan is held to the tight limit on f2
PRICE_TYPES = {
    "event_id": "string",
    "product_id": "string",
    "ithax_depth": "double",
    "ithax_price": "double",
    "depth": "double",
    "price": "double",
    "arm": "string",
    "expected_units": "double",
    "units_low": "double",
    "units_high": "double",
    "expected_profit": "double",
    "scenario": "string",
    "stock_units": "double",
    "unit_cost": "double",
    "reason": "string",
}


def price_event(
    event: Event, selection: pd.DataFrame, region: pd.DataFrame, forecaster: Forecaster | None, note: str
) -> dict[str, pd.DataFrame]:
    """Records of the event's note, and of each product's price, demand curve and outlook."""
    chosen = selection.dropna(subset="ithax_depth")[["product_id", "ithax_depth", "ithax_price", "assignment"]]
    if chosen.empty:
        return {}
    event = replace(event, products=event.products.merge(chosen, on="product_id"))
    menu = build_menu(event)
    options = weigh_options(event, menu, forecaster)
    is_treated = (event.items["assignment"] == "treatment").to_numpy()
    is_feasible = _feasible(event, region) & menu.allowed
    gain = event.total(options.objective(event.terms.objective))
    obstacle = np.select(
        [np.full(len(gain), forecaster is None), np.isnan(gain).any(axis=1), ~is_feasible.any(axis=1)],
        ["no_model", "no_cost", "no_feasible_depth"],
        "",
    )
    is_free = is_treated & (obstacle == "")
    choice = np.full(len(gain), options.ITHAX)
    if is_free.any():
        choice[is_free] = _optimise(event, options, gain, is_feasible, is_free)
    arm = np.select([is_free, is_treated], ["optimized", "supply_side"], event.items["assignment"].to_numpy(str))
    plan = event.products.assign(arm=arm[event.item], obstacle=obstacle[event.item])
    plan = plan.assign(**options.outcome(choice[event.item]))
    plan["reason"] = write_reasons(plan, event.terms)
    records = {"price": plan, "event": pd.DataFrame({"reason": [_event_note(plan, note)]})}
    if forecaster is None:
        return records
    scenarios: dict[str, Ints | int] = {
        "plan": choice[event.item],
        "ithax": options.ITHAX,
        "no_markdown": options.FULL_PRICE,
    }
    stock = event.products[["stock_units", "unit_cost"]]
    outlook = pd.concat(stock.assign(scenario=name, **options.outcome(option)) for name, option in scenarios.items())
    return records | {"curve": options.curves(event), "outlook": outlook}


def _feasible(event: Event, region: pd.DataFrame) -> Mask:
    cells = region.pivot(index="product_group", columns="depth", values="is_feasible")
    cells = cells.reindex(index=event.items["product_group"], columns=event.bands.depths, fill_value=False)
    return cells.to_numpy(dtype=bool)


def _optimise(event: Event, options: Options, gain: Floats, is_feasible: Mask, is_free: Mask) -> Ints:
    is_open = np.zeros(gain.shape, dtype=bool)
    is_open[:, options.LADDER] = is_feasible & (event.items["ithax_depth"].to_numpy()[:, None] != event.bands.depths)
    is_open[:, options.ITHAX] = True
    limits = [_depth_limit(event, options, is_free)] if event.terms.keep_stock_depth else []
    return best_choice(np.where(is_open, gain, -np.inf)[is_free], limits, np.full(is_free.sum(), options.ITHAX))


def _depth_limit(event: Event, options: Options, is_free: Mask) -> Limit:
    """The discount that the free items must carry for the whole event to stay on its depth target."""
    stock, value = event.column("stock_units"), event.column("stock_value").sum()
    discount = event.total(stock[:, None] * (event.column("full_price")[:, None] - options.price))
    slack = value * (0.5 * F2_TIGHT if len(stock) >= MANY_PRODUCTS else 0.98 * F2_LIMIT)
    aim = event.terms.stock_depth_target * value - discount[~is_free, options.ITHAX].sum()
    start = discount[is_free, options.ITHAX].sum()
    return Limit(discount[is_free], min(aim - slack, start - 1e-9), max(aim + slack, start + 1e-9))


def _event_note(plan: pd.DataFrame, note: str) -> str | None:
    parts = [note] if note else []
    if lacking := int(plan["unit_cost"].isna().sum()):
        parts.append(f"The demand model lacks a unit_cost for {lacking:,} of the products.")
    if (plan["obstacle"] == "no_feasible_depth").all():
        parts.append("No depth has been forecast often and well enough to act on: see feasible_region.")
    if not (plan["arm"] == "optimized").any():
        parts.append("All prices are Ithax's.")
    return " ".join(parts) or None
