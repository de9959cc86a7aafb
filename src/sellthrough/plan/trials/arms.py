"""The random draws of an event: the manual part, exploration, and the arms."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, Mask, draws, sum_by
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.ticket_prices import staying_prices
from sellthrough.plan.trials.holdout import draw_holdout, draw_matched
from sellthrough.plan.trials.reference import reference_units
from sellthrough.plan.trials.units import Units, choose_units, neighbours
from sellthrough.results.outcomes import UNMATCHED

WELL_KNOWN_WEIGHT = 0.02  # of a cell that has enough observations, against 1 for a cell with none


@dataclass(frozen=True)
class Arms:
    """Tables are by item."""

    assignment: np.ndarray  # if it is to be priced
    catalogue_arm: np.ndarray  # if there is a manual part, or if the optimiser chooses what goes on sale
    trial_arm: np.ndarray  # if its sales count for a side of the holdout
    is_bystander: Mask  # they count only because a substitute was drawn
    is_first_draw: Mask
    units: Units


def draw_manual(event: Event) -> Mask:
    """The items set aside for the team's own prices, drawn within group from across the range of stock value."""
    is_in, earlier = _is_in_catalogue_trial(event), event.items["earlier_catalogue_arm"]
    is_new = (is_in | event.items["is_reviewed"].to_numpy()) & earlier.isna().to_numpy() & ~event.is_carried
    stays = is_in & (earlier == "manual").to_numpy() & ~event.is_carried & bool(event.terms.manual_share)
    return stays | (_draw(event, is_new, _size(event), event.terms.manual_share or 0, "manual") & is_in)


def draw_arms(event: Event, rung: Ints, is_on: Mask, is_explored: Mask, is_manual: Mask, takings: Floats) -> Arms:
    """An item that an earlier run of the sale has drawn stays in its arm. `takings` are from expected_takings."""
    items, share = event.items, event.terms.holdout_share
    earlier = _earlier_arms(event)
    is_new, is_asked_for = np.isin(earlier, ("", "manual")), items["is_included"].to_numpy()
    is_set_apart = np.isin(earlier, ("inclusion", "exploration"))
    is_drawn = is_on & ~is_asked_for & ~is_explored & ~is_set_apart
    among = is_drawn
    if event.terms.is_open:
        # A review of some rows must not move the others between the arms.
        among = is_drawn | (items["is_reviewed"].to_numpy() & is_on.any())
        rung = np.searchsorted(event.bands.edges, items["cover"])
    units = choose_units(event, among)
    is_measured = neighbours(event, among) if units.are_clusters else among
    trial_arm, is_first_draw = _draw_units(event, units, is_measured & is_new, rung, takings)
    is_held = ((trial_arm == "holdout") & is_new & is_drawn) | ((earlier == "holdout") & ~is_asked_for)
    assignment = np.select(
        [~is_on, is_drawn & is_held, is_drawn, is_explored, items["is_overridden"].to_numpy(), is_asked_for],
        [np.array(None), "holdout", "treatment", "exploration", "override", "inclusion"],
        earlier,
    )
    catalogue_arm = np.full(len(items), None, dtype=object)
    if event.terms.manual_share:
        # The rest are drawn with the same chance, so that each arm is a random part of the whole catalogue.
        is_in = _is_in_catalogue_trial(event)
        is_held |= _draw(event, is_in & is_new & ~is_drawn & ~is_manual, _size(event), share, "not on sale")
        catalogue_arm[is_in] = np.select([is_manual, is_held], ["manual", "holdout"], "optimized")[is_in]
    if event.terms.is_open:
        catalogue_arm[is_drawn] = np.where(is_held, "holdout", "optimized")[is_drawn]
    if 0 < share < 1 and is_drawn.any() and not is_first_draw.any() and not is_held.any():
        units = replace(units, note=" Nothing is held out, as earlier runs have priced all that could be drawn.")
    trial_arm[~is_measured] = None
    return Arms(assignment, catalogue_arm, trial_arm, ~among, is_first_draw, units)


def _earlier_arms(event: Event) -> np.ndarray:
    """By item, or an empty text for one that is yet to be drawn."""
    items, share = event.items, event.terms.holdout_share
    in_catalogue = items["earlier_catalogue_arm"]
    if share and not event.terms.earlier_holdout_by:  # the sale has had no holdout, so chance put nothing in this arm
        in_catalogue = in_catalogue.replace("optimized", None)
    # An override is for one run. After it the item is the optimiser's, or the holdout's, again.
    earlier = items["carried_arm"].replace("override", None).fillna(in_catalogue)
    return earlier.fillna(items["earlier_trial_arm"]).fillna("").to_numpy(str)


