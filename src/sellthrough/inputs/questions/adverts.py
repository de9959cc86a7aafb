"""A column that marks adverts or displays. They come with cuts, so the model would take their lift for the price's."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sellthrough.inputs.cells import EMPTY, FLAGS
from sellthrough.inputs.questions.lines import PRODUCT, Lines
from sellthrough.inputs.questions.question import Question

_LEAST_LIFT, _LEAST_DEEPER = 1.15, 0.02  # less than either hardly bends the response
_ERRORS = 3  # by so many standard errors, as many columns may be tried
_DEPTH_STEP = 0.05


def adverts(lines: Lines) -> Iterator[Question]:
    """A mere mark of the sale is none, as the same cut sells no more with it. Listing it would hide the response."""
    rows = lines.rows[~lines.rows["is_void"] & (lines.rows["units"] > 0)]
    rows = rows.assign(depth=1 - rows["price"] / rows["regular"]).query("-1 < depth < 1")
    for at in lines.unknown:
        if not (is_marked := _marks(lines, at, rows)).any():
            continue
        by_day = rows.assign(mark=is_marked).groupby([*PRODUCT, "week"], as_index=False)
        days = by_day.agg({"units": "sum", "depth": "mean", "mark": "mean"}).query("mark in (0, 1)")
        days = days.assign(log_units=np.log(days["units"]), step=(days["depth"] / _DEPTH_STEP).round())
        deeper, least_deeper = _difference(days, "depth", PRODUCT)
        log_lift, least_log_lift = _difference(days[days["step"] > 0], "log_units", [*PRODUCT, "step"])
        if least_deeper > _LEAST_DEEPER and least_log_lift > np.log(_LEAST_LIFT):
            finding = (
                f"are marked here. Their discounts are {100 * deeper:.0f} points deeper, and at the same discount "
                f"they sell {np.exp(log_lift):.1f} times as much. If the mark is of adverts or displays, plans and "
                "backtests expect too much of markdowns. One that follows from the price or the sales changes nothing."
            )
            answers = {"it marks adverts or displays that you plan ahead": {"known_in_advance": [lines.header(at)]}}
            yield lines.question(at, is_marked, finding, answers, is_sure=False)


def _marks(lines: Lines, at: int, rows: pd.DataFrame) -> pd.Series:
    """The rows that differ from most of those at full price. An empty cell, a 0 and a no are all alike."""
    cells = lines.cells.loc[rows.index, at].fillna("").str.lower()
    is_nothing = cells.isin([*EMPTY, *(word for word, is_set in FLAGS.items() if not is_set)])
    cells = cells.mask(is_nothing | cells.str.fullmatch("[0.,]*"), "")
    usual = cells[rows["depth"] < _DEPTH_STEP].value_counts(normalize=True)
    return cells != usual.index[0] if usual.max() > 0.5 else pd.Series(False, rows.index)


def _difference(days: pd.DataFrame, column: str, alike: list[str]) -> tuple[float, float]:
    """Of the marked days over the others that are alike, and the least that it could be."""
    apart = days[["mark", column]] - days.groupby(alike)[["mark", column]].transform("mean")
    mark, value = apart["mark"], apart[column]
    if not (information := mark @ mark) > 1:
        return 0.0, 0.0
    difference = mark @ value / information
    error = (value - difference * mark)[mark != 0].std() / np.sqrt(information)
    return difference, difference - _ERRORS * error
