"""Read the files of one input as a whole. Those with the same header are read as one file would be."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from sellthrough.inputs.part_names import numbered_names
from sellthrough.inputs.sales.line_marks import kind_of_marks
from sellthrough.inputs.sales.overlaps import counted_once
from sellthrough.inputs.sheet import PART_ROWS, Findings, Note, Reading, Sheet, Stack, UnreadableError, about_part

_OF_SALES = ("selling_price", "shelf_price", "full_price", "opening_stock", "location_id")
Convert = Callable[[Path, Sheet, Reading], str]


def convert_parts(sheets: dict[Path, Sheet], reading: Reading, convert: Convert) -> str:
    """A query for the typed rows of them all."""
    if len(sheets) == 1:
        ((path, sheet),) = sheets.items()
        return convert(path, sheet, reading)
    paths, names = dict(enumerate(sheets, 1)), numbered_names(sheets)
    stacks: dict[object, dict[int, Sheet]] = {}
    for number, sheet in enumerate(sheets.values(), 1):
        stacks.setdefault((*map(str.strip, sheet.headers), *sheet.types, sheet.delimiter), {})[number] = sheet
    queries = []
    for parts in stacks.values():
        first = min(parts)
        with about_part(first * (len(stacks) > 1), replace(reading, stack_number=first, is_one_of_several=True)) as own:
            queries.append(convert(paths[first], Stack(parts).as_sheet(), replace(own, findings=Findings())))
    if len(stacks) > 1:
        firsts = [names[min(parts)] for parts in stacks.values()]
        _check_columns(queries, firsts, reading)
        if reading.table == "sales":
            _note_lacking(queries, firsts, reading)
    rows = " union all by name ".join(f"({query})" for query in queries)
    if reading.table != "sales":
        return _without_copies(rows, reading)
    marks = {number: kind_of_marks(sheets[path].headers) for number, path in paths.items()}
    return counted_once(rows, names, marks, reading)


def _check_columns(queries: list[str], files: list[str], reading: Reading) -> None:
    """A column that a file lacks is empty in its rows. For a catalogue that could pass for no markdown, or no cost."""
    found = [reading.connection.sql(query) for query in queries]
    types = [dict(zip(rows.columns, map(str, rows.types), strict=True)) for rows in found]
    may_lack = reading.table == "sales"
    for (file, own), (other_file, other) in permutations(zip(files, types, strict=True), 2):
        for name, kind in other.items():
            if not (own[name] == kind if name in own else may_lack):
                raise UnreadableError(
                    f"{file} lacks this column as {other_file} has it. Give both files the same columns.",
                    column=name.removeprefix("attr_"),
                )


def _note_lacking(queries: list[str], files: list[str], reading: Reading) -> None:
    """Sales may lack these, but not in some of their files alone without a word."""
    filled = []
    for query in queries:
        names = [name for name in reading.connection.sql(query).columns if name in _OF_SALES]
        counts = reading.connection.sql(f"select {', '.join(f'count({name})' for name in names)} from ({query})")
        filled.append({name for name, count in zip(names, counts.fetchall()[0], strict=True) if count})
    for file, own in zip(files, filled, strict=True):
        if lacking := sorted(set().union(*filled) - own):
            words = f"{file} has no {' or '.join(lacking)}, though other files have. Its rows go without."
            reading.notes.append(Note("warning", words))


def _without_copies(rows: str, reading: Reading) -> str:
    """A row that a later file repeats to the letter counts once. One that it changes is a duplicate, and an error."""
    columns = ", ".join(name for name in reading.connection.sql(rows).columns if name != "source_row")
    part = f"source_row // {PART_ROWS}"
    return f"from ({rows}) qualify {part} = max({part}) over (partition by {columns})"
