"""A shop so plain that every price in it can be worked out by hand."""

from datetime import date

import pandas as pd
from shops import event

from benchmarks.platforms import read_rows
from benchmarks.replay import Replay
from sellthrough.commands.publish import publish
from sellthrough.commands.withdraw import withdraw

IDS = [f"p{number:02}" for number in range(20)]
STOCK = [100 + 20 * number for number in range(20)]


def monday(week):
    return str((pd.Timestamp("2024-01-01") + pd.Timedelta(weeks=week)).date())


class Corner(Replay):
    """Twenty products at 100 that each sell ten a week. Two weeks of sales are in."""

    def open(self):
        self.clear()
        self.sales, self.week = [], 0
        self.catalogue()
        self.sell(2)

    def catalogue(self, **columns):
        usual = {"product_id": IDS, "full_price": 100.0, "stock_units": STOCK, "unit_cost": 30, "vendor": "Acme"}
        self.write(products=pd.DataFrame(usual | columns))

    def sell(self, weeks=1, prices=None, units=10):
        for _ in range(weeks):
            for product in IDS:
                is_cut = prices is not None and product in prices
                self.sales.append((product, monday(self.week), *((units, prices[product]) if is_cut else (10, 100.0))))
            self.week += 1
        self.write(sales=pd.DataFrame(self.sales, columns=["product_id", "week", "units_sold", "selling_price"]))

    def plan(self, event_id, week, value="50%", depth=0.3, **terms):
        self.write(events=pd.DataFrame([event(event_id, monday(week), value, depth, **terms)]))
        self.warnings = self.build()
        return self.table("markdown_plan").set_index("product_id").sort_index()

    def clear_by(self, exit_week, week=2, **terms):
        """A season with no targets and no holdout, which ends on the eve of `exit_week`."""
        last_day = str((pd.Timestamp(monday(exit_week)) - pd.Timedelta(days=1)).date())
        return self.plan("clear", week, None, None, **{"exit_date": last_day, "holdout_share": 0} | terms)

    @property
    def left_out(self):
        return self.table("left_out_products").set_index("product_id").reason.to_dict()

    def plan_all_at(self, depth, event_id, week, **terms):
        self.write(inclusions=pd.DataFrame({"event_id": event_id, "product_id": IDS, "depth": depth}))
        return self.plan(event_id, week, "100%", depth, **terms)

    def publish(self, event_id, replace=False):
        return publish(self.warehouse, event_id, None, replace)

    def withdraw(self, event_id, from_date=None):
        return withdraw(self.warehouse, event_id, None, from_date and date.fromisoformat(from_date))

    def file(self, name):
        return [list(row.values()) for row in read_rows(self.folder / "output" / "exports" / name)]

    def folders(self):
        return sorted(path.name for path in self.folder.glob("output/exports/[!.]*"))

    def spans(self, product):
        spans = self.table("price_calendar").query("product_id == @product").sort_values("from_date")
        return [(str(span.from_date.date()), span.price, span.full_price, span.source) for span in spans.itertuples()]

    @property
    def message(self):
        return self.table("event_summary").message[0]

    @property
    def problems(self):
        return " ".join(self.table("input_problems").message)
