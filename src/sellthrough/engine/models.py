"""What every Python model needs around its one call of the library."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from sellthrough.common.errors import SellthroughError, disk_full, is_disk_full
from sellthrough.common.frames import Schema
from sellthrough.engine.dbt_log import reporting_progress
from sellthrough.engine.relations import to_engine

Model = Callable[[Any, Any], Any]


def returns(schema: Schema) -> Callable[[Model], Model]:
    """The model may return a pandas frame, which gets these columns, or a relation of its engine.

    Under `dbt build --empty` it is not run at all, so it reads and writes no file.
    """

    def decorate(model: Model) -> Model:
        def run(dbt: Any, session: Any) -> Any:
            try:
                with reporting_progress():
                    result = pd.DataFrame() if _is_dry_run() else model(dbt, session)
            except SellthroughError as error:
                raise _WithoutTraceback(str(error)) from None
            except Exception as error:
                if not is_disk_full(error):
                    raise
                raise _WithoutTraceback(disk_full(error)) from None
            return to_engine(session, result, schema) if isinstance(result, pd.DataFrame) else result

        return run

    return decorate


def _is_dry_run() -> bool:
    from dbt.flags import get_flags

    return bool(getattr(get_flags(), "EMPTY", False))


class _WithoutTraceback(SellthroughError):
    """dbt-duckdb prints whatever traceback an error has. A fault of the user's needs only its sentence."""

    __module__, __qualname__ = "builtins", "Sellthrough"

    @property  # type: ignore[override]
    def __traceback__(self) -> None:
        return None

    @__traceback__.setter
    def __traceback__(self, _: object) -> None:
        """Context managers put it back as they exit."""
