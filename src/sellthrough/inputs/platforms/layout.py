"""What a platform's module says about one of its exports."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from sellthrough.inputs.sheet import Reading, Sheet

Sheets = dict[Path, Sheet]


@dataclass(frozen=True)
class Layout:
    """`read` gives the table's own columns and source_row.

    A catalogue keeps all its rows, and adds `left_out`: why the row is not planned, if it is not. It may add
    `shop_id` and `sku`, for a product that the platform knows by another id than ours.
    """

    name: str
    table: str
    fits: Callable[[set[str], list[str]], bool]  # given the keys of the header, and the cells of the first row
    read: Callable[[Sheets, Reading], pd.DataFrame]
    origins: Mapping[str, str]  # where each column comes from, for `sellthrough check` and the report
    has_parts: bool = False  # it may come as several files
    may_be_spare: bool = True  # it gives way to a file of the shop's own
    is_before_tax: bool = False  # its prices lack the tax, even where the catalogue's have it
    is_unquoted: bool = False  # a quotation mark is a character like any other
    omitted_headers: str | None = None  # a pattern for the last columns, whose cells a row may lack
    headers: Mapping[str, str] = field(default_factory=dict)  # that column_names may give; each with our name, or ""
