"""Find the build that a command is about."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sellthrough.builds.handover import has_handover
from sellthrough.builds.warehouse import Warehouse, open_handover, open_warehouse
from sellthrough.commands.project_vars import project_vars


@contextmanager
def open_last_build(db: Path | None, schema: str, output_dir: Path | None) -> Iterator[Warehouse]:
    """With neither path it is the usual DuckDB file's, unless another target has since written to its output_dir."""
    path = db or Path(os.environ.get("SELLTHROUGH_DB", "sellthrough.duckdb"))
    if not db and not output_dir:
        usual = _usual_output_dir(path, schema)
        output_dir = usual if has_handover(usual) else None
    with open_handover(output_dir) if output_dir else open_warehouse(path, schema) as warehouse:
        yield warehouse


def _usual_output_dir(path: Path, schema: str) -> Path:
    if not path.is_file():
        return Path(str(project_vars()["output_dir"]))
    with open_warehouse(path, schema) as warehouse:
        return Path(warehouse.settings().output_dir)
