"""The backtest's result, and its limits, in sentences."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sellthrough.common.counting import Count, money

MOST_MULTIPLE = 3  # of the response, up to which the break-even is sought
_SOURCES = {
    "opening_stock": "is the sales' opening_stock",
    "ledger": "comes from the ledger",
    "receipts": "is run backwards from today's with the receipts",
    "run_backwards": "is run backwards from today's. It is too high if there were deliveries: list those in receipts",
}


def sentences(total: pd.Series, products: pd.DataFrame, weeks: pd.DataFrame, currency: str | None) -> Iterator[str]:
    def more_or_less(gain: float) -> str:
        return f"{money(abs(gain), currency)} {'less' if gain < 0 else 'more'}"

    starts = weeks.loc[weeks["is_replayed"], "week"]
    first, last = starts.min().date(), (starts.max() + pd.Timedelta(days=6)).date()
    yield (
        f"The backtest estimates that from {first} to {last} our prices would have made {more_or_less(total['gain'])} "
        f"than the shop's {money(total['actual_cash'], currency)}, with a 95% interval from "
        f"{more_or_less(total['gain_low'])} to {more_or_less(total['gain_high'])}."
    )
    if total["gain_low"] <= 0 < total["gain"]:
        yield "That is no clear gain."
    if total["gain"] > 0:
        multiple = total["break_even_response"]
        yield (
            f"The gain would vanish if the elasticity of demand were {multiple:.2f} times the estimated one."
            if pd.notna(multiple)
            else f"There is a gain with any elasticity of demand from 0 to {MOST_MULTIPLE} times the estimated one."
        )
    if untried := total["untried_gain"]:
        yield f"Our cuts to depths that the shop has hardly or never tried account for {more_or_less(untried)}."
    if np.average(products["prior_share"], weights=products["count_products"]) > 0.5:
        yield "The shop has changed few prices since then, so the estimate rests mostly on assumed_elasticity."
    for source, count in products["stock_source"].value_counts().items():
        yield f"The starting stock of {Count(count):# product|# products} {_SOURCES[source]}."
    if count := (products["is_written_off"] & products["stock_source"].isin(["receipts", "run_backwards"])).sum():
        yield (
            "Do not rely on this estimate if leftovers were written off: with no stock since their exit, "
            f"{Count(count):# product seems|# products seem} to have sold out. Add opening_stock to the sales, or put "
            "what was left in stock_units."
        )
    if count := ((products["exit_day"] > weeks["first_day"].max() + 6) & (products["count_products"] > 0)).sum():
        yield (
            f"The sales end before the exit of {Count(count):# product|# products}, so the estimate includes a "
            f"forecast that the stock we leave will make {more_or_less(products['to_come'].sum())} than the shop's."
        )
