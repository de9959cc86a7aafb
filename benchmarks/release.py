"""The demo's build and a replan, in this checkout and at an earlier commit, in one run.

python -m benchmarks.release [--commit 694abd3] [--live 100000]
"""

import argparse
import io
import subprocess
import tarfile
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from benchmarks.replay import ROOT, dbt_command
from benchmarks.retailers import markdown_table
from benchmarks.speed import measure, write_events, write_retailer


def seconds(project: Path, folder: Path, *arguments: str, **variables: object) -> float:
    """Of a dbt build with that checkout's models and library."""
    command = [
        str(project) if word == str(ROOT) else word for word in dbt_command(folder, "build", *arguments, **variables)
    ]
    return measure(command, folder, PYTHONPATH=str(project / "src"))["seconds"]


def run(project: Path, inputs: Path, scratch: Path) -> dict[str, float]:
    demo, shop = scratch / "demo", scratch / "shop"
    demo.mkdir(parents=True)
    shop.mkdir()
    found = {"the demo": seconds(project, demo, input_dir=None)}
    write_events(inputs, 0.3)
    found["cold build"] = seconds(project, shop, input_dir=str(inputs))
    write_events(inputs, 0.32)
    return found | {"replan": seconds(project, shop, "--select", "tag:replan", input_dir=str(inputs))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="694abd3")
    parser.add_argument("--live", type=int, default=100_000)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        archive = subprocess.run(["git", "archive", given.commit], cwd=ROOT, check=True, capture_output=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(scratch / "project", filter="data")
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_retailer, scratch / "inputs", given.live).result()
        projects = {given.commit: scratch / "project", "now": ROOT}
        table = pd.DataFrame({name: run(path, scratch / "inputs", scratch / name) for name, path in projects.items()})
    table["ratio"] = table["now"] / table[given.commit]
    print(markdown_table(table.round(0).assign(ratio=table["ratio"].round(2)).rename_axis("seconds")))


if __name__ == "__main__":
    main()
