"""What the ledger knows of an earlier week."""

from dataclasses import dataclass

import pandas as pd

from sellthrough.alerts.alert import accepted_ids
from sellthrough.common.days import with_days
from sellthrough.common.frames import stock_ids
from sellthrough.ledger.entry import Columns, Entry
from sellthrough.ledger.rows import published_entry
from sellthrough.settings.variables import Settings

PRICES = ("full_price", "own_price", "own_from_day", "own_to_day")
_NUMBERS = "exchange_rate unit_cost salvage_value return_rate stock_units month_units year_units month_price"
# A product's figures as the ledger keeps them, for the next week to be compared with.
CHECKED_TYPES = {
    **dict.fromkeys(("stock_id", "product_id", "location_id", "currency"), "string"),
    **dict.fromkeys(("full_price", "own_price", *_NUMBERS.split()), "double"),
    "counted_units": "double",  # what the plan takes in place of a stock that is doubted
    "doubted_price": "double",  # a full price that is doubted, where no earlier one can stand in
    **dict.fromkeys(("own_from_date", "own_to_date", "exit_date"), "date"),
    **dict.fromkeys(("is_held", "is_price_replaced", "is_uncounted"), "boolean"),
}


@dataclass(frozen=True)
class Ledger:
    settings: Settings
    demo_entries: list[Entry]
    runs: pd.DataFrame  # int_sellthrough__published_events

    @property
    def accepted(self) -> set[str]:
        return accepted_ids(self.settings, self.runs)

    @property
    def last_published(self) -> pd.Series:
        """The run whose week the data are compared with. Its cells are empty if there is none."""
        return self.runs[self.runs["is_last_published"].eq(True)].reset_index(drop=True).reindex([0]).iloc[0]

    def entry(self, file_number: float) -> Entry | None:
        return None if pd.isna(file_number) else published_entry(self.settings, self.demo_entries, int(file_number))

    def last_weeks_runs(self) -> list[Entry]:
        """Those that stand and were planned from the same sales as the last published one, whatever their event."""
        last, runs = self.last_published, self.runs[self.runs["fate"] == "standing"]
        runs = runs[(runs["last_sales_date"] == last["last_sales_date"]) & (runs["file_number"] <= last["file_number"])]
        return [entry for number in runs["file_number"] if (entry := self.entry(number))]

    def run_before(self, event_id: str, start_date: pd.Timestamp) -> Entry | None:
        runs = self.runs[(self.runs["event_id"] == event_id) & (self.runs["fate"] == "standing")]
        return self.entry(runs.loc[runs["start_date"] < start_date, "file_number"].max())


def checked_products(entry: Entry | None) -> pd.DataFrame:
    """By stock_id. An entry of format 1 or 2 knows only the products that it weighed, and nothing of their sales."""
    if entry is None or entry.products_checked:
        rows = pd.DataFrame(dict(entry.products_checked) if entry else {})
    else:
        rows = keyed(entry.products).reset_index()
        # Its exit dates and salvage values may be the event's, and not the catalogue's.
        rows = rows.drop(columns=["exit_date", "salvage_value", "return_rate"], errors="ignore")
    kinds = {"string": "str", "double": float, "date": object, "boolean": "boolean"}
    rows = rows.reindex(columns=list(CHECKED_TYPES))
    return with_days(rows.astype({name: kinds[kind] for name, kind in CHECKED_TYPES.items()}).set_index("stock_id"))


def keyed(products: Columns) -> pd.DataFrame:
    """An entry's products by stock_id."""
    rows = pd.DataFrame(dict(products))
    return rows.set_index(stock_ids(rows))
