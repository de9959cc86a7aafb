"""What a var may be set to: a test, and the words for the message when it fails."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sellthrough.common import columns
from sellthrough.rules.definitions import Rule

MAX_DECIMALS = 4


class Check(NamedTuple):
    holds: Callable[[Any], bool]
    words: str


TEXT = Check(lambda value: isinstance(value, str) and value != "", "a name in quotes")
FLAG = Check(lambda value: type(value) is bool, "true or false")


def whole(low: int, high: int) -> Check:
    valid = columns.whole(low, high)
    return Check(valid.holds, valid.words)


def number(valid: columns.Valid) -> Check:
    words = valid.words if "number" in valid.words else f"a number {valid.words}"
    return Check(lambda value: type(value) in (int, float) and valid.holds(value), words)


def word(valid: columns.Valid, in_any_case: bool = False) -> Check:
    return Check(lambda value: valid.holds(str(value).lower() if in_any_case else value), valid.words)


def or_else(check: Check, other: str | None = None) -> Check:
    return Check(lambda value: value == other or check.holds(value), f"{check.words}, or {other or 'null'}")


def list_of(check: Check) -> Check:
    return Check(lambda value: isinstance(value, list) and all(map(check.holds, value)), f"a list, each {check.words}")


def accepted_by(lookup: Callable[[str], object], words: str) -> Check:
    def holds(value: Any) -> bool:
        try:
            return bool(lookup(value))
        except (LookupError, TypeError, ValueError, OSError):
            return False

    return Check(holds, words)


def of_rule(rule: Rule) -> Check:
    if rule.valid is None:
        check = FLAG if rule.kind == "flag" else list_of(number(columns.between(0, 999)))
    else:
        check = word(rule.valid, in_any_case=True) if rule.kind == "word" else number(rule.valid)
    return or_else(check) if rule.may_be_null else check


def are_endings(endings: list[float], decimals: int | None) -> bool:
    """Decimals that follow the currency are not known yet, and are checked with the events."""
    places = MAX_DECIMALS if decimals is None else decimals
    return all(ending < 1000 and round(ending, places) == ending for ending in endings)
