"""What the accuracy benchmark's forecasters are given: one input folder, and the weekly rows built from it."""

import json
import shutil
import tempfile
from pathlib import Path

import duckdb
import pandas as pd
import yaml  # type: ignore[import-untyped]

from benchmarks.replay import ROOT
from sellthrough.inputs.attempts import Inputs
from sellthrough.inputs.headers import key, match_columns
from sellthrough.inputs.sheet import Reading
from sellthrough.inputs.sources import find_files, open_file
from sellthrough.settings.tables import PLANNED_PREFIX
from sellthrough.settings.variables import Settings

FOLDS, FOLD_WEEKS = 10, 5
MIN_TRAINING_WEEKS = 3
MOVED_DEPTH = 0.1
LOCATION = "location_id"

STOCK_ID = "concat_ws(' at ', sales.product_id, sales.location_id)"

# The mart has no attributes, so those of the sales come from the model behind it. Day 0 is 1970-01-05.
_ROWS = """
select
    products.stock_id as product_id, sales.week, sales.units_sold, sales.selling_price, sales.full_price, sales.depth,
    sales.opening_stock, products.product_group, {attributes}
from weekly_sales as sales
inner join stg_sellthrough__products as products on {key} = products.stock_id
inner join int_sellthrough__weekly_sales as extras
    on products.stock_id = extras.stock_id and (sales.week - date '1970-01-05') // 7 = extras.week_number
order by products.stock_id, sales.week
"""


def without_locations(input_dir: Path, flat: Path) -> Path:
    """`input_dir` if it has no locations. Else `flat`, with a copy in which each store's product is a product."""
    settings = _default_settings(input_dir)
    products = _read_located("products", settings)
    if products is None:
        return input_dir
    sales = _read_located("sales", settings)
    if sales is None:
        raise SystemExit(f"products has a {LOCATION}, so sales needs one too.")
    products["base_product"] = "product " + products["product_id"].astype(str)
    products["sold_at"] = "at " + products[LOCATION].astype(str)
    flat.mkdir(parents=True, exist_ok=True)
    for name, table in (("products", products), ("sales", sales)):
        table["product_id"] = table["product_id"].astype(str) + " @ " + table.pop(LOCATION).astype(str)
        table.to_parquet(flat / f"{name}.parquet", index=False)
    # The levers are left behind: they name the old ids, and do not bear on the forecasts.
    for path in find_files("events", settings):
        shutil.copyfile(path, flat / path.name)
    return flat


def read_rows(database: Path) -> pd.DataFrame:
    """A row per product and week with recorded sales, in that order. In a chain, each store's product is a product.

    The retailer's own columns are named `static_*` (of products), `planned_*` (of sales, and known in advance)
    and `past_*` (the rest of sales, which may give away their own week).
    """
    with duckdb.connect(database, read_only=True) as connection:
        static, weekly = (
            sorted(name for name in connection.table(table).columns if name.startswith("attr_"))
            for table in ("stg_sellthrough__products", "int_sellthrough__weekly_sales")
        )
        attributes = [f"products.{name} as static_{name}" for name in static] + [
            f"extras.{name} as {'planned' if name.startswith(PLANNED_PREFIX) else 'past'}_{name}" for name in weekly
        ]
        if connection.sql("select is_by_location from sellthrough__history_gate").fetchall()[0][0]:
            # The words keep ids that are numbers from being read as quantities.
            attributes += [
                "'product ' || sales.product_id as static_product",
                "'at ' || sales.location_id as static_store",
            ]
        rows = connection.sql(_ROWS.format(key=STOCK_ID, attributes=", ".join(attributes))).df()
    return with_folds(rows.drop(columns=["opening_stock"] if rows["opening_stock"].isna().all() else []))


def with_folds(rows: pd.DataFrame) -> pd.DataFrame:
    """Adds `fold`: 1 for the last five weeks, 2 for those before, and 0 for weeks that are only trained on."""
    fold = (rows["week"].max() - rows["week"]).dt.days // (7 * FOLD_WEEKS) + 1
    weeks_before = {number: rows.loc[fold > number, "week"].nunique() for number in range(1, FOLDS + 1)}
    return rows.assign(fold=fold.where(fold.map(weeks_before) >= MIN_TRAINING_WEEKS, 0))


def is_moved(rows: pd.DataFrame) -> pd.Series:
    """Whether depth is 10 points or more from the product's previous row."""
    return rows.groupby("product_id")["depth"].diff().abs().round(3) >= MOVED_DEPTH


def _default_settings(input_dir: Path) -> Settings:
    variables = yaml.safe_load((ROOT / "dbt_project.yml").read_text())["vars"]
    defaults = variables["sellthrough__settings"] | variables["sellthrough__rules"]
    command_line = {"is_full_refresh": False, "project_dir": str(ROOT), "command_line_vars": []}
    return Settings.from_json(json.dumps(defaults | command_line | {"input_dir": str(input_dir), "input_tables": {}}))


def _read_located(table: str, settings: Settings) -> pd.DataFrame | None:
    """A table's cells, with the product and the location under their standard headers. None if it has no location."""
    paths = [path for path in find_files(table, settings) if key(path.name.partition(".")[0]) == table]
    if not paths:
        return None
    with duckdb.connect() as connection, tempfile.TemporaryDirectory() as scratch:
        sheet = open_file(
            paths[0], Reading(connection, table, settings, Path(scratch), [], Inputs(connection, settings))
        )
        headers = [LOCATION if key(header) == key(LOCATION) else header for header in sheet.headers]
        if LOCATION not in headers:
            return None
        matched = match_columns(sheet.headers, table, settings, [])
        headers[next(at for at, column in matched.items() if column.name == "product_id")] = "product_id"
        cells = connection.sql(f"select columns('^c[0-9]+$') from ({sheet.query})").to_arrow_table()
    return cells.rename_columns(headers).to_pandas()
