"""Three months of order lines, to be cut into files and read again."""

import random

import pandas as pd
import pytest
from shops import read

from sellthrough.commands.check import check
from sellthrough.common.errors import SellthroughError

DAYS = pd.date_range("2027-01-01", "2027-03-31")
IDS = [f"p{number}" for number in range(12)]


def order_lines(seed=0):
    """Some are alike to the letter."""
    rng = random.Random(seed)
    lines = [
        (day + pd.Timedelta(minutes=rng.randrange(1440)), rng.choice(IDS), rng.choice([1, 1, 2]), rng.choice([10, 7.5]))
        for day in DAYS
        for _ in range(20)
    ]
    lines = pd.DataFrame(sorted(lines), columns=["time", "sku", "qty", "price"])
    return lines.assign(date=lines.time.dt.normalize())


STAMPED = order_lines()
LINES = STAMPED[["date", "sku", "qty", "price"]]
STAMPED = STAMPED.drop(columns="date").rename(columns={"time": "date"})
ORDERS = LINES.assign(order_id=LINES.index, status="completed")


def weekly(lines):
    mondays = lines.date - pd.to_timedelta(lines.date.dt.day_of_week, unit="D")
    return lines.assign(date=mondays).groupby(["date", "sku"], as_index=False).qty.sum()


def between(rows, first, last):
    return rows[(rows.date >= f"2027-{first}") & (rows.date < f"2027-{last}")]


def write(folder, **files):
    for name, rows in files.items():
        rows.to_csv(folder / f"{name}.csv", index=False)


def sold(folder, **variables):
    rows, notes = read(folder, "sales", **variables)
    assert not (notes.severity == "error").any(), notes.message.tolist()
    return sorted(zip(rows.week, rows.product_id, rows.units_sold, strict=True))


def as_given(rows):
    return sorted(zip(rows.date.dt.normalize(), rows.sku, rows.qty, strict=True))


def refusal(folder, variables="{}"):
    (folder / "products.csv").write_text("sku,price,stock\np0,10,5\n")
    (folder / "events.csv").write_text("event_id,start_date\na,2028-01-03\n")
    with pytest.raises(SellthroughError) as error:
        check(folder, variables)
    return str(error.value)
