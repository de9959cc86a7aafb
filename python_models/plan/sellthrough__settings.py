"""The first step of every build: check the vars, and mark earlier exports as no longer current."""

from typing import Any

import pandas as pd

from sellthrough.exports.folder import retire_exports
from sellthrough.frames import read_settings, to_engine, to_pandas
from sellthrough.settings import with_full_paths


def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("stg_sellthrough__vars")
    retire_exports(read_settings(given).output_dir)
    return to_engine(session, pd.DataFrame({"settings": map(with_full_paths, to_pandas(given)["settings"])}))
