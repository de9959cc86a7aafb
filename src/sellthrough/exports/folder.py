"""The folder of files to upload. It exists only while it matches the latest build."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sellthrough.common.errors import SellthroughError
from sellthrough.common.files import file_name, move

CURRENT, RETIRED, DRAFT = "exports", "exports_out_of_date", ".exports.part"
REPORT = "report.html"
_MARK = ".sellthrough"


def event_folder(event_id: str, suffix: str) -> str:
    """The latest run has no suffix. No id's safe spelling has a dot, so no two folders have one name."""
    return file_name(event_id) + (f".{suffix}" if suffix else "")


def retire_exports(output_dir: str) -> None:
    """Set the last build's files aside, so that they cannot pass for this one's if it fails."""
    folder = Path(output_dir).expanduser()
    if (folder / REPORT).exists():
        move(folder / REPORT, folder / "report_out_of_date.html")
    if (folder / CURRENT).exists():
        _check_ours(folder / CURRENT)
        _remove(folder / RETIRED)
        move(folder / CURRENT, folder / RETIRED)


@contextmanager
def new_exports(output_dir: str) -> Iterator[Path]:
    """Yields an empty folder, which becomes the current one in a single step."""
    folder = Path(output_dir).expanduser()
    shutil.rmtree(folder / DRAFT, ignore_errors=True)
    (folder / DRAFT).mkdir(parents=True)
    try:
        (folder / DRAFT / _MARK).write_text("Every build replaces this folder. Keep no files of your own in it.\n")
        yield folder / DRAFT
        retire_exports(output_dir)
        move(folder / DRAFT, folder / CURRENT)
    finally:
        shutil.rmtree(folder / DRAFT, ignore_errors=True)
    _remove(folder / RETIRED)


def _check_ours(folder: Path) -> None:
    if not (folder / _MARK).exists() and any(folder.iterdir()):
        raise SellthroughError(f"{folder} holds files that no build wrote. Move them, or set another output_dir.")


def _remove(folder: Path) -> None:
    if folder.exists():
        _check_ours(folder)
        # Renamed first, so that a kill cannot leave half a folder that no longer has its mark.
        rubbish = folder.with_name(f".{folder.name}.removed")
        shutil.rmtree(rubbish, ignore_errors=True)
        move(folder, rubbish)
        shutil.rmtree(rubbish)
