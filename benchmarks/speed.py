"""Time and memory of the whole build against the baseline, in one run.

make bench SIZE=4400 AGAINST=ba83e61   (live products, of which 100000 is the paper's scale; a commit to time too)
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.release import build_command, check_out
from benchmarks.replay import ROOT, dbt_command, dbt_environment
from benchmarks.retailers import markdown_table
from sellthrough.demo.simulator import Retailer

WEEKS = 156
WHOLE_BASELINE_UP_TO = 20_000  # live products; above this one fold is timed, and scaled


def write_csv(table: pd.DataFrame, path: Path) -> None:
    typed = pa.Table.from_pandas(table, preserve_index=False)
    dates = [field.with_type(pa.date32()) if pa.types.is_timestamp(field.type) else field for field in typed.schema]
    csv.write_csv(typed.cast(pa.schema(dates)), path, csv.WriteOptions(quoting_style="none"))


def write_retailer(folder: Path, live: int) -> None:
    """The shop's files now, and in `next` as they are a week later."""
    retailer = Retailer(live=live, weeks=WEEKS, seed=1)
    (folder / "next").mkdir(parents=True, exist_ok=True)
    for place in (folder, folder / "next"):
        for name, table in (("products", retailer.products()), ("sales", retailer.sales())):
            write_csv(table, place / f"{name}.csv")
        retailer.trade()
    write_events(folder, 0.3)


def write_events(folder: Path, depth: float, week: int = WEEKS + 1) -> None:
    start = Retailer.date_of(week)
    rows = [
        "event_id,start_date,stock_value_target,stock_depth_target",
        f"wide,{start},20%,{depth}",
        f"deep,{start},10%,0.4",
    ]
    (folder / "events.csv").write_text("\n".join(rows) + "\n")


def measure(command: list[str], folder: Path) -> dict[str, Any]:
    started = time.perf_counter()
    with (folder / "printed").open("w") as printed:
        process = subprocess.Popen(command, env=dbt_environment(folder), stdout=printed, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError((folder / "printed").read_text()[-4000:])
    return {
        "seconds": time.perf_counter() - started,
        "peak GB": usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20),
    }


def build(folder: Path, folds: int, *arguments: str) -> dict[str, Any]:
    """One dbt build. Prints its slowest models."""
    found = measure(dbt_command(folder, "build", *arguments), folder)
    results = json.loads((folder / "target" / "run_results.json").read_text())["results"]
    times = pd.Series({result["unique_id"].split(".")[2]: result["execution_time"] for result in results})
    print(
        f"dbt build {' '.join(arguments)}: {found['seconds']:.0f} s\n{times.nlargest(18).round(1).to_string()}\n",
        flush=True,
    )
    print(*(line for line in (folder / "printed").read_text().splitlines() if " took " in line), sep="\n")
    wape = f"select sum(abs(units_sold - forecast_units)) / sum(units_sold) from fold_forecasts where fold <= {folds}"
    return found | {"wape": query(folder, wape).iloc[0, 0]}


def query(folder: Path, sql: str) -> pd.DataFrame:
    with duckdb.connect(folder / "shop.duckdb", read_only=True) as connection:
        return connection.sql(sql).df()


def run(folder: Path, live: int, with_baseline: bool, against: str | None) -> None:
    # In a process of its own: a child starts with its parent's peak memory.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(write_retailer, folder, live).result()
    is_small, runs, earlier = live <= WHOLE_BASELINE_UP_TO, {}, {}
    folds = 10 if is_small else 1
    release = check_out(against, folder / against) if against else None

    def both(name: str, *arguments: str) -> None:
        """One straight after the other, as a machine's speed wanders."""
        runs[name] = build(folder, folds, *arguments)
        if release:
            own = release / "shop"
            earlier[name] = measure(build_command(release, own, *arguments, input_dir=str(folder)), own)

    if with_baseline:
        found = measure([sys.executable, "-m", "benchmarks.baseline", str(folder), str(folds)], folder)
        name = "baseline" if is_small else "baseline (one fit timed, then scaled)"
        runs[name] = found | json.loads((folder / "printed").read_text().splitlines()[-1])
    both("cold build")
    size = query(
        folder,
        "select (select count(*) from stg_sellthrough__sales), count(*) from stg_sellthrough__products "
        "where stock_units > 0",
    )
    write_events(folder, 0.32)
    both("replan", "--select", "tag:replan")
    (folder / "events.csv").write_text(f"event_id,start_date\nclearance,{Retailer.date_of(WEEKS + 1)}\n")
    both("replan: recovery with no targets", "--select", "tag:replan")
    if not is_small:
        subprocess.run([sys.executable, "-m", "benchmarks.report_speed", str(folder)], check=True)
    write_events(folder, 0.32)
    for path in (folder / "next").iterdir():
        path.replace(folder / path.name)
    both("one more week")
    if is_small:
        warm = query(folder, "from markdown_plan")
        build(folder, folds, "--full-refresh")
        paired = warm.merge(query(folder, "from markdown_plan"), on=["event_id", "product_id"], how="outer")
        print(
            f"Prices that agree with a cold build of that week: {(paired['price_x'] == paired['price_y']).mean():.2%}"
        )
    if release and is_small:
        for found, project, own in ((runs, ROOT, folder / "demo"), (earlier, release, release / "demo")):
            found["the demo"] = measure(build_command(project, own, input_dir=None), own)
    table = pd.DataFrame(runs).T.rename_axis("run")
    if with_baseline:
        table["of the baseline's time"] = table["seconds"] / table["seconds"].iloc[0]
    if release:
        table[f"of {against}'s time"] = table["seconds"] / pd.DataFrame(earlier).T["seconds"]
    print(
        "\n{:,} rows of sales, {:,} live products. WAPE is over the last {} of the folds.\n".format(
            *size.iloc[0], folds
        )
    )
    print(markdown_table(table.round(3).round({"seconds": 1, "peak GB": 1})))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("live", type=int)
    parser.add_argument("--keep", type=Path, help="work in this new folder, and leave it")
    parser.add_argument("--no-baseline", action="store_true")
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's builds too")
    parser.add_argument("--busy", action="store_true", help="keep one core busy with other work throughout")
    given = parser.parse_args()
    with ExitStack() as stack:
        if given.busy:
            stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
        folder = given.keep or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        run(folder, given.live, not given.no_baseline, given.against)


if __name__ == "__main__":
    main()
