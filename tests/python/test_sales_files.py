"""An input in several files: which are read, and how their faults and gaps are told."""

import gzip

import pandas as pd
import pytest
from sales_lines import IDS, LINES, as_given, between, order_lines, refusal, sold, write
from shops import read


@pytest.mark.parametrize(
    "names",
    [
        ("sales_2027-01.csv", "sales_2027-02.csv", "sales_2027-03.csv"),
        ("sales.csv", "sales (1).csv", "sales (2).csv"),
        ("Sales Jan 2027.csv", "2027.02 sales.csv", "sales.2027.w09.csv"),
        ("sales/a.csv", "sales/2027/b.csv", "sales_3.csv"),
    ],
)
def test_an_export_a_month_is_read_as_one_file(tmp_path, names):
    for name, (_, month) in zip(names, LINES.groupby(LINES.date.dt.month), strict=True):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        month.to_csv(tmp_path / name, index=False)
    write(tmp_path, sales_forecast_2027=LINES, sales_old=LINES.assign(qty=9))
    assert sold(tmp_path) == as_given(LINES)
    assert [warning[:35] for warning in read(tmp_path, "sales")[1].message] == ["sales_forecast_2027.csv is not read"]


def test_a_month_that_is_left_out_and_a_column_that_a_file_lacks_are_warned_of(tmp_path):
    write(
        tmp_path,
        sales_1=between(LINES, "01-01", "02-01"),
        sales_3=between(LINES, "03-01", "04-01").drop(columns="price"),
    )
    warnings = " ".join(read(tmp_path, "sales")[1].message)
    assert "sales_1.csv ends with 2027-01-31, and sales_3.csv starts on 2027-03-01" in warnings
    assert "sales_3.csv has no selling_price" in warnings


def test_a_month_that_one_store_lacks_or_that_a_backdated_refund_spans_is_warned_of(tmp_path):
    january, march = between(LINES, "01-01", "02-01"), between(LINES, "03-01", "04-01")
    write(tmp_path, sales_1=january, sales_3=pd.concat([LINES[500:501].assign(sku="other", qty=-1), march]))
    (warning,) = read(tmp_path, "sales")[1].message
    assert "sales_1.csv ends with 2027-01-31, and sales_3.csv starts on 2027-03-01. No file" in warning
    write(tmp_path, sales_1=january.assign(store="a"), sales_3=march.assign(store="a"))
    write(tmp_path, sales_4=order_lines(1)[LINES.columns].assign(store="b"))
    (warning,) = read(tmp_path, "sales")[1].message
    assert "starts on 2027-03-01, at the location a." in warning


@pytest.mark.parametrize("period", ["%m", "%W"])
def test_a_stall_a_quiet_store_and_a_refund_from_long_ago_leave_no_gap(tmp_path, period):
    stall = order_lines(1)[LINES.columns].query("date.dt.day_of_year % 14 == 0")
    quiet = LINES.sample(18, random_state=1)
    rows = pd.concat([LINES.assign(store="shop"), stall.assign(store="stall"), quiet.assign(store="quiet")])
    files = {f"sales_{name}": sales for name, sales in rows.groupby(rows.date.dt.strftime(period))}
    refund = rows[:1].assign(date=pd.Timestamp("2026-12-12"), sku="other", qty=-1)
    write(tmp_path, **files | {"sales_02": pd.concat([refund, files["sales_02"]])})
    assert read(tmp_path, "sales")[1].empty


def test_the_var_names_other_files_or_one_alone(tmp_path):
    write(tmp_path, sales=LINES[:100], sales_2026=LINES.assign(qty=9), till_a=LINES[:900], till_b=LINES[900:])
    assert sold(tmp_path, input_files={"sales": "sales.csv"}) == as_given(LINES[:100])
    assert sold(tmp_path, input_files={"sales": "till_*"}) == as_given(LINES)
    assert "is called none_*" in refusal(tmp_path, "{input_files: {sales: 'none_*'}}")


def test_the_files_may_differ_in_format_and_headers(tmp_path):
    between(LINES, "01-01", "02-05").to_parquet(tmp_path / "sales_1.parquet")
    between(LINES, "02-01", "03-01").rename(columns={"qty": "Units"}).to_excel(tmp_path / "sales_2.xlsx", index=False)
    march = between(LINES, "02-20", "04-01").iloc[:, ::-1].to_csv(sep=";", decimal=",", index=False)
    (tmp_path / "sales_3.csv.gz").write_bytes(gzip.compress(march.encode()))
    assert sold(tmp_path) == as_given(LINES)


def test_a_file_with_a_title_joins_those_with_none(tmp_path):
    write(tmp_path, sales_1=LINES[:700], sales_3=LINES[1200:])
    (tmp_path / "sales_2.csv").write_text("Sales report\n\n" + LINES[600:1200].to_csv(index=False))
    assert sold(tmp_path) == as_given(LINES)


def test_one_files_dates_show_the_order_of_anothers(tmp_path):
    rows = between(LINES, "01-01", "02-06")
    written = rows.assign(date=rows.date.dt.strftime("%d/%m/%Y"))
    write(tmp_path, sales_1=written[rows.date.dt.month == 1], sales_2=written[rows.date.dt.month == 2])
    assert sold(tmp_path) == as_given(rows)


def test_files_of_one_name_are_told_apart_by_their_folders(tmp_path):
    for year, rows in (("2026", LINES[:600]), ("2027", LINES[600:601].assign(qty="many"))):
        (tmp_path / "sales" / year).mkdir(parents=True)
        write(tmp_path / "sales" / year, jan=rows)
    assert "Error: 2027/jan.csv, row 2, column qty" in refusal(tmp_path)


def test_a_fault_is_told_by_its_own_file_and_row(tmp_path):
    write(
        tmp_path,
        sales_1=LINES[:600],
        sales_2=LINES[600:].assign(qty=lambda rows: rows.qty.astype(object).mask(rows.index == 603, "many")),
    )
    assert 'Error: sales_2.csv, row 5, column qty, value "many"' in refusal(tmp_path)
    write(tmp_path, sales_2=LINES[600:].drop(columns="qty"))
    assert "Error: sales_2.csv: The column units_sold is missing" in refusal(tmp_path)


def test_the_build_names_the_file_too(corner):
    sales = pd.read_parquet(corner.folder / "sales.parquet")
    write(corner.folder, sales_2=sales[:3].assign(week="2024-01-15", units_sold=[1, -1, 1]))
    corner.outdate("raw_sellthrough__sales")
    problem = corner.table("input_problems").query("column == 'units_sold'").iloc[0]
    assert problem.row == 3 and problem.message.startswith("sales_2.csv, row 3, column units_sold")


def test_a_catalogue_may_come_in_parts_but_an_old_one_is_no_part(tmp_path):
    products = pd.DataFrame({"sku": IDS, "price": 10, "stock": 5})
    write(tmp_path, products_1=products[:7], products_2=products[5:])
    assert read(tmp_path, "products")[0].product_id.tolist() == IDS
    write(tmp_path, products_2=products[5:].assign(sale_price=5))
    assert "products_1.csv lacks this column" in read(tmp_path, "products")[1].message.iloc[0]
    write(tmp_path, products=products[:2])
    assert read(tmp_path, "products")[0].product_id.tolist() == IDS[:2]
