"""Time and memory of a chain's cold build, beside the large shop's of benchmarks/speed.py, in one run.

python -m benchmarks.chain_speed [--products 5000] [--stores 100] [--live 100000]
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.chain import Chain
from benchmarks.retailers import markdown_table
from benchmarks.speed import build, query, write_csv, write_events, write_retailer

WEEKS = 104


def write_chain(folder: Path, products: int, stores: int) -> None:
    chain = Chain(products, stores, WEEKS, seed=1)
    for name, table in (("products", chain.products), ("sales", chain.sales), ("locations", chain.locations)):
        write_csv(table(), folder / f"{name}.csv")
    write_events(folder, 0.3, WEEKS + 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--products", type=int, default=5000)
    parser.add_argument("--stores", type=int, default=100)
    parser.add_argument("--live", type=int, default=100_000, help="the products of the shop to compare with")
    given, runs = parser.parse_args(), {}
    for name, write in {
        "chain": partial(write_chain, products=given.products, stores=given.stores),
        "one shop": partial(write_retailer, live=given.live),
    }.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            # In a process of its own: a child starts with its parent's peak memory.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write, folder).result()
            runs[name] = build(folder, folds=10)
            runs[name]["million rows"] = query(folder, "select count(*) / 1e6 from raw_sellthrough__sales").iloc[0, 0]
    table = pd.DataFrame(runs).T.rename_axis("run")
    table["seconds a million rows"] = table["seconds"] / table["million rows"]
    print(markdown_table(table.round(3).round({"seconds": 0, "peak GB": 1})))


if __name__ == "__main__":
    main()
