"""A folder of upload files as the shop formats see it, and the text formats that they share."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Sale:
    """Every file sets its products to what the price calendar says for one day."""

    event_id: str
    today: int  # the day after the recorded sales
    start_day: int
    last_price_day: int
    has_prices: bool
    has_restore: bool
    is_cancelled: bool  # withdrawn or ended, so that no shop puts its prices back by itself
    has_forerunner: bool  # it has replaced a published plan
    message: str
    stock_value_target: float
    stock_depth_target: float
    products: pd.DataFrame  # those that the files must set; with no price if they are only to be put back
    calendar: pd.DataFrame  # from today on, for those and their other sizes
    shopify_listing: pd.DataFrame
    currency: str
    time_zone: str | None
    price_decimals: int
    only_zone: str | None = None  # of a chain that has just one
    woocommerce_ids: pd.DataFrame | None = None  # the shop_id and sku of each product of WooCommerce's export

    @property
    def has_locations(self) -> bool:
        return bool(self.products["location_id"].notna().any())

    @property
    def prices(self) -> pd.DataFrame:
        return self.products.dropna(subset="price")

    @property
    def decided(self) -> pd.DataFrame:
        """The prices, but for those of sold-out locations, which only follow their zone."""
        return self.prices.dropna(subset="arm")

    @property
    def first_day(self) -> int:
        return max(self.start_day, self.today)

    @property
    def restore_day(self) -> int:
        return max(self.last_price_day + 1, self.today)

    def on(self, day: int) -> pd.DataFrame:
        """By product, its span of the calendar on a day."""
        spans = self.calendar
        return spans[(spans["from_day"] <= day) & (day <= spans["to_day"])].set_index("product_id").sort_index()

    def money(self, amounts: pd.Series) -> pd.Series:
        return amounts.map(lambda amount: _exactly(amount, self.price_decimals), na_action="ignore").astype("str")


def _exactly(amount: float, decimals: int) -> str:
    """A price of the shop's own may have more places than ours, and is never rounded."""
    enough = (places for places in (decimals, 2, 3, 4) if abs(round(amount, places) - amount) < 1e-7)
    return f"{amount:.{max(next(enough, 6), decimals)}f}"


def regular_prices(spans: pd.DataFrame) -> pd.Series:
    """The price to strike through. A shop rejects a sale price that is not below it, so then it is the price."""
    return spans[["struck_price", "price"]].max(axis=1)


def as_text(texts: pd.Series) -> pd.Series:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    return texts.astype("str").str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
