"""The first step of every build: check the vars, and mark earlier exports as no longer current."""

from typing import Any

from sellthrough.exports.folder import retire_exports
from sellthrough.frames import read_settings


def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("stg_sellthrough__vars")
    retire_exports(read_settings(given).output_dir)
    return given
