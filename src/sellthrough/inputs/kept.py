"""Keep what has been read of text files, so that the next build parses and checks only the lines that are new.

A piece is a Parquet file that holds one query's result on a stretch of a file's bytes. Its name has the query's hash,
the stretch, and the hash of the file up to the stretch's end. So a file is known by its content alone, one that has
grown gets one more piece, and any other change has the file read again.
"""

import glob
import hashlib
import shutil
from pathlib import Path
from typing import NamedTuple

import duckdb

from sellthrough.common.files import remove, replacing
from sellthrough.inputs.delimited import text_rows
from sellthrough.inputs.sheet import PART_ROWS, Reading, Sheet, UnreadableError, literal

_CHUNK = 2**22


class _Piece(NamedTuple):
    recipe: str
    start: int
    end: int
    digest: str

    @property
    def name(self) -> str:
        return "-".join(map(str, self)) + ".parquet"


class KeptCells:
    def __init__(self, folder: Path, is_afresh: bool) -> None:
        if is_afresh:
            remove(folder)
        names = (path.stem.split("-") for path in folder.glob("[!.]*-*-*-*.parquet"))
        self._pieces = {_Piece(recipe, int(start), int(end), digest) for recipe, start, end, digest in names}
        self._folder, self._used = folder, set[str]()
        self.new_bytes = self.old_bytes = 0

    def rows(self, sheet: Sheet, columns: str, reading: Reading) -> str | None:
        """A query for a select list, which may look at one row alone, and source_row. None if it cannot be kept."""
        stack = sheet.stack
        if not stack or stack.query not in sheet.query or not all(part.text_file for part in stack.parts.values()):
            return None
        before, after = f"select {columns} from ({sheet.query})".split(stack.query)
        recipe = hashlib.sha256(f"{duckdb.__version__} {sheet.delimiter} {before} {after}".encode()).hexdigest()[:16]
        first_rows: list[tuple[Path, int]] = []
        for number, part in stack.parts.items():
            row = number * PART_ROWS + (part.first_row or 0)
            for path in self._pieces_of(part, recipe, (before, after), reading):
                first_rows.append((path, row))
                row += reading.connection.sql(f"select count(*) from {_parquet(path)}").fetchall()[0][0]
        return " union all ".join(
            f"select *, file_row_number + {row} as source_row from {_parquet(path)}" for path, row in first_rows
        )

    def drop_unused(self) -> None:
        for path in self._folder.glob("*"):
            if path.name not in self._used:
                remove(path)

    def _pieces_of(self, part: Sheet, recipe: str, around: tuple[str, str], reading: Reading) -> list[Path]:
        assert part.text_file
        stat, pieces, start = part.text_file.stat(), [], 0
        ends = {piece.end for piece in self._pieces if piece.recipe == recipe and piece.end < stat.st_size}
        for end, digest in _digests(part.text_file, [*sorted(ends), stat.st_size]):
            piece = _Piece(recipe, start, end, digest)
            if piece in self._pieces:
                self.old_bytes += end - start
            elif end == stat.st_size:
                rows = text_rows(_from_byte(part, start, reading.scratch), part.delimiter, len(part.headers))
                with replacing(self._folder / piece.name) as draft:
                    reading.connection.execute(f"copy ({rows.join(around)}) to {literal(str(draft))} (format parquet)")
                    if (part.text_file.stat().st_size, part.text_file.stat().st_mtime_ns) != (end, stat.st_mtime_ns):
                        raise UnreadableError("It changed while it was being read. Build again.")
                self._pieces.add(piece)
                self.new_bytes += end - start
            else:
                continue
            pieces.append(self._folder / piece.name)
            self._used.add(piece.name)
            start = end
        return pieces


def _digests(path: Path, ends: list[int]) -> list[tuple[int, str]]:
    """The hash of the file up to each of these bytes at which a line ends."""
    digest, found, last = hashlib.sha256(), [], b""
    with path.open("rb") as file:
        for end in ends:
            while chunk := file.read(min(_CHUNK, end - file.tell())):
                digest.update(chunk)
                last = chunk[-1:]
            if last == b"\n" or file.peek(1)[:1] in (b"", b"\r", b"\n"):
                found.append((end, digest.hexdigest()[:32]))
    return found


def _from_byte(part: Sheet, start: int, scratch: Path) -> Path:
    """A file of the lines from there on, below a header."""
    assert part.text_file
    if not start:
        return part.text_file
    with part.text_file.open("rb") as file, (scratch / "new_lines").open("wb") as copy:
        file.seek(start - 1)
        # The header ends as the line before these did.
        file.seek(start - 2 * (file.read(1) == b"\n"))
        ending = file.read(start - file.tell())
        copy.write(
            part.delimiter.join("c" * len(part.headers)).encode() + (ending if ending == b"\r\n" else ending[1:])
        )
        shutil.copyfileobj(file, copy)
    return scratch / "new_lines"


def _parquet(path: Path) -> str:
    return f"read_parquet({literal(glob.escape(str(path)))}, hive_partitioning = false)"
