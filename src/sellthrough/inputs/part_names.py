"""Which files are the parts of an input that comes in several."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from sellthrough.inputs.sheet import Note, UnreadableError
from sellthrough.settings.variables import Settings

ENDINGS = (".csv", ".csv.gz", ".tsv", ".tsv.gz", ".parquet", ".xlsx")
_NUMBER_OR_MONTH = re.compile(
    r"\d+|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?"
)
_BESIDE_A_NUMBER = ("w", "wk", "week", "m", "month", "q", "h", "fy", "part", "from", "to", "t", "z", "export")
_IN_PARTS = ("products", "sales")


def matching(pattern: str, settings: Settings) -> list[Path]:
    """For the var input_files."""
    folder = Path(settings.input_dir or settings.project_dir).expanduser()
    if found := [path for path in sorted(folder.glob(pattern)) if _is_table(path)]:
        return found
    raise UnreadableError(f"No file in {folder} is called {pattern}. Correct the var input_files.")


def parts_among(files: list[Path], table: str) -> list[Path]:
    """The files that have the input's name with a date or a number, and those in a folder of that name."""
    inside = list(filter(_is_table, _in_folder(files, table)))
    if partitions := [path.parent.name for path in inside if "=" in path.parent.name]:
        raise UnreadableError(f"{partitions[0]} is a partition. Name the folder that holds them all {table}.parquet.")
    return [*(path for path in files if is_part(path, table)), *inside]


def is_part(path: Path, table: str) -> bool:
    others = [word for word in _words(path) if word != table and word not in _BESIDE_A_NUMBER]
    return _is_dated(path, table) and all(map(_NUMBER_OR_MONTH.fullmatch, others)) and _is_table(path)


def near_parts(files: list[Path], read: list[Path], table: str) -> list[Note]:
    """A part under a slightly different name, or in another format, would otherwise be left out without a word."""
    near = [*(path for path in files if _is_dated(path, table) and path.is_file()), *_in_folder(files, table)]
    remedy = f"If it is a part of {table}, name it as {table}_2027-01.csv. If not, move it, or set the var input_files."
    return [Note("warning", f"{path.name} is not read. {remedy}") for path in near if path not in read]


def numbered_names(paths: Collection[Path]) -> dict[int, str]:
    """For messages, by the file's number. A folder is named where the files lie in several."""
    shared = os.path.commonpath([path.parent for path in paths])
    return {number: path.relative_to(shared).as_posix() for number, path in enumerate(paths, 1)}


def _in_folder(files: list[Path], table: str) -> list[Path]:
    folders = [path for path in files if table in _IN_PARTS and path.name.lower() == table and path.is_dir()]
    return [path for folder in folders for path in sorted(folder.rglob("*")) if path.is_file() and not _is_hidden(path)]


def _words(path: Path) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"\.\w+(\.gz)?$", "", path.name.lower()))


def _is_dated(path: Path, table: str) -> bool:
    words = _words(path)
    return table in _IN_PARTS and table in words and any(map(_NUMBER_OR_MONTH.fullmatch, words))


def _is_table(path: Path) -> bool:
    return path.name.lower().endswith(ENDINGS) and not _is_hidden(path)


def _is_hidden(path: Path) -> bool:
    return path.name.startswith(("~$", ".", "_"))
