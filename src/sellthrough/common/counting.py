"""Counts and sums in whole sentences."""

from functools import cache

import pandas as pd
from babel.numbers import get_currency_symbol


class Count(int):
    """A number that chooses its own words: f"{Count(3):# price is|# prices are} low" gives "3 prices are low"."""

    def __format__(self, words: str) -> str:
        if "|" not in words:
            return format(int(self), words or ",")
        one, several = words.split("|")
        return (one if self == 1 else several).replace("#", f"{int(self):,}")


# The subject of a sentence about the row that a message names, and all the others with the same fault.
ROWS_LIKE_THIS = "Rows like this one ({count:,} in all)"


def styles_and_sizes(styles: int, sizes: int, has_styles: bool) -> str:
    """As "12 styles in 40 sizes", or "12 products" in a shop that has no styles."""
    if not has_styles:
        return f"{Count(sizes):# product|# products}"
    return f"{Count(styles):# style|# styles}" + f" in {Count(sizes)} sizes" * bool(sizes > styles)


def count_products(rows: pd.DataFrame) -> str:
    """The same for rows that have a product_id and a style_id."""
    styles = rows["style_id"].fillna(rows["product_id"])
    return styles_and_sizes(styles.nunique(), rows["product_id"].nunique(), rows["style_id"].notna().any())


def money(amount: float, currency: str | None) -> str:
    """In whole units, as £1,250."""
    return f"{_symbol(currency) if currency else ''}{amount:,.0f}"


@cache
def _symbol(currency: str) -> str:
    symbol = get_currency_symbol(currency, "en")
    return symbol + " " * symbol.isalpha()
