"""Put an event to the optimiser, until its prices and what they take from each other agree."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, Mask
from sellthrough.common.progress import timed
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.optimiser import Optimiser
from sellthrough.plan.pricing.options import weigh_options
from sellthrough.plan.pricing.rivals import Rivals
from sellthrough.plan.season.goals import Charges, Outcome, goals_of, least_charges
from sellthrough.plan.season.recovery import Recovery

MAX_ROUNDS, SETTLED = 4, 0.005  # the second is a change in any product's demand


class Appraisal(NamedTuple):
    """What each option is worth, for one guess at what the rest of each group costs."""

    optimiser: Optimiser
    recovery: Recovery | None
    obstacle: np.ndarray  # by item
    is_free: Mask  # by item: it is in the optimiser's arm, and nothing stands in the way
    charges: Charges | None = None  # on what is left at exit, to meet total_sell_through

    def charged(self, per_unit: Floats) -> "Appraisal":
        assert self.recovery is not None
        recovery = self.recovery.with_charge(per_unit)
        return self._replace(optimiser=replace(self.optimiser, gain=recovery.first_step_values), recovery=recovery)

    def outcome(self) -> tuple[Floats, Floats]:
        """By product, the stock that its best path leaves and the cash that it makes."""
        assert self.recovery is not None
        paths = self.recovery.follow(self.optimiser.choose(self.is_free)[0], is_final=False)
        return np.nan_to_num(paths.left_at_exit), paths.cash


def settle(
    event: Event, allowed: AllowedPrices, region: pd.DataFrame, rivals: Rivals | None, goals: pd.DataFrame
) -> tuple[Appraisal, Ints, np.ndarray]:
    """With each item's option and the rules that held it. A product's demand depends on its group's prices, so the
    choice is made again until those hardly move it.
    """
    price = event.column("ithax_price")
    for _ in range(MAX_ROUNDS):
        appraisal = _with_goals(appraise(event, allowed, region, rivals, price), goals)
        with timed("The optimiser", event.terms.event_id):
            choice, held_by = appraisal.optimiser.choose(appraisal.is_free)
        price, guess = appraisal.optimiser.options.outcome(choice[event.item])["price"], price
        if rivals is None or np.abs(rivals.share_kept(price) / rivals.share_kept(guess) - 1).max() < SETTLED:
            break
    # What a zone sells depends on the others' prices. A goal stays met on the figures that it was met on.
    if event.pools.spans_zones and (price != guess).any() and appraisal.charges is None:
        appraisal = appraise(event, allowed, region, rivals, price)
    return appraisal, choice, held_by


def _with_goals(appraisal: Appraisal, rows: pd.DataFrame) -> Appraisal:
    event = appraisal.optimiser.event
    if rows.empty or appraisal.recovery is None:
        return appraisal
    goals = goals_of(event, rows, event.total(appraisal.recovery.shelves.whole_stock[:, 0]))
    charges = least_charges(
        event, goals, lambda per_unit: Outcome(*map(event.total, appraisal.charged(per_unit).outcome()))
    )
    return appraisal.charged(charges.per_unit)._replace(charges=charges)


def appraise(
    event: Event, allowed: AllowedPrices, region: pd.DataFrame, rivals: Rivals | None, guess: Floats
) -> Appraisal:
    """`guess` is each product's price."""
    kept, loss = (rivals.share_kept(guess), rivals.loss_per_unit(guess)) if rivals else (np.ones(1), np.zeros(1))
    options = weigh_options(event, allowed, guess, kept, loss)
    is_open = (
        event.cells(region, "is_refuted") == 0 if event.terms.may_assume else event.cells(region, "is_feasible") > 0
    )
    # A carried depth may lie off the ladder, where the region says nothing.
    is_feasible = is_open & ~event.any(allowed.depth != event.ladder)
    gain = event.total(options.objective(event.terms.objective))
    obstacle = _obstacles(event, allowed, gain, is_feasible)
    is_free = (event.items["assignment"] == "treatment").to_numpy() & (obstacle == "")
    recovery = None
    if event.terms.objective == "recovery" and event.forecasts is not None:
        recovery = Recovery(event, allowed, options, event.forecasts, is_feasible & is_free[:, None])
        gain = recovery.first_step_values
    return Appraisal(Optimiser(event, allowed, options, gain, is_feasible), recovery, obstacle, is_free)


def _obstacles(event: Event, allowed: AllowedPrices, gain: Floats, is_feasible: Mask) -> np.ndarray:
    """By item, the first reason why the optimiser cannot move it, or an empty string."""
    # Cover is no reason to deepen a markdown that the optimiser has chosen, just as it can go no further.
    is_settled = event.terms.is_open & event.is_carried & is_feasible.any(axis=1)
    obstacles = {
        "no_model": np.full(len(gain), event.forecasts is None),
        "no_exit_date": (event.terms.objective == "recovery") & event.any(np.isnan(event.column("weeks_to_exit"))),
        "no_cost": np.isnan(gain).any(axis=1),
        "no_feasible_depth": ~(is_feasible & allowed.is_allowed).any(axis=1) & ~is_settled,
    }
    return np.select(list(obstacles.values()), list(obstacles), "")
