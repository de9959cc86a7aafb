"""What a row of sales spans, and which rows count."""

import pandas as pd
import pytest
from corner import monday
from files import MONDAYS, PRICES, cells, read_sales, true_sales
from shops import event

TRUE = true_sales()[["sku", "date", "qty"]]
UNDATED, WEEK = TRUE.drop(columns="date"), TRUE.date.dt.isocalendar().week
SUNDAY = TRUE.date + pd.Timedelta(days=6)
WIDE = TRUE.pivot(index="sku", columns="date", values="qty")


def is_true(rows):
    return sorted(cells(rows, "product_id", "week", "units_sold")) == sorted(cells(TRUE, "sku", "date", "qty"))


@pytest.mark.parametrize(
    ("columns", "settings"),
    [
        ({"Week ending": SUNDAY}, {}),
        ({"WEEK_END_DATE": SUNDAY}, {}),
        ({"W/E": SUNDAY.dt.strftime("%d/%m/%Y")}, {}),
        ({"Week ending": SUNDAY}, {"column_names": {"sales": {"Week ending": "week"}}}),
        ({"Date": SUNDAY}, {"column_names": {"sales": {"Date": "week_ending"}}}),
        ({"Week": WEEK, "Week ending": SUNDAY}, {}),
        ({"Week": 202650 + WEEK // 4, "Week ending": SUNDAY}, {}),
        ({"Date": TRUE.date, "Week ending": SUNDAY, "Month": 1}, {}),
        ({"week": 202700 + WEEK}, {}),
        ({"week": "2027-" + WEEK.astype(str)}, {}),
        ({"Period": "KW " + WEEK.astype(str) + "/2027"}, {}),
        ({"Year": 2027, "Month": 1, "Week": WEEK}, {}),
        ({"Year": 2027, "Month": TRUE.date.dt.month, "Day": TRUE.date.dt.day}, {}),
        ({"Period start": TRUE.date, "Period end": SUNDAY}, {}),
        ({"Fiscal week": 202648 + WEEK - 3}, {"fiscal_year_start": {"2026": "2026-02-23"}}),
    ],
)
def test_a_week_is_dated_by_its_first_day(tmp_path, columns, settings):
    rows, errors, _ = read_sales(tmp_path, UNDATED.assign(**columns), **settings)
    assert not errors and is_true(rows)


@pytest.mark.parametrize("header", ["%Y-%m-%d", "w/c %d %b %Y", "%G-W%V", "Week %V %G"])
def test_a_column_per_week_gives_a_row_per_week(tmp_path, header):
    wide = WIDE.rename(columns=lambda day: day.strftime(header)).assign(Total=WIDE.sum(axis=1))
    wide.loc["Grand Total"] = wide.sum()
    rows, errors, _ = read_sales(tmp_path, wide.reset_index().assign(Name="x"))
    assert not errors and is_true(rows)


def test_in_a_column_per_week_an_empty_cell_is_no_row_and_a_fault_has_its_row(tmp_path):
    text = "sku,W/E 2027-01-24,W/E 2027-01-31\nlamp,,3\nrug,2,{}\n"
    assert cells(read_sales(tmp_path, text.format(""))[0], "week", "source_row") == [[MONDAYS[1], 2], [MONDAYS[0], 3]]
    assert "not a number" in read_sales(tmp_path, text.format("two"))[1][0]
    assert "repeats a product" in read_sales(tmp_path, text.format("1\nrug,160,80"))[1][0]


def spaced(header, dates):
    return pd.DataFrame([(sku, day, 4) for day in dates for sku in PRICES], columns=["sku", header, "qty"])


@pytest.mark.parametrize(
    ("sales", "words"),
    [
        (spaced("date", pd.date_range("2027-02-01", periods=2, freq="MS")), "monthly"),
        (spaced("date", pd.date_range("2026-09-30", periods=5, freq="ME")), "monthly"),
        (spaced("date", [*pd.date_range("2026-09-15", periods=5, freq="30D"), "2027-01-20 00:00"]), "monthly"),
        (spaced("Month", ["2026-11", "2026-12"]), "monthly"),
        (spaced("date", ["Nov 2026", "Dec 2026"]), "monthly"),
        ("sku,Nov-26,Dec-26\nlamp,1,2\n", "monthly"),
        (spaced("period", [202611, 202612, 202701]), "months or week numbers"),
        (spaced("week", pd.date_range("2026-09-07", periods=5, freq="28D")), "28 days apart"),
        (spaced("week", [3, 4]), "no year"),
        ("sku,Jan 18,Jan 25\nlamp,1,2\n", "no year"),
        ("sku,2027-01-18,2027-01-25\nlamp,59.80,29.9\n", "look like money"),
        (spaced("Period start", ["2027-01-04"]).assign(**{"Period end": "2027-03-28"}), "more than a week"),
        (spaced("Fiscal week", [202703]), "fiscal_year_start"),
        (spaced("Week ending", ["2027-01-17", "2027-01-24", "2027-01-27"]), "another weekday"),
        (spaced("week", [202752, 202753, 202753]), "not a date"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_any_other_span_is_one_error(tmp_path, sales, words):
    (error,) = read_sales(tmp_path, sales)[1]
    assert words in error


@pytest.mark.parametrize(
    "void",
    [
        {"Order Status": ["Cancelled", "Failed", "wc-pending"]},
        {"status": ["canceled", "EXPIRED", "test"]},
        {"Order Status": ["Completed"] * 3, "Payment Status": ["voided", "Declined", "failed"]},
        {"Bestellstatus": ["Storniert", "Fehlgeschlagen", "Abgebrochen"]},
        {"Status": ["Payment error", "Sale cancelled", "Invoice voided"]},
        {"Voided": ["Y", "TRUE", "yes"]},
        {"Cancelled at": ["2027-02-01 10:00"] * 3},
        {"Order": [1, 2, 3], "Test": ["true", "1", "yes"]},
    ],
    ids=str,
)
def test_orders_that_came_to_nothing_are_no_sales(tmp_path, void):
    real = TRUE.assign(**{name: "Completed" if "tatus" in name else "" for name in void})
    rows, errors, (warning,) = read_sales(tmp_path, pd.concat([real, TRUE[:3].assign(**void)]))
    assert not errors and is_true(rows) and warning.startswith("Rows like this one (3 in all)")


def test_a_status_on_an_orders_first_line_is_the_whole_orders_and_a_return_is_taken_off(tmp_path):
    text = (
        "Order No,Date,Status,Transaction Type,SKU,Qty\n1,2027-01-18,Cancelled,Sale,lamp,5\n1,2027-01-18,,Sale,rug,50\n"
        "2,2027-01-19,Paid,Sale,lamp,3\n3,2027-01-19,Paid,Return,lamp,1\n4,2027-01-19,Paid,Void,lamp,7\n"
    )
    assert read_sales(tmp_path, text)[0].units_sold.tolist() == [3, -1]


def test_a_pivots_title_row_is_not_its_header(tmp_path):
    text = "Sum of Qty,Week,\nRow Labels,2027-01-18,2027-01-25\nlamp,1,2\n"
    assert cells(read_sales(tmp_path, text)[0], "week", "units_sold") == [[MONDAYS[0], 1], [MONDAYS[1], 2]]
    ending = "Sum of Qty,Week ending,\nRow Labels,2027-01-24,2027-01-31\nlamp,1,2\n"
    assert read_sales(tmp_path, ending)[0].week.tolist() == list(MONDAYS[:2])
    assert "look like money" in read_sales(tmp_path, text.replace("Qty", "Net Sales"))[1][0]


def test_refunds_count_and_a_status_that_is_not_known_is_named(tmp_path):
    rows, _, (warning,) = read_sales(tmp_path, TRUE.assign(status=["Refunded", "Partially cancelled", "X"] * 8))
    assert is_true(rows) and "Rows like this one (8 in all) have the status x," in warning


@pytest.mark.parametrize(
    "row",
    [
        "lamp,Total,21,a",
        "lamp Total,,21,",
        ",2027-01-18 Subtotal,9,",
        "lamp,2027-01-18,1,Total",
        "Subtotal,9",
        ",Lamps,,",
    ],
)
def test_a_subtotal_among_the_rows_is_left_out(tmp_path, row):
    lines = TRUE.assign(store="a").to_csv(index=False).splitlines()
    rows, errors, (warning,) = read_sales(tmp_path, "\n".join([*lines[:5], row, *lines[5:9], row, *lines[9:]]))
    assert not errors and is_true(rows) and "2 rows of totals" in warning


def test_an_empty_column_of_skus_gives_way_to_the_ids(tmp_path):
    assert is_true(read_sales(tmp_path, TRUE.assign(ID=TRUE.sku, sku=""))[0])


def test_a_build_in_which_every_event_is_past_warns(corner):
    corner.write(events=pd.DataFrame([event("a", monday(1)), event("b", monday(2))]))
    assert "Every event is past" not in corner.problems
    corner.write(events=pd.DataFrame([event("a", monday(1))]))
    assert "Every event is past, so nothing is planned: the sales run to 2024-01-14" in corner.problems