def _draw_units(event: Event, units: Units, is_new: Mask, rung: Ints, takings: Floats) -> tuple[np.ndarray, Mask]:
    """By item: its side of the holdout, and whether that was drawn just now. A new item joins its unit's side."""
    items, share = event.items, event.terms.holdout_share
    side = items["earlier_trial_arm"].to_numpy(object, na_value=None, copy=True)
    of_unit = items["earlier_trial_arm"]
    if of_unit.notna().any():
        of_unit = of_unit.groupby(units.names).transform("first")
    side[is_new] = of_unit.to_numpy(object, na_value=None)[is_new]
    is_first_draw = is_new & of_unit.isna().to_numpy()
    if not 0 < share < 1:
        side[is_first_draw] = "holdout" if share else "optimized"
        return side, np.zeros(len(side), dtype=bool)
    if units.kind == UNMATCHED:
        names = pd.Series(units.names).where(is_first_draw)
        is_held = names.isin(names[_draw(event, is_first_draw & ~names.duplicated().to_numpy(), rung, share)])
    else:
        is_held = _draw_on_forecast(event, units, is_first_draw, rung, takings)
    side[is_first_draw] = np.where(is_held, "holdout", "optimized")[is_first_draw]
    return side, is_first_draw


def expected_takings(event: Event) -> Floats:
    """By item, at today's price, which no review of the plan changes."""
    price = staying_prices(event)[1]
    return event.total(reference_units(event, price) * price * event.column("exchange_rate"))


def _draw_on_forecast(event: Event, units: Units, among: Mask, rung: Ints, takings: Floats) -> Mask:
    unit, names = pd.factorize(units.names[among])
    first_items, share = np.flatnonzero(among)[np.unique(unit, return_index=True)[1]], event.terms.holdout_share
    groups = pd.factorize(event.items["product_group"], sort=True)[0]
    strata = [] if units.are_clusters else [groups[first_items], rung[first_items]]
    if units.are_clusters and len(names) > 1 and not event.terms.earlier_holdout_by:
        share = float(np.clip(share, 1 / len(names), 1 - 1 / len(names)))  # each arm gets one at least
    forecast = sum_by(unit, np.nan_to_num(takings[among], posinf=np.inf), len(names)).round(4)
    salt, is_held = (event.seed, event.terms.event_id, int(event.terms.start_day)), np.zeros(len(among), dtype=bool)
    is_held[among] = draw_matched(pd.Series(names, dtype=object), strata, forecast, share, *salt)[unit]
    return is_held


def explore(
    event: Event, allowed: AllowedPrices, is_open: Mask, thinness: np.ndarray, share: float
) -> tuple[Event, Mask]:
    """Fix a random few items at a random allowed depth, most likely one of which their group has too few weeks."""
    salt, ids = (event.seed, event.terms.event_id), event.items["item_id"]
    # By item and rung. Items race with exponential times, which draws them in proportion to their weights.
    weight = np.maximum(thinness, WELL_KNOWN_WEIGHT) * allowed.is_allowed * is_open[:, None]
    race = -np.log1p(-draws(ids, "explore", *salt)) / np.maximum(weight.sum(axis=1), 1e-12)
    is_explored = np.zeros(len(ids), dtype=bool)
    is_explored[np.argsort(race, kind="stable")[: int(np.ceil(share * is_open.sum()))]] = True
    # Each item's rung is then drawn in proportion to its weights too.
    running = weight.cumsum(axis=1)
    rung = (running > draws(ids, "explored depth", *salt)[:, None] * running[:, -1:]).argmax(axis=1)
    depth = np.where(
        is_explored[event.item], np.array(event.bands.depths)[rung[event.item]], event.column("fixed_depth")
    )
    return replace(event, products=event.products.assign(fixed_depth=depth)), is_explored


def _is_in_catalogue_trial(event: Event) -> Mask:
    return ~event.any(event.products[["is_included", "is_excluded", "is_taken"]].to_numpy().any(axis=1))


def _size(event: Event) -> Ints:
    """A stratum for each doubling of stock value."""
    return np.log2(event.total(event.column("stock_value"))).astype(int)


def _draw(event: Event, among: Mask, stratum: Ints, share: float, *purpose: str) -> Mask:
    is_hit, ids = np.zeros(len(among), dtype=bool), event.items["item_id"]
    if share:
        strata = [pd.factorize(event.items["product_group"], sort=True)[0][among], stratum[among]]
        # A sale that goes on draws a few new items each week, and must not start at the same place each time.
        run = [int(event.terms.start_day)] if event.is_carried.any() else []
        is_hit[among] = draw_holdout(ids[among], strata, share, event.seed, event.terms.event_id, *run, *purpose)
    return is_hit
