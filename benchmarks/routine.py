"""The weekly routine of docs/first-sale.md, with no targets and on default settings, for a WooCommerce shop."""

from datetime import date

import pandas as pd

from benchmarks.platforms import WooCommerce, WooProduct
from benchmarks.replay import Models, Replay
from sellthrough.commands.publish import publish
from sellthrough.common.errors import SellthroughError

EVENT_ID = "clearance"


class Routine:
    def __init__(self, models: Models, full_prices: dict[str, float]) -> None:
        self.warehouse = Replay(models)
        self.shop = WooCommerce({sku: WooProduct(price) for sku, price in full_prices.items()})
        self.held_out: set[str] = set()
        self.stops: list[str] = []

    def week(self, today: date, products: pd.DataFrame, **tables: pd.DataFrame) -> pd.Series:
        """New sales and stock, build, publish and import the files. Returns the shop's prices."""
        current = products["product_id"].map(self._prices(today)).fillna(products.get("current_price", float("nan")))
        events = pd.DataFrame({"event_id": [EVENT_ID], "start_date": "next"})
        self.warehouse.write(products=products.assign(current_price=current), events=events, **tables)
        self.warehouse.build()
        publish(self.warehouse.warehouse, EVENT_ID, None, replace=False)
        for path in sorted(self.warehouse.folder.glob(f"output/exports/{EVENT_ID}/woocommerce*.csv")):
            self.shop.upload(path)
        self.held_out |= set(
            self.warehouse.table("int_sellthrough__selection").query("assignment == 'holdout'")["product_id"]
        )
        return self._prices(today)

    def unattended_week(self, today: date, products: pd.DataFrame, **tables: pd.DataFrame) -> pd.Series:
        """The same, but a week that the build stops keeps its prices."""
        try:
            return self.week(today, products, **tables)
        except (RuntimeError, SellthroughError) as error:
            self.stops.append(f"Stopped on {today}: {' '.join(str(error).split())[:300]}")
            return self._prices(today)

    def _prices(self, today: date) -> pd.Series:
        return pd.Series({sku: tag.price for sku, tag in self.shop.tags(today).items()})
