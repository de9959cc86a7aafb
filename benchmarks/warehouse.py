"""What pull and push add to a weekly build, and their memory. The Postgres server shares the machine.

python -m benchmarks.warehouse 100000   (live products, with three years of weeks)
"""

import json
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
from pyarrow import csv

from benchmarks.postgres import Team, running_server
from benchmarks.replay import dbt_command
from benchmarks.retailers import markdown_table
from benchmarks.speed import measure, write_retailer


def fill(team: Team, folder: Path) -> None:
    with team.connect() as connection, connection.cursor() as cursor:
        for name in ("products", "sales"):
            options = csv.ConvertOptions(column_types={"product_id": "string"})
            cursor.adbc_ingest(name, csv.open_csv(folder / f"{name}.csv", convert_options=options), mode="replace")
    team.run("alter table sales alter selling_price type numeric(10, 2)", "vacuum analyze")


def main(live: int) -> None:
    with tempfile.TemporaryDirectory() as scratch, running_server() as address, ProcessPoolExecutor(1) as apart:
        team, files, shop = Team(address, "postgres"), Path(scratch, "files"), Path(scratch, "shop")
        apart.submit(write_retailer, files, live).result()  # a child's peak memory starts from this process's
        shop.mkdir()
        (files / "events.csv").rename(shop / "events.csv")
        os.environ["SELLTHROUGH_WAREHOUSE"] = team.uri
        tables = {"warehouse_tables": {"products": "products", "sales": "sales"}, "warehouse_schema": "markdowns"}
        given = "--vars", json.dumps(tables | {"input_dir": str(shop), "ledger_dir": str(shop / "ledger")})
        program = str(Path(sys.executable).with_name("sellthrough"))
        found: dict[tuple[str, str], dict[str, float]] = {}
        for week, folder in (("first", files), ("next", files / "next")):
            apart.submit(fill, team, folder).result()
            steps = {
                "pull": [program, "pull", *given],
                "build": dbt_command(shop, "build"),
                "push": [program, "push", *given],
            }
            found |= {(week, step): measure(command, shop) for step, command in steps.items()}
        print(f"{team.query('select count(*) from sales').iloc[0, 0]:,} rows of sales")
    table = pd.DataFrame(found).T.rename_axis(["Week", "Step"])
    table["share of the build"] = table["seconds"] / table["seconds"].xs("build", level="Step")
    print(markdown_table(table.round(2)))


if __name__ == "__main__":
    main(int(sys.argv[1]))
