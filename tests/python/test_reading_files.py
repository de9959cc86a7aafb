"""Files as people save them give the same rows as the clean file, or a message that names the cause."""

import gzip
import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest
from shops import read

from sellthrough.inputs import delimited
from sellthrough.inputs.dates import read_date
from sellthrough.inputs.numbers import read_number

CLEAN = "product_id,week,units_sold,selling_price\n007,2024-01-08,1200,12.5\nCafé,2024-01-15,3,1299.99\n"
ROWS = [["007", pd.Timestamp("2024-01-08"), 1200, 12.5], ["Café", pd.Timestamp("2024-01-15"), 3, 1299.99]]
COLUMNS = ["product_id", "week", "units_sold", "selling_price"]
FORMS = {
    "clean": CLEAN.encode(),
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac lines": CLEAN.replace("\n", "\r").encode(),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "german": "SKU;Date;Qty;Price (€)\n007;08.01.2024;1.200;12,50 €\nCafé;15.01.2024;3;1.299,99 €\n".encode(),
    "american": ' Product ID ,Order Date,QTY,UnitPrice\n007,1/8/24 9:05 PM,"1,200",$12.50\n'
    'Café,1/15/24 1:00 AM,3,"$1,299.99"\n'.encode(),
    "zones": CLEAN.replace("-08", "-08T23:30:00-05:00").replace("-15", "-15 00:10:00 +0100").encode(),
    "excel dates": CLEAN.replace("2024-01-08", "45299").replace("2024-01-15", "45306.5").encode(),
    "report": ("Weekly sales\nsep=,\n\n" + CLEAN.replace("\nC", "\n\n,,,\nC") + "Total,,1203,\n\n").encode(),
    "totals": (CLEAN + "TOTAL,,1203,1312.49\n").encode(),
    "guarded id": CLEAN.replace("007", '"=""007"""').encode(),
}


def read_bytes(folder, content, name="sales.csv", **settings):
    (folder / name).write_bytes(content)
    return read(folder, name.partition(".")[0], **settings)


def errors(notes):
    return notes.query("severity == 'error'")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_rows(tmp_path, form):
    rows, notes = read_bytes(tmp_path, FORMS[form])
    assert errors(notes).empty and rows[COLUMNS].to_numpy().tolist() == ROWS


def test_a_clean_file_is_never_looped_over(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "sheet_of_rows", None)
    monkeypatch.setattr("sellthrough.inputs.convert.Careful", None)
    assert read_bytes(tmp_path, FORMS["bom and crlf"])[0].source_row.tolist() == [2, 3]


def test_typed_parquet_gives_the_clean_rows_and_its_index_is_no_feature(tmp_path):
    table = pd.DataFrame(ROWS, columns=COLUMNS, index=[5, 3]).astype({"selling_price": "float32"})
    table.to_parquet(tmp_path / "sales.parquet", index=True)
    rows, _ = read(tmp_path, "sales")
    assert rows[COLUMNS].to_numpy().tolist() == ROWS and not rows.filter(like="attr").columns.size


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    tab = book.create_sheet("Plan")
    for row in (
        ["Our events"],
        [],
        ["Event", "Start", "Stock value", "Stock depth"],
        [7, date(2027, 2, 1), 0.25, 0.125],
    ):
        tab.append(row)
    tab["A4"].number_format, tab["C4"].number_format = "000", "0%"
    book.save(tmp_path / "events.xlsx")
    row = read(tmp_path, "events")[0].iloc[0]
    assert (row.event_id, row.start_date, row.source_row) == ("007", pd.Timestamp("2027-02-01"), 4)
    assert (row.stock_value_target, row.stock_value_target_is_share, row.stock_depth_target) == (0.25, True, 0.125)
    tab["D4"] = "=C4/2"
    book.save(tmp_path / "events.xlsx")
    assert "formula in D4 has no result" in read(tmp_path, "events")[1].message.iloc[0]


