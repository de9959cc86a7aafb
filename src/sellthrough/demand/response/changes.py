"""The changes of price that a response rests on. A price paid that moves with its coupons has not changed."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Mask, floats
from sellthrough.demand.response.curve import SEGMENTS, STEP
from sellthrough.demand.response.effects import LAGS, PAST_DEPTHS

LEAST_CHANGE = 0.045  # five points, give or take a price ending
ROUNDING = 0.002
# Coupons are taken to move the mean price of a good week by less than the first, and of a thin week than the second.
BEYOND_COUPONS = 0.125, 0.25
GOOD_UNITS, LEAST_UNITS = 8, 4  # a good week's product usually sells the first, and sold the second


def price_changes(rows: pd.DataFrame) -> Mask:
    """By row and lag. A row with none is no evidence of the response.

    Where prices wobble more often than they move beyond coupons, only such moves count.
    """
    apart = np.abs(floats(rows[PAST_DEPTHS]) - floats(rows[["depth"]]))
    units = np.minimum(floats(rows[[f"units_lag_{lag}" for lag in LAGS]]), floats(rows[["units_sold"]]))
    is_good = (floats(rows[["units_mean_13"]]) >= GOOD_UNITS) & (units >= LEAST_UNITS)
    is_firm, is_change = apart >= np.where(is_good, *BEYOND_COUPONS), apart >= LEAST_CHANGE
    return is_firm if ((apart > ROUNDING) & ~is_change).sum() > is_firm.sum() else is_change


def count_changes(rows: pd.DataFrame) -> dict[str, list[int]]:
    """By group and knot, the changes from one week to the next that crossed any depth below the knot.

    The groups with most changes come first, and then those with most rows.
    """
    shallower, is_change = np.nan_to_num(floats(rows[["depth", "depth_lag_1"]]).min(axis=1)), price_changes(rows)[:, 0]
    first_knot = np.minimum(shallower / STEP + 1.5 + TINY, SEGMENTS).astype(int)
    counts = {
        group: np.bincount(first_knot[own][is_change[own]], minlength=SEGMENTS + 1).cumsum().tolist()
        for group, own in rows.groupby("product_group").indices.items()
    }
    sizes = rows["product_group"].value_counts()
    return dict(sorted(counts.items(), key=lambda entry: (-entry[1][-1], -sizes[entry[0]], entry[0])))
