"""The smallest uplift that an event's holdout can detect, found by rehearsing its analysis on simulated sales."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, floats, sum_by
from sellthrough.demand.forecasts import Forecasts
from sellthrough.plan.event import Event
from sellthrough.plan.trials.reference import measured_weeks, reference_demand
from sellthrough.results.effect import ALPHA, POWER, estimate_effect, has_enough
from sellthrough.results.outcomes import BY_PRODUCT, comparable, outcomes_of

MOST_REHEARSALS, REHEARSED_PRODUCTS = 40, 40_000  # a larger trial needs fewer
ROUNDS = 2  # an uplift scales the optimised side's noise too, so the second starts from the first one's answer
UNFORESEEN = 1.15  # real intervals are about this much wider than rehearsed ones, in benchmarks/trials.py
LIFTS = (0.2, 5)  # the least and the most that its demand is scaled by


def detectable_uplift(event: Event, plan: pd.DataFrame, forecasts: Forecasts, noise: pd.Series) -> float:
    """`event` has the whole catalogue, `plan` what was priced, and `noise` is of int_sellthrough__trial_noise."""
    holdout_by = event.products["holdout_by"].iloc[0]
    rows = _as_if_sold(event, plan, forecasts, holdout_by in BY_PRODUCT)
    if rows.empty or not has_enough(is_arm := (units := outcomes_of(rows)).side == "optimized", holdout_by):
        return np.nan
    unit, item = pd.factorize(rows["unit"], sort=True)[0], pd.factorize(rows["item_id"])[0]
    demand, stock, margin, expected = floats(rows[["demand", "stock_units", "margin", "units_during"]]).T
    is_lifted = is_arm[unit] & ~rows["is_bystander"].to_numpy(bool)
    base, at_stake = units.expected_by_drawn.sum(), expected * margin @ is_lifted
    if base <= 0 or at_stake <= 0:
        return np.nan
    rng, shape = np.random.default_rng(event.seed), 1 / _dispersion(rows, item, forecasts, noise)
    shared_shape = 1 / (TINY if holdout_by in BY_PRODUCT else noise["cluster_dispersion"])

    def least_gain(lift: float) -> float:
        luck = rng.gamma(shape, 1 / shape)[item] * rng.gamma(shared_shape, 1 / shared_shape, len(is_arm))[unit]
        sold = np.minimum(rng.poisson(demand * luck * np.where(is_lifted, lift, 1)), stock)
        earned = units.earned + sum_by(unit, (sold - expected) * margin, len(is_arm))
        effect = estimate_effect(replace(units, earned=earned), is_arm)
        return effect.error.quantile(1 - ALPHA / 2) - effect.error.quantile(1 - POWER) if effect else np.nan

    share, planned = units.size @ is_arm / units.size.sum(), (units.earned - units.expected) @ is_arm
    lift, rehearsals = 1.0, min(MOST_REHEARSALS, 1 + REHEARSED_PRODUCTS // len(rows))
    for _ in range(ROUNDS):
        gain = UNFORESEEN * np.mean([least_gain(lift) for _ in range(rehearsals)])
        lift = np.clip(1 + np.nan_to_num(gain * share - planned) / at_stake, *LIFTS)
    return float(gain / base)


def _dispersion(rows: pd.DataFrame, item: Ints, forecasts: Forecasts, noise: pd.Series) -> Floats:
    """By item. The week's noise averages out over the weeks, and the lasting error does not."""
    weekly = np.where(rows["is_cut"], noise["cut_dispersion"], noise["usual_dispersion"])
    lasting = np.minimum(forecasts.lasting_dispersion, weekly)
    return np.bincount(item, lasting + (weekly - lasting) / floats(rows["weeks"])) / np.bincount(item)


def _as_if_sold(event: Event, plan: pd.DataFrame, forecasts: Forecasts, is_by_product: bool) -> pd.DataFrame:
    """Rows like those of int_sellthrough__trial_results, had each product sold what is expected at its price."""
    products, objective = event.products, event.terms.objective
    planned = plan.set_index("stock_id")[["price", "loss_per_unit"]].reindex(products["stock_id"])
    price, loss = floats(planned).T
    price = np.where(np.isnan(price), np.fmin(event.column("reference_price"), event.column("full_price")), price)
    weeks, demand = measured_weeks(event), reference_demand(event, price)
    stock = event.pools.share(demand, event.pools.others(demand, weeks))
    sold, loss = forecasts.sales(demand, stock, weeks), np.nan_to_num(loss) * is_by_product
    is_cash, net_share = objective == "recovery", event.net(np.ones((len(price), 1)))[:, 0]
    is_cleared, kept = is_cash & ~np.isnan(event.column("weeks_to_exit")), 1 - event.column("return_rate") * is_cash
    cost = 0 if objective == "revenue" else event.money("unit_cost")
    worth = np.where(is_cleared, event.money("salvage_value"), cost)
    is_stayer = is_cash & ~is_cleared
    rows = products.assign(
        unit=products["trial_unit"],
        side=products["trial_arm"],
        is_bystander=(event.column("is_bystander") > 0) | is_stayer,
        is_cleared=is_cleared,
        is_provisional=False,
        unit_worth=worth,
        kept_share=kept,
        net_share=net_share,
        loss_per_unit=loss,
        stock_units=stock,
        units_during=sold,
        takings_during=sold * price,
        **dict.fromkeys(("from_day", "to_day", "units_before", "takings_before"), 0),
        # For the rehearsal alone.
        demand=demand,
        weeks=weeks,
        margin=kept * (price * net_share - worth) - loss,
        is_cut=price < event.column("full_price"),
    )
    return comparable(rows[rows["side"].notna()])
