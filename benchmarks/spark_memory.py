"""The driver's peak memory on Spark, for one catalogue with a short history and with one ten times as long.

python -m benchmarks.spark_memory [--live 8000] [--weeks 60]
"""

import argparse
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

from benchmarks.cluster import java_processes, start_build
from benchmarks.replay import write_inputs
from benchmarks.retailers import inputs_of, markdown_table
from sellthrough.demo.simulator import Retailer


def measure(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    peaks = {"driver's Python, GB": 0.0, "driver's JVM, GB": 0.0, "one executor, GB": 0.0}
    log: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        write_inputs(Path(scratch), tables)
        started = time.perf_counter()
        with start_build(Path(scratch), "build", folds=2) as build:
            reader = threading.Thread(target=lambda: log.extend(build.stdout or []))
            reader.start()
            while build.poll() is None:
                with suppress(psutil.Error):  # a process has just ended
                    executors = [[jvm, *jvm.children(True)] for jvm in java_processes(build, "ExecutorBackend")]
                    groups = ([[psutil.Process(build.pid)]], [java_processes(build, "SparkSubmit")], executors)
                    for name, group in zip(peaks, groups, strict=True):
                        sizes = [sum(process.memory_info().rss for process in tree) / 2**30 for tree in group]
                        peaks[name] = max([peaks[name], *sizes])
                time.sleep(0.2)
            reader.join()
    if build.returncode:
        raise RuntimeError("".join(log)[-6000:])
    return {"seconds": round(time.perf_counter() - started), **{name: f"{peak:.1f}" for name, peak in peaks.items()}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--live", type=int, default=8000)
    parser.add_argument("--weeks", type=int, default=60)
    given = parser.parse_args()
    retailer = Retailer(live=given.live, weeks=10 * given.weeks)
    tables, runs = inputs_of(retailer), {}
    for weeks in (given.weeks, 10 * given.weeks):
        sales = tables["sales"][tables["sales"]["week"] >= pd.Timestamp(retailer.date_of(retailer.week - weeks))]
        runs[f"{weeks} weeks, {len(sales):,} rows"] = measure(tables | {"sales": sales})
    print(f"{len(tables['products']):,} products\n\n{markdown_table(pd.DataFrame(runs).T.rename_axis('history'))}")


if __name__ == "__main__":
    main()
