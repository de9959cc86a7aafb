"""Which sides of which draws are set against each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from sellthrough.common.arrays import Mask
from sellthrough.results.outcomes import Outcomes, comparable, outcomes_of

# The manual part was drawn from the whole catalogue, so it is compared only with whole random parts of that.
_PAIRS = {"holdout": [("optimized", "holdout")], "manual": [("optimized", "manual"), ("holdout", "manual")]}


@dataclass(frozen=True)
class Comparison:
    labels: dict[str, Any]  # the columns of event_uplift that say what it is of
    drawn: Outcomes  # on any side
    units: Outcomes  # on these two

    @property
    def is_arm(self) -> Mask:
        return self.units.side == self.labels["arm"]


def comparisons(results: pd.DataFrame) -> Iterator[Comparison]:
    """`results` are rows of int_sellthrough__trial_results. The earliest sale comes first."""
    for _, products in results.sort_values("stock_id").groupby(["start_date", "event_id", "draw"]):
        first, has_worth = products.loc[products["from_day"].idxmin()], products["unit_worth"].notna()
        drawn = outcomes_of(comparable(products))
        labels = {name: first[name] for name in ("event_id", "start_date", "metric", "runs", "holdout_by")} | {
            # Where the optimiser chose what went on sale, those on sale are no random part.
            "scope": "catalogue" if first["draw"] == "manual" or first["is_open"] else "on_sale",
            "products_without_cost": (~has_worth).sum(),
        }
        for arm, versus in _PAIRS[first["draw"]]:
            units = drawn.among((drawn.side == arm) | (drawn.side == versus))
            if len(units.side):
                yield Comparison(labels | {"arm": arm, "versus": versus}, drawn, units)
