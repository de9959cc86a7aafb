"""The conversion that copes with anything. A column's distinct texts are read in Python and joined back, so no row
is ever looped over.
"""

import pandas as pd

from sellthrough.common.columns import SQL_TYPES, Column
from sellthrough.common.frames import to_arrow
from sellthrough.inputs import casts
from sellthrough.inputs.cells import NOT_CALCULATED, Cell, is_text, read_cells
from sellthrough.inputs.sheet import LISTED_FAULTS, Note, Reading, Sheet, literal, of_one_cause
from sellthrough.inputs.totals import is_total, total_marks


def are_few(count: int, rows: int) -> bool:
    """Whether so many unusable rows of a catalogue can be left out, as no sign of a wrong file."""
    return count <= min(0.05 * rows, max(20, 0.01 * rows))


class Careful:
    """It holds the cells as text in one temporary table, and their faults in another."""

    def __init__(self, sheet: Sheet, columns: dict[int, Column], reading: Reading) -> None:
        self._sheet, self._columns, self._reading, self._connection = sheet, columns, reading, reading.connection
        self._cells, self._faults = f"{reading.name}_cells", f"{reading.name}_faults"
        self._row = f"{self._cells}.{sheet.row_number}"

    def convert(self, has_totals: bool) -> str:
        self._load(has_totals)
        texts = {
            column: self._texts(at, column)
            for at, column in self._columns.items()
            if column.kind not in ("text", "word")
        }
        meanings = read_cells(texts, self._sheet.delimiter, self._reading.settings)
        selected, joins, faults = [f"{self._row} as source_row"], "", []
        for at, column in self._columns.items():
            join, value, fault, is_of_file = (
                "",
                casts.word(f"c{at}") if column.kind == "word" else f"c{at}",
                "null",
                "false",
            )
            if column in meanings and not (column.kind == "any" and is_text(meanings[column])):
                lookup = self._register(at, column, meanings[column])
                join = f" left join {lookup} on c{at} = {lookup}.text"
                value, fault, is_of_file = (f"{lookup}.{name}" for name in ("value", "fault", "is_ambiguous"))
                if column.kind == "amount":
                    selected.append(f"{lookup}.is_share as {column.name}_is_share")
            is_word = f"coalesce(lower(c{at}) = '{column.word}', false)" if column.word else "false"
            selected += [f"{is_word} as {column.name}_is_{column.word}"] * bool(column.word)
            faults.append(
                f"select {self._row} as source_row, {at} as place, left(c{at}, 200) as cell, "
                f"{casts.fault(column, f'c{at}', value, fault)} as why, {is_of_file} as is_of_file "
                f"from {self._cells}{join} where why is not null and not {is_word}"
            )
            selected.append(f"{value} as {column.name}")
            joins += join
        self._connection.execute(f"create or replace temp table {self._faults} as {' union all '.join(faults)}")
        is_left_out = self._reading.table == "products" and self._leave_out_unusable()
        self._note_faults(is_left_out)
        return f"select {', '.join(selected)} from {self._cells}{joins}"

    def _texts(self, at: int, column: Column) -> list[str]:
        texts = self._fetch(f"select distinct c{at} from {self._cells} where c{at} != ''")
        return [text for (text,) in texts if text.lower() != column.word]

    def _fetch(self, query: str) -> list[tuple]:
        return self._connection.sql(query).fetchall()

    def _load(self, has_totals: bool) -> None:
        """Load the cells, less empty rows and those of totals."""
        sheet, cells, columns, settings = self._sheet, self._cells, self._columns, self._reading.settings
        texts = [f"{casts.as_written(sheet, at, column.kind, settings)} as c{at}" for at, column in columns.items()]
        rows = f"select {', '.join(texts)}, {total_marks(sheet, columns)} {sheet.kept_row} from ({sheet.query})"
        self._connection.execute(f"create or replace temp table {cells} as {rows}")
        self._connection.execute(f"delete from {cells} where says_total is null")
        totals = f"from {cells} where {is_total(columns, self._reading.table, cells) if has_totals else False}"
        count, row = self._fetch(f"select count(distinct {sheet.row_number}), min({sheet.row_number}) {totals}")[0]
        if count:
            words = (
                "This row of totals, or heading, is left out."
                if count == 1
                else f"{count:,} rows of totals or headings, from this on, are left out."
            )
            self._reading.notes.append(Note("warning", words, row))
            self._connection.execute(f"delete {totals}")

    def _register(self, at: int, column: Column, meanings: dict[str, Cell]) -> str:
        name = f"{self._cells}_{at}"
        lookup = pd.DataFrame(map(vars, meanings.values())).assign(text=list(meanings))
        types = {"text": "string", "value": SQL_TYPES.get(column.kind, "double"), "fault": "string"}
        self._connection.register(name, to_arrow(lookup, types | {"is_share": "boolean", "is_ambiguous": "boolean"}))
        return name

    def _leave_out_unusable(self) -> bool:
        """A product goes with all its rows: a price for the others would reach the location of this one too."""
        is_of_file = f"is_of_file or why in ({literal(casts.ROUNDED_ID)}, {literal(NOT_CALCULATED)})"
        count, is_serious = self._fetch(
            f"select count(distinct source_row), bool_or({is_of_file}) from {self._faults}"
        )[0]
        if not count or is_serious or not are_few(count, self._fetch(f"select count(*) from {self._cells}")[0][0]):
            return False
        product = next(f"c{at}" for at, column in self._columns.items() if column.name == "product_id")
        is_faulty = f"{self._sheet.row_number} in (select source_row from {self._faults})"
        faulty_products = f"select {product} from {self._cells} where {is_faulty}"
        gone = f"from {self._cells} where {is_faulty} or {product} in ({faulty_products})"
        (products,) = self._fetch(f"select count(distinct {product}) + count(*) - count({product}) {gone}")[0]
        self._connection.execute(f"delete {gone}")
        self._reading.notes.append(Note("unusable", str(products)))
        return True

    def _note_faults(self, is_left_out: bool) -> None:
        """A cause is told by the end of its message, as the start may quote the cell."""
        causes = self._fetch(
            f"select place, count(*), min_by((source_row, cell, why), (source_row, cell), {LISTED_FAULTS + 1}) "
            f"from (select distinct * from {self._faults}) "
            "group by place, right(why, 30) order by place, min(source_row)"
        )
        severity, start = ("warning", "The product is left out. ") if is_left_out else ("error", "")
        for at, count, first in causes:
            notes = [
                Note(severity, start + why, row, self._sheet.headers[at].strip(), cell) for row, cell, why in first
            ]
            self._reading.notes.extend(of_one_cause(notes, count))
