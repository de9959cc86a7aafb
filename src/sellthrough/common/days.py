"""Days as the models number them: see the macro day_number."""

from datetime import date, timedelta

_DAY_ZERO = date(1970, 1, 5)


def date_of(day: float) -> date:
    return _DAY_ZERO + timedelta(days=int(day))


def day_of(text: str | None) -> float:
    """From an ISO date, as the ledger stores it."""
    return (date.fromisoformat(text) - _DAY_ZERO).days if text else float("nan")
