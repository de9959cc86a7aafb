"""Write a file so that a reader sees the old one or the new one, and never a part."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4
from zlib import crc32


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` if all goes well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for left_by_a_kill in path.parent.glob(f".{path.name}.*.part"):
        _remove(left_by_a_kill)
    draft = path.with_name(f".{path.name}.{uuid4().hex}.part")
    try:
        yield draft
        if path.is_dir() or draft.is_dir():  # Spark writes folders, and those cannot be swapped in one step
            _remove(path)
        draft.replace(path)
    finally:
        _remove(draft)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def file_name(text: str) -> str:
    """A name that is safe on any system, and differs for different texts even where case does not count."""
    if re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,79}", text):
        return text
    readable = re.sub(r"\W", "_", text)[:40]
    return f"{readable}~{crc32(text.encode()):08x}"
