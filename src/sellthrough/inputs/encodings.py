"""Make a text file plain UTF-8 for DuckDB, within the limits on size."""

import codecs
import gzip
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sellthrough.inputs.sheet import Note, UnreadableError

MAX_LINE_BYTES = 4 * 2**20
MAX_GZIP_RATIO, GZIP_ALLOWANCE = 200, 2**27  # real sales pack about 10 to 1
_BOMS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or zip archive",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook",
    b"PAR1": "Parquet",
}
_ASK = "Save it as UTF-8, or set the var encoding, such as cp1250 or cp1251."


@dataclass(frozen=True)
class PlainText:
    path: Path
    has_empty_lines: bool  # DuckDB skips them, which would shift the row numbers in messages


def as_utf8(path: Path, encoding: str | None, scratch: Path, notes: list[Note]) -> PlainText:
    """`encoding` is for files that are not valid UTF-8 and carry no mark of their own."""
    start = next(_chunks(path), b"")
    for magic, kind in _NOT_TEXT.items():
        if start.startswith(magic):
            raise UnreadableError(f"This is {kind}, not text. Save it as .csv or .xlsx, under that ending.")
    marked = _marked_encoding(start)
    copy = scratch / f"{len(list(scratch.iterdir()))}.csv"
    try:
        return _scan(path, marked or "utf-8", copy if marked or _is_gzip(path) else None)
    except UnicodeDecodeError as error:
        if marked or start.startswith(codecs.BOM_UTF8):
            raise UnreadableError(
                f"It is marked as Unicode but is damaged ({error.reason}). Export it again."
            ) from None
    if encoding is None:
        _check_western(path)
        notes.append(Note("warning", f"It is not UTF-8, and is read as Windows-1252. If accents look wrong: {_ASK}"))
    try:
        return _scan(path, encoding or "cp1252", copy)
    except UnicodeDecodeError:
        raise UnreadableError(f"It is neither UTF-8 nor {encoding or 'Windows-1252'}. {_ASK}") from None


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _BOMS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[:200:2].count(0), start[1:200:2].count(0)
    return None if abs(even - odd) < 5 else "utf-16-be" if even > odd else "utf-16-le"


def _check_western(path: Path) -> None:
    """Western text has an accent here and there. Runs of them are another script, or some UTF-8 mixed in."""
    for chunk in _chunks(path):
        if not chunk.isascii() and re.search(rb"[\x80-\xff]{4}|\x83|\xc3[\x80-\x9f\xa1-\xbf]", chunk):
            raise UnreadableError(f"It is not UTF-8 throughout, and does not look like Western European text. {_ASK}")


def _is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def _chunks(path: Path) -> Iterator[bytes]:
    allowed, size = max(GZIP_ALLOWANCE, MAX_GZIP_RATIO * path.stat().st_size), 0
    with gzip.open(path) if _is_gzip(path) else path.open("rb") as file:
        while chunk := file.read(MAX_LINE_BYTES // 4):
            if (size := size + len(chunk)) > allowed:
                raise UnreadableError(f"It unpacks to over {MAX_GZIP_RATIO} times its size, the limit. Unpack it.")
            yield chunk


def _scan(path: Path, encoding: str, copy: Path | None) -> PlainText:
    decoder = codecs.getincrementaldecoder(encoding)()
    line, tail, has_empty_lines = 0, "", False
    with copy.open("w", encoding="utf-8", newline="") if copy else io.StringIO() as out:
        for chunk in _chunks(path):
            text = decoder.decode(chunk)
            end = max(text.rfind("\n"), text.rfind("\r"))
            line = line + len(text) if end < 0 else len(text) - end
            if line >= MAX_LINE_BYTES:
                raise UnreadableError(
                    f"A line is longer than the limit of {MAX_LINE_BYTES:,} characters. Is it a table?"
                )
            if "\0" in text:
                raise UnreadableError("It holds zero bytes, so it is damaged or is not text. Export it again.")
            joined = (tail + text).rstrip("\r\n")
            has_empty_lines = has_empty_lines or "\n\n" in joined or ("\r" in joined and "\n\r" in joined)
            tail = text[len(text.rstrip("\r\n")) :][-4:]
            if copy:
                out.write(text)
        decoder.decode(b"", final=True)
    return PlainText(copy or path, has_empty_lines)
