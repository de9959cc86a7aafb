"""How far sales fall from their mean, measured rather than assumed: the median and the 80% range."""

from dataclasses import dataclass

import numpy as np

from sellthrough.common.arrays import Floats

QUANTILES = (0.1, 0.5, 0.9)
BINS, MIN_ROWS = 16, 300


@dataclass(frozen=True)
class Spread:
    log_means: Floats
    ratios: Floats  # by quantile and bin of the mean

    @classmethod
    def measure(cls, units: Floats, mean: Floats) -> "Spread":
        mean = np.maximum(mean, 0.01)
        bins = np.array_split(np.argsort(mean, kind="stable"), int(np.clip(len(mean) // MIN_ROWS, 1, BINS)))
        log_means = np.array([np.log(mean[rows]).mean() for rows in bins])
        return cls(log_means, np.array([np.quantile(units[rows] / mean[rows], QUANTILES) for rows in bins]).T)

    def around(self, mean: Floats) -> tuple[Floats, Floats, Floats]:
        """The low end of the range, the median and the high end."""
        position = np.log(np.maximum(mean, 0.01))
        low, median, high = (mean * np.interp(position, self.log_means, ratios) for ratios in self.ratios)
        return low, median, high
