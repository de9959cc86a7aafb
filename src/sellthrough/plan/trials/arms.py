"""The random draws of an event: the manual part, exploration, and the arms."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Ints, Mask, draws
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.trials.holdout import draw_holdout

WELL_KNOWN_WEIGHT = 0.02  # of a cell that has enough observations, against 1 for a cell with none


def draw_manual(event: Event) -> Mask:
    """The items set aside for the team's own prices, drawn within group from across the range of stock value."""
    is_in, earlier = _is_in_catalogue_trial(event), event.items["earlier_catalogue_arm"]
    is_new = (is_in | event.items["is_reviewed"].to_numpy()) & earlier.isna().to_numpy() & ~event.is_carried
    stays = is_in & (earlier == "manual").to_numpy() & ~event.is_carried & bool(event.terms.manual_share)
    return stays | (_draw(event, is_new, _size(event), event.terms.manual_share or 0, "manual") & is_in)


def draw_arms(
    event: Event, rung: Ints, is_on: Mask, is_explored: Mask, is_manual: Mask
) -> tuple[np.ndarray, np.ndarray]:
    """By item: its assignment if it is to be priced, and its arm of the catalogue.

    It has the latter if there is a manual part, or if the optimiser chooses what goes on sale.
    An item that an earlier run has drawn stays in its arm.
    """
    items, share = event.items, event.terms.holdout_share
    # An override is for one run. After it the item is the optimiser's, or the holdout's, again.
    earlier = (
        items["carried_arm"].replace("override", None).fillna(items["earlier_catalogue_arm"]).fillna("").to_numpy(str)
    )
    is_new, is_asked_for = np.isin(earlier, ("", "manual")), items["is_included"].to_numpy()
    is_set_apart = np.isin(earlier, ("inclusion", "exploration"))
    is_drawn = is_on & ~is_asked_for & ~is_explored & ~is_set_apart
    among = is_drawn
    if event.terms.is_open:
        # A review of some rows must not move the others between the arms.
        among, rung = is_drawn | items["is_reviewed"].to_numpy(), np.searchsorted(event.bands.edges, items["cover"])
    is_held = (_draw(event, among & is_new, rung, share) & is_drawn) | ((earlier == "holdout") & ~is_asked_for)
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
    return assignment, catalogue_arm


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
