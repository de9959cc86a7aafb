"""Figures as a message gives them."""

import pandas as pd

from sellthrough.common.days import date_of


def amount(value: float) -> str:
    if pd.isna(value):
        return "none"
    return f"{value:,.2f}" if abs(value) >= 0.1 or value == 0 else f"{value:.2g}"


def whole(value: float) -> str:
    return f"{value:,.0f}"


def percent(value: float) -> str:
    return "none" if pd.isna(value) else f"{value:.0%}"


def day(number: float) -> str:
    return "none" if pd.isna(number) else str(date_of(number))


def products(count: int, of: int) -> str:
    return f"{count:,} of {of:,} products"
