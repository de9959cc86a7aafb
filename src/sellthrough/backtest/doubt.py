"""The gain under each of many responses that the season's sales leave possible.

The constants were set on the benchmark's shops, so that the interval holds the gain of really running the routine.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from sellthrough.backtest.judge import Belief, Judge
from sellthrough.common.arrays import Floats
from sellthrough.demand.response.curve import SEGMENTS, STEP, TYPICAL_KNOT
from sellthrough.demand.response.effects import MAX_DIVERSION

CURVES, SIDES = 100, (1, -1)  # each curve gives a draw on each side
DEPTHS = STEP * np.arange(SEGMENTS + 1)
WIDER = 1.3  # than the model's own errors, which take its form to be right
SHARED_DOUBT = 0.7  # of the variance of a group's response, the part that all groups have in common
BEND = 2.0  # the errors of the lifts at two depths have the correlation cos(BEND * their distance)
# The judge shares two of the planner's biases, and half of the curves allow for them by a random amount. Both models
# take a curve to grow ever steeper, where real ones often level off: this is by depth, in errors of the lift.
LEVELLING = np.interp(DEPTHS, (0.3, 0.6), (0, 1.5))
VISITORS = 0.5  # and both count the visitors of a shop-wide sale as lift: this is a share of the log lift
OWN_SD = 0.4  # of the log of a product's response, about what the judge takes it to be
INFORMED_EVERY = 6  # under one curve in so many, the shop knew more than we do of each product's response
ROUTINE_SD = 0.02  # of the cash: a real routine has a holdout and learns from its cuts, so its prices differ


def drawn_gains(judge: Judge, seed: int) -> Iterator[Floats]:
    """By product. Its own response is drawn once above the likeliest, and once below."""
    response, rng, count = judge.response, np.random.default_rng(seed), len(judge.actual_cash)
    turn, visitors = BEND * (DEPTHS - DEPTHS[TYPICAL_KNOT]), VISITORS * judge.shop_wide_share()
    cash_at_stake = judge.actual_cash * ~np.isclose(judge.ours.shelf, judge.shop.shelf, atol=1e-3).all(axis=1)
    # What the whole shop shares is spread evenly over its distribution, so that a few draws give steady ends.
    shared = np.column_stack([rng.permutation(ndtri((np.arange(CURVES) + 0.5) / CURVES)) for _ in range(5)])
    for number, (height, bend, bias, diverted, routine) in enumerate(shared[np.argsort(shared[:, 0])]):
        of_groups = rng.normal(size=(len(response.curve.heights), 2))
        errors = np.sqrt(SHARED_DOUBT) * np.array([height, bend]) + np.sqrt(1 - SHARED_DOUBT) * of_groups
        errors = errors @ [np.cos(turn), np.sin(turn)] - max(bias, 0) * LEVELLING
        heights = response.curve.heights + WIDER * errors * response.curve.errors
        heights *= np.clip(1 - bias * visitors, 0, 1)
        diversion = response.diversion + diverted * min(response.diversion_error, response.diversion)
        heights, diversion = np.maximum.accumulate(heights, axis=1), np.clip(diversion, 0, MAX_DIVERSION)
        own, luck = rng.normal(size=(2, count))
        multiples = (judge.likeliest.own * np.exp(side * OWN_SD * own - OWN_SD**2 / 2) for side in SIDES)
        pair = [judge.outcome(Belief(heights, multiple, diversion)) for multiple in multiples]
        is_informed = number % INFORMED_EVERY == INFORMED_EVERY // 2
        for side, outcome in zip(SIDES, pair, strict=True):
            # An informed shop's prices suit whichever of the two is true.
            gain = np.minimum(pair[0].gain, pair[1].gain) if is_informed else outcome.gain
            yield gain + side * (luck * np.sqrt(outcome.variance) + routine * ROUTINE_SD * cash_at_stake)
