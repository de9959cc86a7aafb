"""What a published sale earned in each randomised arm (section 6.3 and Table 5)."""

from typing import Any

import numpy as np
import pandas as pd
import scipy  # which loads scipy.stats, a second's work, only if a sale has finished
from scipy.special import ndtr

from sellthrough.common.arrays import Floats
from sellthrough.results.comparisons import Comparison, comparisons
from sellthrough.results.effect import ALPHA, estimate_effect, has_enough
from sellthrough.results.verdict import TOO_FEW, VERDICT_TYPES, boundary, judge

RESAMPLES = 4000
UNBOUNDED = 1e6  # an end of an interval beyond this comes from dividing by a median of 0
UPLIFT_TYPES = VERDICT_TYPES | {
    "start_date": "date",
    **dict.fromkeys(("event_id", "arm", "versus", "scope", "metric", "holdout_by"), "string"),
    **dict.fromkeys(("arm_items", "versus_items", "runs", "products_without_cost"), "bigint"),
    **dict.fromkeys(("arm_mean", "versus_mean", "p_value"), "double"),
    **dict.fromkeys(("uplift_of_medians", "medians_low", "medians_high", "mann_whitney_p", "kruskal_p"), "double"),
    "is_provisional": "boolean",
}


def measure_uplift(results: pd.DataFrame, seed: int) -> pd.DataFrame:
    return pd.DataFrame(comparison.labels | compare(comparison, seed) for comparison in comparisons(results))


def compare(comparison: Comparison, seed: int) -> dict[str, Any]:
    units, is_arm, drawn = comparison.units, comparison.is_arm, comparison.drawn
    found = {"arm_items": is_arm.sum(), "versus_items": (~is_arm).sum(), "is_provisional": units.is_provisional.any()}
    can_tell = has_enough(is_arm, comparison.labels["holdout_by"]) and np.ptp(units.earned) > 0
    if not can_tell or not (effect := estimate_effect(units, is_arm)):
        return found | {"verdict": TOO_FEW}
    ours, theirs = units.earned[is_arm], units.earned[~is_arm]
    # A sale gets a verdict after each of its runs, but a clearance only at its exit.
    readings = 1 if comparison.labels["metric"] == "cash" else comparison.labels["runs"]
    tail = float(ndtr(-boundary(readings))) if readings > 1 else ALPHA / 2
    found |= judge(effect.gain, effect.base, effect.share, effect.error, tail) | _medians(ours, theirs, seed)
    found |= {
        "arm_mean": (effect.base + effect.gain) / len(is_arm),
        "versus_mean": effect.base / len(is_arm),
        "p_value": effect.error.p_value(effect.gain),
        "mann_whitney_p": scipy.stats.mannwhitneyu(ours, theirs).pvalue,
        "kruskal_p": scipy.stats.kruskal(*(drawn.earned[drawn.side == side] for side in np.unique(drawn.side))).pvalue,
    }
    return found | {"verdict": "provisional"} if found["is_provisional"] else found


def _medians(arm: Floats, versus: Floats, seed: int) -> dict[str, float]:
    if np.median(versus) <= 0:
        return {}
    rng = np.random.default_rng(seed)
    # The median of a resample is an order statistic, whose rank has a beta distribution.
    ours, theirs = (
        np.quantile(side, rng.beta((len(side) + 1) / 2, (len(side) + 1) / 2, RESAMPLES)) for side in (arm, versus)
    )
    low, high = np.quantile(ours / np.maximum(theirs, 1e-9 * np.median(versus)) - 1, [ALPHA / 2, 1 - ALPHA / 2])
    uplift = np.median(arm) / np.median(versus) - 1
    return {"uplift_of_medians": uplift, "medians_low": low, "medians_high": high if high < UNBOUNDED else np.nan}
