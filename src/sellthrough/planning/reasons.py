"""Why each product has its price, in a sentence for a merchandiser."""

import math
from typing import Any

import pandas as pd

from sellthrough.planning.event import Terms

_GOALS = {"profit_x_units": "profit and clearance together", "profit": "profit", "revenue": "revenue"}
_OBSTACLES = {
    "no_model": "there is no demand model yet",
    "no_cost": "its unit cost is unknown",
    "no_feasible_depth": "forecasts for its group are not yet reliable at a depth that it may take",
}


def write_reasons(plan: pd.DataFrame, terms: Terms) -> list[str]:
    columns = ["arm", "obstacle", "cover", "ithax_depth", "depth", "included_depth"]
    return [_reason(row, terms) for row in plan[columns].itertuples(index=False)]


def _reason(row: Any, terms: Terms) -> str:
    cover = "Having no recent sales" if math.isinf(row.cover) else f"Cover of {row.cover:,.0f} weeks"
    start = f"{cover} puts it at {_percent(row.ithax_depth)} off"
    if row.arm == "inclusion":
        is_set = not math.isnan(row.included_depth)
        return f"Included by request at {_percent(row.depth)} off." if is_set else f"Included by request. {start}."
    if row.arm == "holdout":
        return f"{start}. It stays there as part of the random holdout that measures the optimiser."
    if row.arm == "supply_side":
        return f"{start}. It stays there because {_OBSTACLES[row.obstacle]}."
    goal = _GOALS[terms.objective] + (" with the event on its depth target" if terms.keep_stock_depth else "")
    if row.depth == row.ithax_depth:
        return f"{start}. No other reliable depth is expected to do better for {goal}."
    return f"{start}, but {_percent(row.depth)} off is expected to do better for {goal}."


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
