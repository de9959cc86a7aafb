"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import TypeVar
from zoneinfo import ZoneInfo

TIME_OF_DAY = r"(?:T|,?\s+(?:at\s+)?)\d{1,2}:\d{2}(?::\d{2})?(?:[.,]\d+)?\s*(?:[AaPp]\.?[Mm]\.?)?"
ZONE = r"\s*(?:[A-Z]{1,5})?(?:[+-]\d{2}(?::?\d{2})?)?"
ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_EXCEL_EPOCH = date(1899, 12, 30)
T = TypeVar("T")


def read_date(text: str, time_zone: str | None) -> dict[str, date]:
    """The date under each order of day, month and year that can read it."""
    stamp = re.fullmatch(rf"(.*?)({TIME_OF_DAY})({ZONE})", text)
    day = (stamp[1] if stamp else text).strip().lower()
    day = re.sub(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|(?<=\d)(?:st|nd|rd|th)\b(?: of)?", "", day)
    readings = {order: found for order in ORDERS if (found := _attempt(day, order))}
    if stamp and time_zone and (offset := _offset(stamp[3])):
        clock = _attempt_with(lambda: time.fromisoformat(_clock(stamp[2]) + offset))
        if clock is None:
            return {}
        zone = ZoneInfo(time_zone)
        return {order: datetime.combine(found, clock).astimezone(zone).date() for order, found in readings.items()}
    return readings


def _attempt(day: str, order: str) -> date | None:
    found = _attempt_with(lambda: _parse(day, order))
    return found if found and found.year >= 1900 else None


def _attempt_with(parse: Callable[[], T]) -> T | None:
    try:
        return parse()
    except (ValueError, OverflowError):
        return None


def _parse(day: str, order: str) -> date:
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", day):
        return _EXCEL_EPOCH + timedelta(days=int(day[:5]))
    if re.fullmatch(r"\d{8}|\d{4}-?w\d{2}(-?\d)?", day):
        return date.fromisoformat(day.upper())
    parts = re.findall(r"\d+|[a-z]+", day)
    if len(parts) != 3 or re.search(r"[^\da-z\s/.,年月日-]", day):
        raise ValueError(day)
    named = [at for at, part in enumerate(parts) if part.isalpha()]
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif named:
        order = "mdy" if named[0] == 0 else "dmy"
    year, month, number = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(number) > 2:
        raise ValueError(day)
    if month.isalpha():
        month = str([len(month) >= 3 and name.startswith(month) for name in _MONTHS].index(True) + 1)
    century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
    return date(century + int(year), int(month), int(number))


def _offset(zone: str) -> str | None:
    found = re.search(r"[+-]\d.*", zone)
    return found[0] if found else "Z" if zone.strip() in ("Z", "UTC", "GMT") else None


def _clock(written: str) -> str:
    hour, minute = map(int, re.findall(r"\d+", written)[:2])
    if half := re.search(r"([ap])\.?m", written.lower()):
        hour = hour % 12 + 12 * (half[1] == "p")
    return f"{hour:02}:{minute:02}"
