"""What a product's peers have lately sold against their base rates: the shop, its group, and its collection.

One product's week is mostly chance, so its base rate moves slowly. A change that its peers share is no chance. The
peers are the rows of the same week among those given, and a few of them count for little.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints
from sellthrough.demand.encoding import codes_by_week
from sellthrough.demand.level.base_rate import History

SHOP_SD, PEER_SD = 0.2, 0.1  # of a week's surprise in the whole shop, and of a group's or a collection's own
USUAL_DISPERSION = 0.2
MOST_DEVIATIONS = 4  # a viral week counts as no more
FEW_PEERS = 5  # with so many, a collection's mean counts as much as the shop's


class Peers(NamedTuple):
    """By row. The first four are logs of sales over base rates."""

    shop_last_week: Floats
    shop_week_before: Floats
    group_last_week: Floats  # beyond the shop's
    collection_last_week: Floats
    size: Floats  # the log of its base rate over its collection's, so that a strong collection is not taken for luck
    cover: Floats  # and of its weeks of cover


def compare_with_peers(rows: pd.DataFrame, history: History, cover: Floats) -> Peers:
    week = pd.factorize(rows["week_number"])[0]
    group, collection = (codes_by_week(week, rows[name]) for name in ("product_group", "age_weeks"))
    rate, weight = history.rate, history.rate / (1 + USUAL_DISPERSION * history.rate)
    last, before = np.minimum(history.by_lag[:2] / rate - 1, MOST_DEVIATIONS / np.sqrt(weight))
    shop_last, shop_before = (_shrunk_mean(week, surprise, weight, SHOP_SD**-2) for surprise in (last, before))
    beyond = (last + 1) / (shop_last + 1) - 1

    def against_collection(values: Floats) -> Floats:
        each = np.ones(len(values))
        apart = values - _shrunk_mean(week, values, each, 1e-9)
        return apart - _shrunk_mean(collection, apart, each, FEW_PEERS)

    of_group, of_collection = (
        np.log1p(_shrunk_mean(peers, beyond, weight, PEER_SD**-2)) for peers in (group, collection)
    )
    size, cover = against_collection(np.log(rate)), against_collection(np.log(cover))
    return Peers(np.log1p(shop_last), np.log1p(shop_before), of_group, of_collection, size, cover)


def _shrunk_mean(peers: Ints, values: Floats, weight: Floats, weight_of_0: float) -> Floats:
    """By row, over its peers whose value is known."""
    weight = weight * ~np.isnan(values)
    return (np.bincount(peers, weight * np.nan_to_num(values)) / (np.bincount(peers, weight) + weight_of_0))[peers]
