"""The simulated retailers that the benchmarks run on, and what the benchmarks share."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.shop_kinds import Boutique, Cycle, Insider, SaleSeasons
from sellthrough.common.arrays import Ints
from sellthrough.demo.simulator import Retailer

# Each makes its shop from a seed.
RETAILERS: dict[str, Callable[..., Retailer]] = {
    "constant": partial(Retailer, response="constant", live=1000, weeks=156, confounding=0.8),
    "threshold": partial(Retailer, response="threshold", live=2000, weeks=104, confounding=0.6),
    "saturation": partial(Retailer, response="saturation", live=1000, weeks=104, confounding=0.9, typical_units=8),
    "linear": partial(Retailer, response="linear", live=400, weeks=156, confounding=0.3, typical_units=25),
    "slow sellers": partial(Retailer, live=1000, weeks=156, typical_units=0.6),
    "boutique": partial(Boutique, live=150, weeks=104, typical_units=0.9),
    "sale seasons": partial(SaleSeasons, live=800, weeks=130),
    "insider": partial(Insider, live=800, weeks=104),
    "cycle": partial(Cycle, live=800, weeks=100, typical_units=150),
}
LADDER = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6])  # of the default bands


def inputs_of(retailer: Retailer, *events: dict[str, Any]) -> dict[str, pd.DataFrame]:
    usual = {"event_id": "sale", "start_date": str(retailer.date_of(retailer.week))}
    usual |= {"stock_value_target": "40%", "stock_depth_target": "0.3"}
    rows = pd.DataFrame([usual | event for event in events or [{}]])
    return {"products": retailer.products(), "sales": retailer.sales(), "events": rows}


def items_of(plan: pd.DataFrame) -> Ints:
    """The simulator numbers its products, and the number is the id."""
    return plan["product_id"].astype(int).to_numpy()


def markdown_table(table: pd.DataFrame) -> str:
    table = table.reset_index()
    rows = [table.columns, ["---"] * table.shape[1], *table.to_numpy()]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows) + "\n"
