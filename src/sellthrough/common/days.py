"""Days as numbers, for arithmetic on them. The models and the ledger hold dates, and number days in their own way."""

from datetime import date
from typing import Any

import pandas as pd

FOREVER = date.max.toordinal()  # the last day of a span that has no end


def date_of(day: float) -> date:
    return date.fromordinal(int(day))


def day_of(given: Any) -> float:
    """From a date or its ISO text. NaN where there is none."""
    return float("nan") if pd.isna(given) else pd.Timestamp(given).toordinal()


def with_days(rows: pd.DataFrame) -> pd.DataFrame:
    """Beside each column such as exit_date, its days as exit_day."""
    names = [name for name in rows if name.endswith("_date")]
    return rows.assign(
        **{f"{name.removesuffix('date')}day": _each_once(rows[name], day_of).astype(float) for name in names}
    )


def with_dates(rows: pd.DataFrame) -> pd.DataFrame:
    """The other way round."""
    stems = [name.removesuffix("_day") for name in rows if name.endswith("_day")]
    return rows.assign(**{f"{stem}_date": _each_once(rows[f"{stem}_day"], date_of) for stem in stems})


def _each_once(cells: pd.Series, convert: Any) -> pd.Series:
    return cells.astype(object).map({cell: convert(cell) for cell in cells.dropna().unique()})
