"""An event as the exports see it, and the text formats that they share."""

from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd


@dataclass(frozen=True)
class Sale:
    event_id: str
    start_date: date
    weeks: int
    message: str
    stock_value_target: float
    stock_depth_target: float
    prices: pd.DataFrame
    currency: str
    time_zone: str | None
    price_decimals: int

    @property
    def last_date(self) -> date:
        return self.start_date + timedelta(weeks=self.weeks, days=-1)

    def money(self, amounts: pd.Series) -> pd.Series:
        return amounts.map(f"{{:.{self.price_decimals}f}}".format, na_action="ignore").astype("str")

    @property
    def regular_prices(self) -> pd.Series:
        """The price to strike through. A shop rejects a sale price that is not below it, so then it is the price."""
        return self.prices[["struck_price", "price"]].max(axis=1)


def as_text(texts: pd.Series) -> pd.Series:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    return texts.astype("str").str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
