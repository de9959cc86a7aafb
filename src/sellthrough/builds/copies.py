"""Parquet copies of the output tables, for BI tools: any connection to the warehouse would block dbt."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from sellthrough.common.files import replacing
from sellthrough.engine.relations import write_parquet

COPY_TYPES = {"path": "string"}


def write_copies(output_dir: str, **tables: Any) -> pd.DataFrame:
    paths = {name: Path(output_dir).expanduser() / f"{name}.parquet" for name in tables}
    with ExitStack() as together:  # none is replaced until all are written
        for name, relation in tables.items():
            write_parquet(relation, together.enter_context(replacing(paths[name])))
    return pd.DataFrame({"path": map(str, paths.values())})
