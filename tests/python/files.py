"""Small input folders, read without a build."""

import re

import pandas as pd
from shops import read

PRICES = {"lamp": 40.0, "rug": 80.0, "vase": 29.9, "mat": 55.0}
CATALOGUE = pd.DataFrame({"sku": list(PRICES), "price": PRICES.values(), "stock": 100})
MONDAYS = pd.date_range("2027-01-18", periods=6, freq="7D")


def true_sales():
    """Six weeks of four products. In the last two, the lamp is 30% off and the rug 20%."""
    rows = pd.DataFrame([(sku, day) for day in MONDAYS for sku in PRICES], columns=["sku", "date"])
    depth = rows.sku.map({"lamp": 0.3, "rug": 0.2}).fillna(0) * (rows.date >= MONDAYS[4])
    rows = rows.assign(qty=1 + rows.index % 5, full=rows.sku.map(PRICES), depth=depth)
    return rows.assign(paid=(rows.full * (1 - depth)).round(2))


def read_files(folder, table, files, **settings):
    """The rows, and the messages of the errors and of the warnings."""
    for name, content in files.items():
        (folder / name).write_text(content if isinstance(content, str) else content.to_csv(index=False))
    rows, notes = read(folder, table, **settings)
    return rows, *(notes[notes.severity == kind].message.tolist() for kind in ("error", "warning"))


def read_sales(folder, sales, **settings):
    return read_files(folder, "sales", {"products.csv": CATALOGUE, "sales.csv": sales}, **settings)


def cells(rows, *columns):
    return rows[list(columns)].astype(object).where(rows[list(columns)].notna(), None).to_numpy().tolist()


def settings_in(message):
    return re.findall(r"^  If .*?: (\{.*)$", message, re.MULTILINE)
