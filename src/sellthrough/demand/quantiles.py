"""How far sales fall from their forecast, measured rather than assumed: the median and the 80% range."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sellthrough.common.arrays import Floats

QUANTILES = (0.1, 0.5, 0.9)
BINS, MIN_ROWS, LEAST_CENTRE = 24, 300, 0.01


class Forecast(NamedTuple):
    mean: Floats
    centre: Floats  # what the quantiles go by: the mean, less what a discount's spikes add to it


@dataclass(frozen=True)
class Quantiles:
    log_centres: Floats
    ratios: Floats  # by quantile and bin of the centre

    @classmethod
    def measure(cls, units: Floats, centre: Floats) -> "Quantiles":
        centre = np.maximum(centre, LEAST_CENTRE)
        bins = np.array_split(np.argsort(centre, kind="stable"), int(np.clip(len(centre) // MIN_ROWS, 1, BINS)))
        log_centres = np.array([np.log(centre[rows]).mean() for rows in bins])
        return cls(log_centres, np.array([np.quantile(units[rows] / centre[rows], QUANTILES) for rows in bins]).T)

    def around(self, centre: Floats) -> tuple[Floats, Floats, Floats]:
        """The low end of the range, the median and the high end."""
        position = np.log(np.maximum(centre, LEAST_CENTRE))
        low, median, high = (centre * np.interp(position, self.log_centres, ratios) for ratios in self.ratios)
        return low, median, high
