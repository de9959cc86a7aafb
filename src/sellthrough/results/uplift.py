"""What a published event earned in each randomised arm (section 6.3 and Table 5)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from sellthrough.common.arrays import Floats, floats

ALPHA, POWER = 0.05, 0.8
MIN_ITEMS = 10  # in each arm; with fewer, no interval is given
NEGLIGIBLE = 0.05  # an interval within this of 0 shows no difference; a wider one shows too little
RESAMPLES = 4000
UNBOUNDED = 1e6  # an end of an interval beyond this comes from dividing by a median of 0
_COVARIATES = ["ithax_profit", "profit_before"]
UPLIFT_TYPES = {
    "start_date": "date",
    **dict.fromkeys(("event_id", "arm", "versus", "scope", "metric", "verdict"), "string"),
    **dict.fromkeys(("arm_items", "versus_items"), "bigint"),
    **dict.fromkeys(("arm_mean", "versus_mean", "uplift_of_means", "means_low", "means_high", "p_value"), "double"),
    **dict.fromkeys(("uplift_of_medians", "medians_low", "medians_high", "mann_whitney_p", "kruskal_p"), "double"),
}


def measure_uplift(results: pd.DataFrame, seed: int) -> pd.DataFrame:
    """`results` has a row per run and product. An item is one draw, so its sizes and locations are summed first."""
    rows = []
    for (event_id, start_date), products in results.sort_values("stock_id").groupby(["event_id", "start_date"]):
        rows += [{"event_id": event_id, "start_date": start_date, **row} for row in _compare_arms(products, seed)]
    return pd.DataFrame(rows)


def _compare_arms(products: pd.DataFrame, seed: int) -> Iterator[dict[str, Any]]:
    # Those on sale were drawn between the optimiser and Ithax. The manual part was drawn from the whole
    # catalogue, so it is compared only with whole random parts of that, on sale or not. So are both arms where the
    # optimiser chose what went on sale.
    for scope, column, pairs in (
        ("on_sale", "trial_arm", [("optimized", "holdout")]),
        ("catalogue", "catalogue_arm", _catalogue_pairs(products)),
    ):
        drawn = products.dropna(subset=column)
        metric = "profit" if drawn["profit"].notna().all() else "revenue"
        items = drawn.groupby([column, "item_id"])[[metric, *_COVARIATES]].sum()
        arms = {arm: floats(own) for arm, own in items.groupby(level=0)}
        for arm, versus in pairs:
            if arm in arms or versus in arms:
                none = np.zeros((0, items.shape[1]))
                # Only products on sale have a forecast, so across the catalogue it would give the arm away.
                usable = slice(None) if scope == "on_sale" else items.columns != "ithax_profit"
                found = compare(arms.get(arm, none)[:, usable], arms.get(versus, none)[:, usable], seed)
                if "p_value" in found:
                    found["kruskal_p"] = stats.kruskal(*(table[:, 0] for table in arms.values())).pvalue
                yield {"arm": arm, "versus": versus, "scope": scope, "metric": metric, **found}


def _catalogue_pairs(products: pd.DataFrame) -> list[tuple[str, str]]:
    pairs = [("optimized", "holdout")] if products["is_open"].any() else []
    if not pairs or (products["catalogue_arm"] == "manual").any():
        pairs += [("optimized", "manual"), ("holdout", "manual")]
    return pairs


def compare(arm: Floats, versus: Floats, seed: int) -> dict[str, Any]:
    """Each table has the outcome, then covariates that were fixed before the draw."""
    found: dict[str, Any] = {"arm_items": len(arm), "versus_items": len(versus), "verdict": "too few products to tell"}
    if min(len(arm), len(versus)) < MIN_ITEMS or not np.ptp(np.concatenate([arm[:, 0], versus[:, 0]])):
        return found
    found |= _means(arm, versus) | _medians(arm[:, 0], versus[:, 0], seed)
    found["mann_whitney_p"] = stats.mannwhitneyu(arm[:, 0], versus[:, 0]).pvalue
    if found["p_value"] < ALPHA:
        found["verdict"] = "better" if found["arm_mean"] > found["versus_mean"] else "worse"
    elif max(-found.get("means_low", -1), found.get("means_high", 1)) < NEGLIGIBLE:
        found["verdict"] = "no difference"
    return found


def _means(arm: Floats, versus: Floats) -> dict[str, float]:
    """A t-test of the means, with the covariates as control variates."""
    ours, theirs = _adjusted(arm, versus)
    freedom = len(arm) + len(versus) - 2 - (arm.shape[1] - 1)
    # The variance is pooled: a small holdout seldom holds the best sellers, so its own understates its error.
    pooled = (ours.var() * len(ours) + theirs.var() * len(theirs)) / freedom
    our_variance, their_variance = pooled / len(ours), pooled / len(theirs)  # of the two means
    t_score = (ours.mean() - theirs.mean()) / max(np.sqrt(our_variance + their_variance), 1e-12)
    found = {"arm_mean": ours.mean(), "versus_mean": theirs.mean(), "p_value": 2 * stats.t.sf(abs(t_score), freedom)}
    return found | _ratio(ours.mean(), theirs.mean(), our_variance, their_variance, freedom)


def _adjusted(arm: Floats, versus: Floats) -> tuple[Floats, Floats]:
    """Each item's outcome, less what a regression on the covariates lays to the luck of the draw."""
    both = np.vstack([arm, versus])
    outcome, covariates = both[:, 0], both[:, 1:] - both[:, 1:].mean(axis=0)
    is_arm = np.arange(len(both)) < len(arm)
    slopes = np.linalg.lstsq(np.column_stack([is_arm, ~is_arm, covariates]), outcome)[0][2:]
    adjusted = outcome - covariates @ slopes
    return adjusted[is_arm], adjusted[~is_arm]


def _ratio(top: float, bottom: float, top_variance: float, bottom_variance: float, freedom: int) -> dict[str, float]:
    """The uplift with Fieller's interval, which leaves out 0 exactly when the t-test is significant."""
    t_squared = stats.t.ppf(1 - ALPHA / 2, freedom) ** 2
    if bottom <= np.sqrt(t_squared * bottom_variance):  # a share of what may be a loss means nothing
        return {}
    # The ends are the roots of a r^2 - 2 b r + c.
    a, b, c = bottom**2 - t_squared * bottom_variance, top * bottom, top**2 - t_squared * top_variance
    half_width = np.sqrt(max(b**2 - a * c, 0))
    return {
        "uplift_of_means": top / bottom - 1,
        "means_low": (b - half_width) / a - 1,
        "means_high": (b + half_width) / a - 1,
    }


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


def detectable_uplift(expected: Floats, variance: Floats, is_held: np.ndarray) -> float:
    """The smallest uplift that a draw of these items finds, four times in five, from each one's mean and variance."""
    sizes = np.array([is_held.sum(), (~is_held).sum()])
    if sizes.min() < MIN_ITEMS or not expected.mean() > 0:
        return np.nan
    standard_errors = stats.norm.ppf(1 - ALPHA / 2) + stats.norm.ppf(POWER)
    # The square of the detectable uplift, if an uplift left the noise as it is.
    steady = standard_errors**2 * variance.mean() * (1 / sizes).sum() / expected.mean() ** 2
    # An uplift u scales the treated items' noise too: u^2 = steady * (1 + treated * (2u + u^2)).
    scaled = steady * sizes[1] / sizes.sum()
    return float((scaled + np.sqrt(scaled**2 + (1 - scaled) * steady)) / (1 - scaled)) if scaled < 1 else np.nan
