"""Show the library's progress messages in dbt's log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import get_ident

from dbt_common.events.base_types import EventLevel
from dbt_common.events.functions import fire_event
from dbt_common.events.types import Note


class _ToDbt(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        with suppress(LookupError):  # on Databricks the model runs away from dbt
            fire_event(Note(msg=f"  {record.getMessage()}"), level=EventLevel.INFO)


@contextmanager
def reporting_progress() -> Iterator[None]:
    """Only this thread's messages are passed on, since dbt runs other models beside it."""
    logger, handler, thread = logging.getLogger("sellthrough"), _ToDbt(), get_ident()
    handler.addFilter(lambda record: record.thread == thread)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
