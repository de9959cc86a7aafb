"""What tells a day's lines of a product apart, where several files may hold them."""

import re

from sellthrough.common.columns import Column
from sellthrough.inputs import casts
from sellthrough.inputs.headers import key
from sellthrough.inputs.sales.spans import first_texts
from sellthrough.inputs.sales.statuses import SAYS_ORDER
from sellthrough.inputs.sheet import Reading, Sheet

MARK = Column("line_mark", "text")
_CLOCK = r"[T\s](\d{1,2}:\d\d(?::\d\d)?)"
_BARE_ID = r"^[#'']*0*(.+?)(\.0+)?$"  # without what a spreadsheet may add or drop
_FIXED_TIMES = 2  # daily totals may all be stamped with one time, or with one in summer and one in winter


def with_line_marks(sheet: Sheet, week: int, keys: list[str], reading: Reading) -> tuple[Sheet, dict[int, Column]]:
    """With one more column, if it has what is needed: the order's id, or else the time of day."""
    if not reading.is_one_of_several:
        return sheet, {}
    if (order := _order_place(keys)) is not None:
        mark = _bare_id(sheet, order)
    elif _has_times(sheet, week, reading):
        time = f"regexp_extract({casts.text(sheet, week)}, '{_CLOCK}', 1)"
        mark = rf"ltrim(regexp_replace({time}, '(:\d\d):00$', '\1'), '0')"
    # Such as `Receipt #`, which may start anew each day. A plain `Order` may be a rank or a count.
    elif numbers := [at for at, found in enumerate(keys) if SAYS_ORDER.fullmatch(found) and "#" in sheet.headers[at]]:
        mark = _bare_id(sheet, numbers[0])
    else:
        return sheet, {}
    return sheet.with_cells(len(sheet.headers), mark), {len(sheet.headers): MARK}


def kind_of_marks(headers: list[str]) -> str:
    """Two files' marks can be compared if this is the same. Two systems give one sale other ids, and other times."""
    keys = list(map(key, headers))
    order = _order_place(keys)
    return " ".join(sorted(keys)) if order is None else keys[order]


def _order_place(keys: list[str]) -> int | None:
    return next((at for at, found in enumerate(keys) if (named := SAYS_ORDER.fullmatch(found)) and named[2]), None)


def _bare_id(sheet: Sheet, at: int) -> str:
    return rf"regexp_replace(lower({casts.text(sheet, at)}), '{_BARE_ID}', '\1')"


def _has_times(sheet: Sheet, week: int, reading: Reading) -> bool:
    times = {found[1] for text in first_texts(sheet, week, reading) if (found := re.search(_CLOCK, text))}
    return len(times) > _FIXED_TIMES
