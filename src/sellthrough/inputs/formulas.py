"""Formulas that a program has written into a workbook, and that no spreadsheet has calculated since."""

import re
import warnings
import zipfile
from contextlib import closing
from pathlib import Path

from sellthrough.inputs.sheet import UnreadableError

_FORMULA = re.compile(
    rb"<(?:\w+:)?c(\s[^>]*)?(?<!/)>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[^>]*>)\s*(?:<(?:\w+:)?v\b[^>/]*>([^<]*))?"
)
# A program that cannot calculate asks the next one that opens the file to.
_NEVER_CALCULATED = re.compile(rb'(fullCalcOnLoad|forceFullCalc)="(1|true)"|calcCompleted="(0|false)"')


def check_results(archive: zipfile.ZipFile) -> None:
    """A formula for a text may well give an empty one."""
    for name in archive.namelist():
        for cell in _FORMULA.finditer(archive.read(name)) if name.startswith("xl/worksheets/") else ():
            if not cell[2] and b't="str"' not in (attributes := cell[1] or b""):
                place = re.search(rb'\br="(\w+)"', attributes)
                raise UnreadableError(
                    f"The formula in {place[1].decode() if place else 'a cell'} has no result. "
                    "Open the workbook and save it."
                )


def placeholders(path: Path, tab: str) -> set[tuple[int, int]]:
    """The row and the position of each formula whose 0 is no result: in its column, none has any other."""
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        tabs = (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/"))
        if not _NEVER_CALCULATED.search(archive.read("xl/workbook.xml")) or not any(map(_FORMULA.search, tabs)):
            return set()
    with (
        warnings.catch_warnings(action="ignore"),
        closing(openpyxl.load_workbook(path, read_only=True)) as written,
        closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as saved,
    ):
        sheets = written[tab], saved[tab]
        for sheet in sheets:
            sheet.reset_dimensions()
        results = {
            (row, at): result.value
            for row, (cells, values) in enumerate(zip(*(sheet.iter_rows() for sheet in sheets), strict=True), 1)
            for at, (cell, result) in enumerate(zip(cells, values, strict=True))
            if cell.data_type == "f"
        }
    calculated = {at for (_, at), result in results.items() if result not in (0, "0", "", None)}
    return {(row, at) for row, at in results if at not in calculated}
