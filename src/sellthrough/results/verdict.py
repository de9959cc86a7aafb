"""An estimated gain as its reader meets it: in money, as an uplift, and in a word."""

from typing import Any

import numpy as np

from sellthrough.common.arrays import Floats
from sellthrough.results.effect import ALPHA, Error

TOO_FEW = "too few products to tell"
NEGLIGIBLE = 0.05  # an interval within this of 0 shows no difference; a wider one shows too little
PRIOR_READINGS = 0.5  # the mixture's variance, in first readings. The interval is then tightest at about four of them
VERDICT_TYPES = {
    "verdict": "string",
    **dict.fromkeys(("uplift_of_means", "means_low", "means_high", "gain", "gain_low", "gain_high"), "double"),
}


def boundary(readings: float | Floats) -> Floats:
    """In standard errors: Robbins's (1970) normal mixture, which chance ever crosses one time in twenty.

    `readings` is the evidence so far, as a multiple of what there was when it was first read.
    """
    ratio = np.asarray(readings) / PRIOR_READINGS
    return np.sqrt((1 + 1 / ratio) * np.log((1 + ratio) / ALPHA**2))


def judge(gain: float, base: float, share: float, error: Error, tail: float) -> dict[str, Any]:
    """The first three are as in Effect. The interval leaves out the chance `tail` at each end."""
    gains = np.array([gain, gain - error.quantile(1 - tail), gain - error.quantile(tail)])
    found: dict[str, Any] = dict(zip(("gain", "gain_low", "gain_high"), share * gains, strict=True))
    # What both sides earned together is known, so a greater gain leaves a smaller base.
    bases = base + share * (gain - gains)
    uplifts = gains / np.where(bases > 0, bases, np.nan)
    if base > 0:  # a share of a loss means nothing
        found |= dict(zip(("uplift_of_means", "means_low", "means_high"), uplifts, strict=True))
    if gains[1] > 0 or gains[2] < 0:
        return found | {"verdict": "better" if gains[1] > 0 else "worse"}
    return found | {"verdict": "no difference" if np.abs(uplifts).max() < NEGLIGIBLE else TOO_FEW}
