"""A simulated shop that clears its whole range in twelve weeks, and publishes each week's plan."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.chain import Chain
from benchmarks.replay import Models, Replay
from benchmarks.retailers import LADDER, items_of
from benchmarks.shop_kinds import Boutique, Insider, SaleSeasons
from sellthrough.commands.publish import publish
from sellthrough.common.arrays import Floats, Ints
from sellthrough.demo.simulator import Retailer

WEEKS, EVENT_ID = 12, "clearance"
Tables = dict[str, pd.DataFrame]
SHOPS: dict[str, Callable[..., Retailer]] = {
    "fashion": partial(Retailer, live=130, weeks=24),
    "boutique": partial(Boutique, live=50, weeks=24, typical_units=5),
    "chain": partial(Chain, products=30, stores=6, weeks=20),
    "slow sellers": partial(Retailer, live=200, weeks=24, typical_units=1.5),
    "insider": partial(Insider, live=130, weeks=24),
    "sale seasons": partial(SaleSeasons, live=130, weeks=22),
}
EVENTS: dict[str, dict[str, Any]] = {
    "no targets": {},
    "targets": {"stock_value_target": "60%", "stock_depth_target": 0.3, "objective": "recovery"},
}


class Clearance:
    def __init__(self, models: Models, shop: str, event: str, seed: int) -> None:
        self.retailer = retailer = SHOPS[shop](seed=seed)
        self.warehouse, self.terms = Replay(models), EVENTS[event]
        self.items, self.end = retailer.live(), retailer.week + WEEKS
        weeks_left = retailer.exit[self.items] - retailer.week
        retailer.stock[self.items] = np.ceil(retailer.stock[self.items] * np.minimum(1.5 * WEEKS / weeks_left, 1))
        retailer.exit[self.items] = self.end
        retailer.launch[retailer.launch > retailer.week] += WEEKS + 1
        self.price = (retailer.full_price * (1 - retailer.depth)).round(2)  # by product, in the shop
        self.cash = 0.0

    def export(self) -> Tables:
        """This week's inputs, as the shop's systems would give them if all went well."""
        retailer = self.retailer
        products = retailer.products()
        products["current_price"] = self.price[self._rows_of(products)]
        event = {"event_id": EVENT_ID, "start_date": str(retailer.date_of(retailer.week))} | self.terms
        tables = {"products": products, "sales": retailer.sales(), "events": pd.DataFrame([event])}
        return tables | ({"locations": retailer.locations()} if isinstance(retailer, Chain) else {})

    def planned_prices(self) -> Floats:
        """By product, the shop's prices once the plan is uploaded. An id that the shop does not know is skipped."""
        plan, ours = self.warehouse.table("markdown_plan"), self.retailer.products()
        key = [name for name in ("product_id", "location_id") if name in ours]
        plan, price = plan.astype(dict.fromkeys(key, "str")).merge(ours[key]), self.price.copy()
        price[self._rows_of(plan)] = plan["price"]
        return price

    def publish(self) -> None:
        self.price = self.planned_prices()
        publish(self.warehouse.warehouse, EVENT_ID, None, replace=False)

    def trade(self, coupon: float = 0) -> None:
        retailer, live = self.retailer, self.retailer.live()
        paid = self.price * (1 - coupon)
        self.cash += retailer.trade(live, (1 - paid / retailer.full_price)[live]) @ paid

    def season_cash(self, price: Floats) -> float:
        """The cash so far, and what true demand gives at these prices this week and each product's best cut later.

        Markdowns stay, so no later price is higher. Only one that is above the full price is put right next week.
        """
        retailer, items, weeks = self.retailer, self.items, self.end - self.retailer.week
        full_price, stock = retailer.full_price[items], retailer.stock[items]
        now = np.clip(1 - price[items] / full_price, -100, 0.999)
        best = np.zeros(len(items))
        for depth in (0, *LADDER):
            for wait in range(1, weeks + 1):
                path = [now, *[np.maximum(now, 0)] * (wait - 1), *[np.maximum(now, depth)] * (weeks - wait)]
                left, cash = stock.copy(), np.zeros(len(items))
                for ahead, cut in enumerate(path):
                    sold = np.minimum(retailer.true_demand(items, cut, ahead), left)
                    left, cash = left - sold, cash + sold * full_price * (1 - cut)
                best = np.maximum(best, cash + left * retailer.salvage_value[items])
        return self.cash + best.sum()

    def _rows_of(self, table: pd.DataFrame) -> Ints:
        return self.retailer.rows_of(table) if isinstance(self.retailer, Chain) else items_of(table)


def outcome_of(warehouse: Replay) -> str:
    """The gravest thing that a build of the inputs comes to."""
    if (warehouse.table("input_problems")["severity"] == "error").any():
        return "error"
    severities = set(warehouse.table("alerts").query("not is_accepted")["severity"])
    if "stop" not in severities and warehouse.table("event_summary")["status"].iloc[0] != "on_target":
        return "no plan"
    return next((severity for severity in ("stop", "hold", "warn") if severity in severities), "clean")
