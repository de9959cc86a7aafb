"""The changes of price that a response rests on. A price paid that moves with its coupons has not changed."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Mask, floats
from sellthrough.demand.response.curve import SEGMENTS, STEP
from sellthrough.demand.response.effects import LAGS, PAST_DEPTHS

LEAST_CHANGE = 0.045  # five points, give or take a price ending
ROUNDING = 0.002
BEYOND_COUPONS = 0.125  # coupons move the mean price of all but the thinnest weeks by less
LEAST_LIFT = 0.9  # of weeks that were really cheaper, allowing for chance


def price_changes(rows: pd.DataFrame) -> Mask:
    """By row and lag. A row with none is no evidence of the response."""
    deeper = floats(rows[["depth"]]) - floats(rows[PAST_DEPTHS])
    is_change = np.abs(deeper) >= LEAST_CHANGE
    is_paid = rows[["is_price_paid"]].to_numpy(dtype=bool)
    wobbles = (is_paid & (np.abs(deeper) > ROUNDING) & ~is_change).sum()
    if wobbles > (is_paid & (np.abs(deeper) >= BEYOND_COUPONS)).sum() / 2:
        is_change &= ~is_paid | _is_beyond_coupons(rows, deeper)
    return is_change


def _is_beyond_coupons(rows: pd.DataFrame, deeper: Floats) -> Mask:
    """By row and lag. Coupons move a week's price far only if it sold little, so a size of move that comes with fewer
    sales is theirs. Each size is judged as a whole: choosing single weeks by what they sold would bend the response.
    """
    own, past = floats(rows[["units_sold"]]), floats(rows[[f"units_lag_{lag}" for lag in LAGS]])
    size = np.nan_to_num(np.abs(deeper) / STEP).round().astype(int)
    is_sold = (own > 0) & (past > 0)
    log_lift = np.log((own / np.where(is_sold, past, 1))[is_sold]) * np.sign(np.nan_to_num(deeper[is_sold]))
    is_real = np.bincount(size[is_sold], log_lift - np.log(LEAST_LIFT), size.max() + 1) > 0
    return is_real[size] & (np.abs(deeper) >= BEYOND_COUPONS)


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
