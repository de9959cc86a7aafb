"""What is drawn as one: an item, or a cluster of items that compete.

Items that sell from one stock always go together, as the price of one changes what is left for the other.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import coo_matrix, csgraph

from sellthrough.common.arrays import TINY, Ints, Mask
from sellthrough.plan.event import Event
from sellthrough.results.effect import MIN_CLUSTERS
from sellthrough.results.outcomes import PRODUCT, UNMATCHED

SUBSTITUTES = "substitutes"
TELLING_DIVERSION = 0.1  # from here on, and if its interval leaves out 0, `auto` draws substitutes together


@dataclass(frozen=True)
class Units:
    """Tables are by item."""

    kind: str  # a value of holdout_by, but not auto
    names: np.ndarray
    note: str = ""  # for the event's message

    @property
    def are_clusters(self) -> bool:
        return self.kind not in (PRODUCT, UNMATCHED)


def choose_units(event: Event, is_drawn: Mask) -> Units:
    """A sale that goes on keeps the kind that it began with."""
    kind, share = event.terms.earlier_holdout_by or event.terms.holdout_by, event.terms.holdout_share
    if event.terms.earlier_holdout_by or kind in (PRODUCT, UNMATCHED):
        return _units(event, kind)
    if not 0 < share < 1 or event.terms.manual_share or (kind == "auto" and not _do_products_compete(event)):
        return _units(event, PRODUCT)
    clusters = _units(event, SUBSTITUTES if kind == "auto" else kind)
    count = len(set(clusters.names[is_drawn]))
    what = "sets of substitutes" if clusters.kind == SUBSTITUTES else f"{clusters.kind}s"
    if count * share > MIN_CLUSTERS - TINY or (kind != "auto" and count >= MIN_CLUSTERS):
        return Units(clusters.kind, clusters.names, f" The holdout is drawn from {count:,} whole {what}.")
    few = f" There are too few separate {what} ({count}) to hold some out whole, so the holdout is drawn by product."
    net = " Its uplift will be net of the sales that products take from each other."
    net = net if event.forecasts and event.forecasts.diversion else ""
    return Units(PRODUCT, _units(event, PRODUCT).names, few + net if count else "")


def neighbours(event: Event, is_drawn: Mask) -> Mask:
    """By item: it is drawn, or is a substitute of one that is, and so may gain or lose by the draw."""
    sets = _labels(event, SUBSTITUTES)
    return sets.isin(sets[is_drawn]).to_numpy()


def _do_products_compete(event: Event) -> bool:
    forecasts = event.forecasts
    return forecasts is not None and forecasts.diversion >= TELLING_DIVERSION and forecasts.least_diversion > 0


def _labels(event: Event, kind: str) -> pd.Series:
    items = event.items
    if kind in (PRODUCT, UNMATCHED):
        return items["item_id"]
    zone = "zone " + items["price_zone"].astype("str").fillna("all")
    if kind != SUBSTITUTES:
        return zone
    # Of a style's sizes, some may name no set.
    named = event.products["substitute_set"].astype("str").groupby(event.item).first().set_axis(items.index)
    return ("set " + named).fillna("group " + items["product_group"]) + " in " + zone


def _units(event: Event, kind: str) -> Units:
    labels = _labels(event, kind)
    if not event.pools.spans_zones:
        return Units(kind, labels.to_numpy(object))
    code, names = pd.factorize(labels, sort=True)
    return Units(kind, names.to_numpy(object)[_first_linked(code, event.pools.cluster)])


def _first_linked(code: Ints, link: Ints) -> Ints:
    """The least code that each row can reach through rows that share a code or a link."""
    codes, links = code.max() + 1, link.max() + 1
    graph = coo_matrix((np.ones(len(code)), (code, codes + link)), shape=(codes + links,) * 2)
    component = csgraph.connected_components(graph, directed=False)[1][code]
    return pd.Series(code).groupby(component).transform("min").to_numpy()
