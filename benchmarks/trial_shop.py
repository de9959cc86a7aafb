"""One shop on the eve of an event, with many draws of its holdout, each of which can be sold again and again.

The plans, the ledger and the rows to be measured come from the project's own models. Only the sales are swapped.
"""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.replay import Replay
from benchmarks.retailers import inputs_of, items_of
from sellthrough.commands.publish import entry_of
from sellthrough.common.arrays import Floats, Ints
from sellthrough.demo.simulator import Retailer
from sellthrough.ledger.store import append

TRUTH_REPEATS, FIRST_TRUTH_SEED = 300, 10**9
APPEALS = np.array([0.7, 1.0, 1.3, 2.0, 3.0])  # tried, to find the one that makes a given uplift


@dataclass(frozen=True)
class Draw:
    depth: Floats  # by product of the sale
    is_optimized: np.ndarray
    detectable: float
    rows: pd.DataFrame  # of int_sellthrough__trial_results


@dataclass(frozen=True)
class TrialShop:
    retailer: Retailer
    items: Ints  # the products of the sale
    weeks: int  # up to the last that is measured
    ithax: Floats
    draws: list[Draw]
    base: float  # what the products drawn earn at Ithax's prices
    gains: Floats  # the whole shop's, were they all optimised, by APPEALS

    @property
    def gain(self) -> float:
        return float(self.gains[APPEALS == 1][0])

    def sell(self, draw: Draw, seed: int, effect: str | float) -> pd.DataFrame:
        """The effect is `none`, with Ithax's prices for all; the `plan`'s; or that with its products' demand scaled
        to make a given uplift, or the `detectable` one.
        """
        appeal = np.ones(len(self.retailer.ids))
        if effect not in ("none", "plan"):
            uplift = draw.detectable if effect == "detectable" else float(effect)
            appeal[self.items[draw.is_optimized]] = np.interp(uplift * self.base, self.gains, APPEALS)
        depth = self.ithax if effect == "none" else draw.depth
        units, takings = _trade(self.retailer.branch(seed, appeal), self.items, depth, self.weeks)
        at = draw.rows["stock_id"].to_numpy().astype(int)
        return draw.rows.assign(units_during=units[at], takings_during=takings[at])


def open_shop(shop: Replay, retailer: Retailer, draws: int, terms: dict[str, Any]) -> TrialShop:
    """Each draw is an event of its own. One more, with no holdout, shows what the optimiser does with them all."""
    names = [f"week {retailer.week}, draw {number}" for number in range(draws)]
    events = [terms | {"event_id": name} for name in names]
    shop.write(**inputs_of(retailer, *events, terms | {"event_id": "whole", "holdout_share": 0}))
    detectable = shop.table("event_summary").set_index("event_id")["detectable_uplift"]
    plans = dict(iter(shop.table("sellthrough__prices").sort_values("stock_id").groupby("event_id")))
    selection = shop.table("int_sellthrough__selection").query("event_id == 'whole' and ithax_price.notna()")
    selection, items = selection.sort_values("stock_id"), items_of(plans["whole"])
    ithax = 1 - selection["ithax_price"].to_numpy() / retailer.full_price[items]
    depths = {name: 1 - plan["price"].to_numpy() / retailer.full_price[items] for name, plan in plans.items()}
    is_recovery = terms.get("objective") == "recovery"
    weeks = int(retailer.exit[items].max()) - retailer.week if is_recovery else terms.get("weeks", 1)
    for table in ("events", "products"):
        shop.table(f"int_sellthrough__publishable_{table}")
    for number, name in enumerate(names, 1):
        append(shop.folder / "ledger", number, entry_of(shop.warehouse, name))
    after = copy.deepcopy(retailer)
    _trade(after, items, ithax, weeks)
    shop.write(sales=after.sales())
    shop.outdate("raw_sellthrough__ledger")
    rows = dict(iter(shop.table("int_sellthrough__trial_results").groupby("event_id")))
    found = [
        Draw(depths[name], plans[name]["arm"].to_numpy() != "holdout", detectable[name], rows[name]) for name in names
    ]
    eve = retailer.branch(0)
    return TrialShop(eve, items, weeks, ithax, found, *_truth(eve, items, ithax, depths["whole"], weeks, is_recovery))


def _trade(retailer: Retailer, items: Ints, depth: Floats, weeks: int) -> tuple[Floats, Floats]:
    """By product, its units and takings."""
    units, takings = np.zeros((2, len(retailer.ids)))
    for _ in range(weeks):
        sold = retailer.trade(items, depth)
        units, takings = units + sold, takings + sold * retailer.full_price * (1 - retailer.depth)
    return units, takings


def _truth(
    retailer: Retailer, items: Ints, ithax: Floats, optimized: Floats, weeks: int, is_recovery: bool
) -> tuple[float, Floats]:
    """Means over many repeats, in each of which both sets of prices meet the same luck."""
    worth, is_in_sale = retailer.unit_cost.copy(), np.isin(np.arange(len(retailer.ids)), items)
    if is_recovery:
        worth[items] = retailer.salvage_value[items]

    def earned(depth: Floats, appeal: float) -> Floats:
        shops = (retailer.branch(FIRST_TRUTH_SEED + n, np.where(is_in_sale, appeal, 1)) for n in range(TRUTH_REPEATS))
        units, takings = np.mean([_trade(shop, items, depth, weeks) for shop in shops], axis=0)
        return takings - units * worth + is_recovery * retailer.stock * worth

    base = earned(ithax, 1)
    return float(base[items].sum()), np.array([(earned(optimized, appeal) - base).sum() for appeal in APPEALS])
