"""What each item would make at each price that it could take now."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Ints
from sellthrough.common.frames import nest
from sellthrough.plan.pricing.optimiser import Optimiser
from sellthrough.plan.pricing.options import Options
from sellthrough.plan.season.outlook import Paths

CHOICE_TYPES = {
    **dict.fromkeys(("depth", "price"), "double"),
    **dict.fromkeys(("is_open", "is_chosen"), "boolean"),
    **dict.fromkeys(("units", "profit"), "double"),  # over the event's weeks
    "cash": "double",  # from now to its exit
}


def choices(optimiser: Optimiser, choice: Ints, paths: Paths | None) -> pd.arrays.ArrowExtensionArray:
    """By product. An item's first product has its list, with one row for each depth, and its other products none."""
    event, options = optimiser.event, optimiser.options
    count, first = options.price.shape[1], event.first_products
    is_chosen = np.arange(count) == choice[:, None] % count
    is_open = is_chosen | (np.arange(count) == Options.STAY % count)
    is_open[:, Options.LADDER] |= optimiser.is_feasible & optimiser.allowed.is_allowed
    cash = np.full(is_open.shape, np.nan)
    if paths is not None:
        # The planner's grid is good for differences, and the path for the level.
        on_path = event.total(paths.totals["plan"].cash)
        cash = paths.option_cash + (on_path - paths.option_cash[is_chosen])[:, None]
    tables = {
        "item": np.broadcast_to(np.arange(len(first))[:, None], is_open.shape),
        "depth": options.depth[first],
        "price": options.price[first],
        "is_open": is_open,
        "is_chosen": is_chosen,
        "units": event.total(options.units),
        "profit": event.total(options.profit),
        "cash": cash,
    }
    rows = pd.DataFrame({name: table.ravel() for name, table in tables.items()})
    rows = rows.sort_values(["item", "depth", "is_chosen", "is_open"]).drop_duplicates(["item", "depth"], keep="last")
    return nest(rows, np.bincount(first[rows["item"]], minlength=len(event.item)), CHOICE_TYPES)
