"""A small shop on a real platform's rules, with a merchandiser who follows the manual.

It keeps its own account of what each product should cost, from the plans that it published and nothing else.
"""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd
from shops import event

from benchmarks.platforms import Shopify, Tag, WooCommerce, WooProduct, read_rows
from benchmarks.replay import Replay
from sellthrough.commands.publish import publish
from sellthrough.commands.withdraw import withdraw

FIRST_DAY, DAY = date(2024, 1, 1), timedelta(days=1)
STYLES, SIZES = 14, ("S", "M")
ODD_STYLE, ODD_SIZE = 3, "+ Case"
LATE_STYLE, LATE_DAY = 13, FIRST_DAY + 24 * DAY  # it sells nothing until that day


@dataclass
class Run:
    event_id: str
    start: date
    weeks: int
    last: date  # of its prices
    plan: pd.DataFrame
    shows_prior_price: bool

    @property
    def is_permanent(self):
        return self.last > self.start + timedelta(weeks=self.weeks)


class ModelShop:
    def __init__(self, models, platform, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.replay, self.today, self.lines = Replay(models), FIRST_DAY, []
        self.events, self.runs, self.cancellations, self.charged = {}, [], {}, {}
        self.ends = {}  # by event, the first day without its prices
        self.published = []  # with the runs that were replaced or withdrawn
        self.style = {f"s{style}-{size}": style for style in range(STYLES) for size in SIZES}
        prices = rng.choice([19.99, 28, 45.5, 100], STYLES)
        self.regular = {sku: float(prices[style]) for sku, style in self.style.items()}
        self.rate = {sku: rng.uniform(0.5, 1.5) for sku in self.style}
        self.stock = {sku: int(rng.integers(150, 500)) for sku in self.style} | {"s0-S": 25, "s1-M": 0}
        # The shop has markdowns of its own. On WooCommerce some have an end.
        self.own = {
            sku: (round(0.85 * self.regular[sku], 2), date.max) for sku in self.style if self.style[sku] % 4 == 2
        }
        self.is_shopify = platform == "shopify"
        self.platform = self._open_shopify() if self.is_shopify else self._open_woocommerce()

    def _open_shopify(self):
        shop = Shopify()
        shop.overwrite(
            [
                {
                    "Handle": f"style-{style}",
                    "Title": f"Style {style}",
                    "Option1 Name": "Size",
                    "Option1 Linked To": "product.metafields.shopify.size" * (style % 2),
                    "Option1 Value": ODD_SIZE if sku == f"s{ODD_STYLE}-M" else sku[-1],
                    "Variant SKU": sku,
                    "Variant Price": f"{self.own_price(sku, FIRST_DAY):.2f}",
                    "Variant Compare At Price": f"{self.regular[sku]:.2f}"
                    if sku in self.own
                    else "0.00" * (style == 5),
                }
                for sku, style in self.style.items()
            ]
        )
        return shop

    def _open_woocommerce(self):
        products = {sku: WooProduct(price) for sku, price in self.regular.items()}
        for sku, (price, _) in self.own.items():
            products[sku].sale = price
            if self.style[sku] == 6:
                self.own[sku] = (price, FIRST_DAY + 52 * DAY)
                products[sku].ends = datetime.combine(self.own[sku][1], time(23, 59, 59))
        return WooCommerce(products)

    # What should be so.

    def own_price(self, sku, day):
        price, last = self.own.get(sku, (None, date.min))
        return price if day <= last else self.regular[sku]

    def run_on(self, sku, day):
        runs = [run for run in self.runs if run.start <= day <= run.last and sku in run.plan.index]
        return max(runs, key=lambda run: run.start, default=None)

    def right_price(self, sku, day):
        run = self.run_on(sku, day)
        return run.plan.price[sku] if run else self.own_price(sku, day)

    def waiting_run(self, event_id):
        return next((run for run in self.runs if run.event_id == event_id and run.start >= self.today), None)

    # The merchandiser's work.

    def export_files(self):
        catalogue = self.platform.export()
        sku = catalogue["Variant SKU" if self.is_shopify else "SKU"]
        more = {"Variant Inventory Qty" if self.is_shopify else "Stock": sku.map(self.stock), "Vendor": "Acme"}
        if not self.is_shopify:
            more["Style"] = sku.map(self.style)
        catalogue.assign(**more).to_csv(self.replay.folder / "products.csv", index=False)
        self.replay.write(sales=pd.DataFrame(self.lines, columns=["sku", "date", "qty", "price"]))

    def build(self):
        self.replay.write(events=pd.DataFrame(list(self.events.values()) or [event(start_date="2020-01-06")]))
        self.replay.build("products")
        # The build may say that a price belongs to an event that is over only if no run has that price any more.
        for sku in (
            self.replay.table("input_problems").message.str.findall(r"such as (\S+), still show a price").sum() or []
        ):
            runs = [self.run_on(sku, day) for day in (self.today - DAY, self.today)]
            assert not all(run and run.plan.price[sku] == self.platform.tags(self.today)[sku].price for run in runs)

    def publish(self, event_id):
        """Returns the run, if the event has a plan."""
        plan = self.replay.table("markdown_plan").query("event_id == @event_id").set_index("product_id")
        if plan.empty:
            return None
        waiting, terms = self.waiting_run(event_id), self.events[event_id]
        publish(self.replay.warehouse, event_id, None, replace=bool(waiting))
        start, weeks = date.fromisoformat(terms["start_date"]), terms["weeks"]
        last = date.max if terms["is_permanent"] else start + timedelta(weeks=weeks) - DAY
        if start < self.ends.get(event_id, date.min):
            last = min(last, self.ends[event_id] - DAY)
        run = Run(event_id, start, weeks, last, plan, terms["prior_price_rule"] == "eu")
        self.runs = [*(other for other in self.runs if other is not waiting), run]
        self.published.append(run)
        return run

    def withdraw(self, event_id, from_date=None):
        withdraw(self.replay.warehouse, event_id, None, from_date)
        self.events.pop(event_id, None)
        if from_date:
            self.ends[event_id] = from_date
        for run in [run for run in self.runs if run.event_id == event_id]:
            if run.start >= (from_date or self.today):
                self.runs = [other for other in self.runs if other is not run]
                self.cancellations[f"{event_id}.withdrawn"] = self.today
            elif from_date and run.last >= from_date:
                run.last = from_date - DAY
                self.cancellations[f"{event_id}.ended"] = from_date

    def files_due(self, is_build_day):
        """By the manual, and as early as it allows."""
        exports, due = self.replay.folder / "output" / "exports", []
        for run in self.runs:
            is_latest = run.start == max(other.start for other in self.runs if other.event_id == run.event_id)
            dated = exports / f"{run.event_id}.{run.start}"
            folder = dated if dated.exists() or not is_latest else exports / run.event_id
            if is_build_day and run.start >= self.today:
                due += [folder / "woocommerce.csv"]
            if run.start == self.today:
                due += [folder / "shopify_prices.csv", folder / "woocommerce_on_start_date.csv"]
            if run.last == self.today - DAY:
                due += [folder / "shopify_restore.csv", folder / "woocommerce_restore.csv"]
        for name, day in self.cancellations.items():
            if day == self.today:
                due += [exports / name / "shopify_restore.csv", exports / name / "woocommerce_restore.csv"]
        due += sorted(exports.glob(f"*/woocommerce_restore_{self.today}.csv"))
        return [path for path in due if path.name.startswith("shopify" if self.is_shopify else "woo")]

    def upload(self, paths):
        for at in self.rng.permutation(len(paths)):
            if paths[at].exists():
                self.platform.upload(paths[at])
            if self.is_shopify and (by_hand := paths[at].with_name("shopify_by_hand.csv")).exists():
                when = "at the start" if "prices" in paths[at].name else "at the end"
                for row in (row for row in read_rows(by_hand) if f"Price {when}" in row):
                    variant = self.platform.variants[row["Address"]][row["Variant"].removeprefix("'")]
                    variant["Variant Price"] = row[f"Price {when}"]
                    variant["Variant Compare At Price"] = row[f"Compare-at price {when}"]

    # The customers'.

    def trade(self) -> dict[str, Tag]:
        """One day. Now and then a customer has a coupon."""
        tags = self.charged[self.today] = self.platform.tags(self.today)
        for sku, tag in tags.items():
            units = min(self.rng.poisson(self.rate[sku] * (self.regular[sku] / tag.price) ** 2), self.stock[sku])
            units *= self.style[sku] != LATE_STYLE or self.today >= LATE_DAY
            self.stock[sku] -= units
            paid = [tag.price] * units
            if units > 1 and self.rng.random() < 0.1:
                paid[0] = round(0.5 * tag.price, 2)
            self.lines += [(sku, str(self.today), 1, price) for price in paid]
        self.today += DAY
        self.platform.open_on(self.today)
        return tags