@pytest.mark.parametrize(
    ("content", "var", "setting", "expected"),
    [
        ("sku,date,qty\nA,02/01/2024,1\nA,09/01/2024,1\n", "date_order", "mdy", ("week", pd.Timestamp("2024-02-01"))),
        ("sku,date,qty\nA,24-01-15,1\nA,24-01-22,1\n", "date_order", "ymd", ("week", pd.Timestamp("2024-01-15"))),
        ('sku,date,qty\nA,2024-01-01,"1,234"\n', "decimal_mark", ".", ("units_sold", 1234)),
        ("sku;date;qty\nA;2024-01-01;1.234\n", "decimal_mark", ",", ("units_sold", 1234)),
        ("sku,date,qty\nПлатье,2024-01-01,1\n", "encoding", "cp1251", ("product_id", "Платье")),
        (
            "sku,date,qty,units\nA,2024-01-01,1,2\n",
            "column_names",
            {"sales": {"units": "units_sold"}},
            ("units_sold", 2),
        ),
        ("Ware,date,qty\nA,2024-01-01,1\n", "column_names", {"sales": {"Ware": "product_id"}}, ("product_id", "A")),
    ],
)
def test_an_ambiguous_file_names_the_var_that_settles_it(tmp_path, content, var, setting, expected):
    assert var in errors(read_bytes(tmp_path, content.encode("cp1251"))[1]).message.iloc[0]
    rows, notes = read(tmp_path, "sales", **{var: setting})
    assert errors(notes).empty and rows[expected[0]][0] == expected[1]


def test_time_zone_moves_a_stamp_to_the_shops_day(tmp_path):
    rows, _ = read_bytes(tmp_path, b"sku,date,qty\nA,2024-01-08T02:00:00Z,1\n", time_zone="America/New_York")
    assert rows.week[0] == pd.Timestamp("2024-01-07")


@pytest.mark.parametrize(
    ("content", "row", "words"),
    [
        (CLEAN + "\nA,2024-01-15,3\nB,2024-01-15,3,1\n", 5, "3 cells"),
        (CLEAN + "A,2024-01-15,3,1,50\n", 4, "5 cells"),
        (CLEAN + '"A,2024-01-15,3,1\nB,2024-01-15,3,1\n', 4, "quotation mark"),
        (CLEAN + "\nA,2024-02-30,3,1\n", 5, "not a date"),
        (CLEAN + "A,2024-01-15,three,1\n", 4, "not a number"),
        (CLEAN + "A,2024-01-15,inf,1\n", 4, "not a number"),
        (CLEAN + "A,2024-01-15,1,$1\nA,2024-01-15,1,£1\n", 5, "mixes the currencies"),
    ],
)
def test_a_fault_is_an_error_at_its_row(tmp_path, content, row, words):
    found = errors(read_bytes(tmp_path, content.encode())[1]).iloc[0]
    assert found.source_row == row and words in found.message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"x" * 6_000_000, "line is longer"),
        (",".join(f"c{n}" for n in range(5000)).encode(), "5,000 columns"),
        (gzip.compress((b"a" * 999 + b"\n") * 150_000), "unpacks to over"),
        (gzip.compress(CLEAN.encode())[:-9], "cannot be read"),
        (b"", "It is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_past_a_limit_or_damaged_is_refused(tmp_path, content, words):
    assert words in errors(read_bytes(tmp_path, content)[1]).message.iloc[0]


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path):
    archive = zipfile.ZipFile(tmp_path / "sales.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/sharedStrings.xml", "w") as member:
        for _ in range(51):
            member.write(bytes(10 * 2**20))
    assert "limit is 500 MB" in read(tmp_path, "sales")[1].message.iloc[0]


def test_mistyped_names_of_files_and_settings_are_errors(tmp_path):
    (tmp_path / "exclusion.csv").write_text("product_id\nA\n")
    assert "exclusion.csv is not read" in read(tmp_path, "exclusions")[1].message.iloc[0]
    events = b"event_id,start_date,stock_value_target,stock_depth_target,holdout_shar\na,2027-01-01,5,35,0\n"
    found = " ".join(errors(read_bytes(tmp_path, events, "events.csv")[1]).message)
    assert "Did you mean holdout_share" in found and "such as 0.35 or 35%" in found


@pytest.mark.parametrize(
    ("text", "value"),
    [("1 234,5", 1234.5), ("1'234.50", 1234.5), ("(12.50)", -12.5), ("12-", -12), ("CHF 5.–", 5), ("12,5 %", 0.125),
     ("1,00,000", 1e5), ("-£3", -3), ("0,125", 0.125), ("2M", None), ("1.2.3", None), ("12 34", None)],
)  # fmt: skip
def test_numbers(text, value):
    assert set(read_number(text).readings.values()) == {value} - {None}


@pytest.mark.parametrize(
    "text",
    [
        "5 Feb 2024",
        "February 5th, 2024",
        "Mon, 05 Feb 2024 10:00:00 GMT",
        "05-Feb-24",
        "20240205",
        "2024/2/5",
        "2024-W06",
    ],
)
def test_dates(text):
    assert set(read_date(text, None).values()) == {date(2024, 2, 5)}
