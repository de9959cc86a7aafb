"""Report how long a step took."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def timed(step: str, event_id: str) -> Iterator[None]:
    started = time.perf_counter()
    yield
    logging.getLogger(__name__).info("%s took %.2f s for %s", step, time.perf_counter() - started, event_id)
