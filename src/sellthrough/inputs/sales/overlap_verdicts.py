"""What a pair of overlapping files is taken for, and what is said of it. A `pair` is a row of the query PAIRS."""

from collections.abc import Iterator
from typing import Any

from sellthrough.common.counting import Count
from sellthrough.inputs.sheet import PART_ROWS, Note, UnreadableError

FEW_FIGURES = 5  # up to so many may be alike in two files by chance


def is_by_line(pair: Any) -> bool | None:
    """Whether it is of files with different lines, or of two exports of the same days. None if unclear."""
    # The same figures under other marks are the same lines, written in another way.
    is_copy = pair.count_equal > FEW_FIGURES and (not pair.count_differing if pair.is_one_day else pair.is_alike)
    if pair.is_marked and not is_copy and not pair.has_changed_line and (pair.is_one_day or not pair.shares_lines):
        return True
    # Of two that end on the same day, either may be the correction.
    if pair.ends_together and (pair.count_differing or pair.has_changed_line or pair.added_example):
        return None
    if pair.is_alike and pair.count_hollow <= FEW_FIGURES:
        return False
    # As where an export has some old orders again, or their refunds.
    return True if pair.is_marked and pair.shares_lines and not pair.has_changed_line else None


def refusal(pair: Any, names: dict[int, str]) -> UnreadableError:
    (row, product, day), other = pair.example, names[pair.later]
    if pair.is_alike and pair.count_hollow > FEW_FIGURES and not pair.ends_together:
        return UnreadableError(
            f"{other} repeats this file's sales, but lacks most of those of {day}, which lies within its dates. If it "
            "has stray rows from before its period, move those to this file. If not, remove that day from this file.",
            row,
        )
    if pair.ends_together and pair.added_example and not pair.count_differing:
        row, product, day = pair.added_example
        difference = f"{names[pair.earlier]} ends on the same day and has the same sales, but not {product} on {day}"
    else:
        count = Count(max(pair.count_differing, 1))
        difference = f"{other} has {product} on {day} too, and the two files differ in {count:# figure|# figures}"
    return UnreadableError(
        f"{difference}. If one corrects the other, remove those days from the older. If each has its own sales, put "
        "them in one file, or tell them apart by a location_id, or by an order_id on every row of both.",
        row,
    )


def doubts(pair: Any, later: str) -> Iterator[Note]:
    row = pair.example[0]
    if pair.ends_together and pair.stops_sooner and (pair.shares_lines or not pair.is_by_line):
        words = (
            f"{later} ends on the same day with more sales, and is taken for the newer export. "
            "If this file corrects it, remove that one."
        )
        yield Note("warning", words, row - row % PART_ROWS)
    if not pair.is_by_line and pair.count_differing:
        words = (
            f"{later} has these days too, and {Count(pair.count_differing):# figure differs|# figures differ}, "
            "such as this row's. Its figures are used, except for a first day of which it has only a part."
        )
        yield Note("warning", words, row)
    if pair.is_by_line and pair.shares_lines and not pair.is_one_day:
        words = (
            f"{later} has some of this file's orders again. Those count once, and all other lines of both count too. "
            "If it leaves out orders that were deleted, remove them from this file."
        )
        yield Note("warning", words, row - row % PART_ROWS)
    if pair.is_by_line and pair.is_alike and not pair.shares_lines and pair.count_figures > FEW_FIGURES:
        words = (
            f"{later} has as much of these products on {pair.example[2]}, under other order ids or times, and both "
            "count. If they are the same sales, remove that day from this file."
        )
        yield Note("warning", words, row)
    if not pair.is_by_line and pair.is_marked and not pair.shares_lines:
        words = (
            f"{later} has the same figures under other order ids or times, and they count once. "
            "If each file has its own sales, give both a location_id."
        )
        yield Note("warning", words, row)
