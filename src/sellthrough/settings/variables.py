"""The project's vars as Python sees them. Their defaults are in dbt_project.yml alone."""

import codecs
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any
from zoneinfo import ZoneInfo

from babel.numbers import get_currency_precision

from sellthrough.common.errors import SellthroughError
from sellthrough.settings.tables import PRIOR_PRICE_RULES, TABLES

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MAX_DECIMALS = 4
Check = tuple[Callable[[Any], bool], str]


@dataclass(frozen=True)
class Settings:
    project_dir: str
    input_dir: str | None
    input_tables: dict[str, str]
    output_dir: str
    ledger_dir: str
    accept_ledger: bool
    column_names: dict[str, dict[str, str]]
    encoding: str | None
    decimal_mark: str | None
    date_order: str | None
    time_zone: str | None
    currency: str | None
    random_seed: int
    week_starts_on: str
    known_in_advance: list[str]
    cover_weeks: int
    price_decimals: int | None
    demand_model: str
    winsor_share: float
    folds: int
    fold_weeks: int
    wape_threshold: float | str
    min_observations: int
    is_full_refresh: bool

    @property
    def is_demo(self) -> bool:
        return "sellthrough__demo_" in self.input_tables.get("products", "")

    @classmethod
    def from_json(cls, text: str) -> "Settings":
        given = json.loads(text)
        if given.keys() != _CHECKS.keys():
            raise SellthroughError("The dbt package and the Python library differ. Install both from one revision.")
        wrong = [
            f"The var {name} is {given[name]!r}. Set it to {remedy}."
            for name, (is_valid, remedy) in _CHECKS.items()
            if not is_valid(given[name])
        ]
        if not wrong and not are_endings(given["price_endings"] or [], given["price_decimals"]):
            wrong.append("The var price_endings has more decimal places than price_decimals. Correct one of them.")
        if wrong:
            raise SellthroughError("\n".join(wrong))
        return cls(**{field.name: given[field.name] for field in fields(cls)})


def coin_decimals(currency: str) -> int:
    """The decimal places in which prices are written in a currency; 2 if it is unknown."""
    return get_currency_precision(currency)


def are_endings(endings: list[float], decimals: int | None) -> bool:
    """Decimals that follow the currency are not known yet, and are checked with the events."""
    places = MAX_DECIMALS if decimals is None else decimals
    return all(ending < 1000 and round(ending, places) == ending for ending in endings)


def _whole(low: int, high: int) -> Check:
    return lambda value: type(value) is int and low <= value <= high, f"a whole number from {low} to {high}"


def _number(low: float, high: float) -> Check:
    return (
        lambda value: type(value) in (int, float) and low <= value <= high,
        f"a number from {low} to {high}",
    )


def _one_of(*words: str, is_loose: bool = False) -> Check:
    return lambda value: str(value).lower() in words if is_loose else value in words, "one of " + ", ".join(words)


def _or(check: Check, other: str | None) -> Check:
    return lambda value: value == other or check[0](value), f"{check[1]}, or {other or 'null'}"


def _list_of(check: Check) -> Check:
    return lambda value: isinstance(value, list) and all(map(check[0], value)), f"a list, each {check[1]}"


def _accepted_by(lookup: Callable[[str], object]) -> Callable[[Any], bool]:
    def is_valid(value: Any) -> bool:
        try:
            return bool(lookup(value))
        except (LookupError, TypeError, ValueError, OSError):
            return False

    return is_valid


def _is_renaming(value: Any) -> bool:
    return isinstance(value, dict) and all(name in TABLES and isinstance(names, dict) for name, names in value.items())


_TEXT: Check = (lambda value: isinstance(value, str) and value != "", "a name in quotes")
_FLAG: Check = (lambda value: type(value) is bool, "true or false")
_CHECKS: dict[str, Check] = {
    "is_full_refresh": _FLAG,
    "project_dir": _TEXT,
    "command_line_vars": _list_of(_TEXT),
    "input_dir": _or(_TEXT, None),
    "input_tables": (lambda value: set(value) <= set(TABLES), "a mapping from some of " + ", ".join(TABLES)),
    "output_dir": _TEXT,
    "ledger_dir": _TEXT,
    "accept_ledger": _FLAG,
    "column_names": (_is_renaming, "a mapping such as {sales: {Artikel: product_id}}"),
    "encoding": _or((_accepted_by(codecs.lookup), "a code page such as cp1250"), None),
    "decimal_mark": _or(_one_of(".", ","), None),
    "date_order": _or(_one_of("dmy", "mdy", "ymd"), None),
    "time_zone": _or((_accepted_by(ZoneInfo), "a zone such as Europe/Paris"), None),
    "currency": _or((lambda value: bool(re.fullmatch("[A-Z]{3}", str(value))), "a code such as EUR"), None),
    "random_seed": _whole(0, 2**31 - 1),
    "week_starts_on": _one_of(*WEEKDAYS, is_loose=True),
    "known_in_advance": _list_of(_TEXT),
    "cover_weeks": _whole(1, 52),
    "price_decimals": _or(_whole(0, MAX_DECIMALS), None),
    "demand_model": _one_of("split", "paper"),
    "winsor_share": _number(0, 0.25),
    "folds": _whole(1, 100),
    "fold_weeks": _whole(1, 52),
    "wape_threshold": _or(_number(0, 1000), "auto"),
    "min_observations": _whole(1, 10**9),
    # The rules reach Python through each event, which may override them.
    "min_margin": _or(_number(-1, 0.99), None),
    "tax_rate": _or(_number(0, 0.99), None),
    "price_endings": _or(_list_of(_number(0, 999)), None),
    "no_price_rises": _or(_FLAG, None),
    "max_depth_step": _or(_number(0, 1), None),
    "min_weeks_between_changes": _or(_whole(0, 26), None),
    "min_weeks_on_sale": _or(_whole(0, 520), None),
    "min_stock_units": _or(_number(0, 10**9), None),
    "markdown_budget": _or(_number(0.01, 10**12), None),
    "prior_price_rule": _or(_one_of(*PRIOR_PRICE_RULES, is_loose=True), None),
    "exploration_share": _number(0, 0.5),
    "manual_share": _number(0, 0.9),
    "sell_through_target": _or(_number(0, 1), None),
}
