"""What all of Shopify's exports need. Only named columns are selected, so no customer's details are read."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from sellthrough.common.columns import Column
from sellthrough.inputs import casts
from sellthrough.inputs.cells import read_cells
from sellthrough.inputs.headers import key
from sellthrough.inputs.sheet import Note, Reading, Sheet, UnreadableError
from sellthrough.inputs.sources import find_files, open_file, shopify_table

Headers = Mapping[str, tuple[str, ...]]  # each column with its old and new headers


def open_exports(reading: Reading) -> dict[Path, Sheet]:
    if reading.table in reading.settings.input_tables:
        return {}
    sheets = {path: open_file(path, reading) for path in find_files(reading.table, reading.settings)}
    return {path: sheet for path, sheet in sheets.items() if shopify_table(sheet.headers) == reading.table}


def select_columns(
    sheets: dict[Path, Sheet],
    reading: Reading,
    texts: Headers,
    numbers: Headers,
    required: tuple[str, ...],
    verbatim: Headers | None = None,
) -> pd.DataFrame:
    """`verbatim` columns are not even trimmed."""
    parts = []
    for file, (path, sheet) in enumerate(sheets.items()):
        keys, selected, shown = list(map(key, sheet.headers)), [], {}
        for name, headers in {**texts, **numbers, **(verbatim or {})}.items():
            at = next((keys.index(key(header)) for header in headers if key(header) in keys), None)
            if at is None and name in required:
                raise UnreadableError(
                    f"The column {headers[0]} is missing from {path.name}. Export it again, unedited."
                )
            if at is None:
                cell = "null"
            else:
                cell = f"nullif(cast(c{at} as varchar), '')" if name in (verbatim or {}) else casts.text(sheet, at)
            selected.append(f'cast({cell} as varchar) as "{name}"')
            shown[name] = headers[0] if at is None else sheet.headers[at]
        query = f"select {', '.join(selected)} {sheet.kept_row} from ({sheet.query})"
        rows = reading.connection.sql(query).to_arrow_table().to_pandas()
        if sheet.first_row is not None:
            rows["source_row"] = rows.index + sheet.first_row
        rows[list(numbers)] = rows[list(numbers)].mask(rows[list(numbers)].isin(["not stocked", "Not stocked"]))
        written = {Column(name, "number"): rows[name].dropna().unique().tolist() for name in numbers}
        for column, cells in read_cells(written, sheet.delimiter, reading.settings).items():
            faults = {text: cell.fault for text, cell in cells.items() if cell.fault}
            for row, text in rows.loc[rows[column.name].isin(faults), ["source_row", column.name]][:100].to_numpy():
                reading.notes.append(Note("error", f"{faults[text]} ({path.name})", row, shown[column.name], text))
            rows[column.name] = rows[column.name].map({text: cell.value for text, cell in cells.items()}).astype(float)
        parts.append(rows.dropna(how="all", subset=[*texts, *numbers]).assign(file=file))
    return pd.concat(parts, ignore_index=True)


def plain_sku(rows: pd.DataFrame) -> pd.Series:
    """Shopify puts an apostrophe before a SKU to keep a spreadsheet from changing it."""
    return rows["sku"].str.removeprefix("'").replace("", None)


def note_count(reading: Reading, rows: pd.DataFrame, is_hit: pd.Series, words: str) -> None:
    hits = rows[is_hit.reindex(rows.index)]
    if len(hits):
        message = f"{len(hits):,} row(s), of which this is the first, {words}"
        reading.notes.append(Note("warning", message, int(hits["source_row"].iloc[0])))
