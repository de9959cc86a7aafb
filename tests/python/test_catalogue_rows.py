"""Rows of a catalogue that cannot be used."""

import pandas as pd
import pytest
import xlsxwriter
from corner import IDS, STOCK
from files import cells, read_files
from shops import read


def catalogue(count, blank):
    return pd.DataFrame({"sku": range(count), "price": [None] * blank + [10] * (count - blank), "stock": 5})


@pytest.mark.parametrize(("count", "blank", "is_read"), [(2000, 8, True), (2000, 30, False), (10, 1, False)])
def test_a_few_are_left_out_and_many_are_one_error(tmp_path, count, blank, is_read):
    rows, errors, warnings = read_files(tmp_path, "products", {"products.csv": catalogue(count, blank)})
    (message,) = warnings if is_read else errors
    assert "The cell is empty" in message and (blank == 1 or f"{blank - 1} more rows" in message)
    assert not is_read or (len(rows) == count - blank and not errors)


def test_a_product_goes_with_all_its_locations_and_a_doubt_about_the_file_stops_it(tmp_path):
    stores = pd.concat([catalogue(100, 1).assign(store="a"), catalogue(100, 0).assign(store="b")])
    assert len(read_files(tmp_path, "products", {"products.csv": stores})[0]) == 198
    doubtful = catalogue(100, 0).assign(price=["1,234"] + ["10"] * 99)
    assert "ambiguous" in read_files(tmp_path, "products", {"products.csv": doubtful})[1][0]


def test_the_events_message_counts_them(corner):
    corner.write(products=pd.DataFrame({"sku": IDS, "price": [None] + [100] * 19, "stock": STOCK}))
    assert "p00" not in corner.plan("a", 2).index and "1 product is left out for faults" in corner.message


def test_many_problems_of_one_cause_are_one_message(corner):
    corner.catalogue(stock_units=[-1] * 8 + STOCK[8:])
    (message,) = (text for text in corner.table("input_problems").message if "Negative stock" in text)
    assert "p00" in message and 'The same goes for 7 more, such as "-1.0" in row 2,' in message


def test_subtotals_are_left_out_and_a_product_called_total_is_not(tmp_path):
    text = (
        "sku,name,category,price,stock\nTotal Care,Total Care,,4,5\nb,Paste Total,Teeth,3,5\n"
        "Teeth Total,,,7,10\n,Subtotal,,,10\nc,Soap,Skin,2,1\nGrand total,,,9,11\n"
    )
    rows, errors, _ = read_files(tmp_path, "products", {"products.csv": text})
    assert not errors and rows.product_id.tolist() == ["Total Care", "b", "c"]


@pytest.mark.parametrize(("results", "costs"), [([0, 0], None), ([4, 0], [[4], [0]])])
def test_a_formulas_placeholder_is_not_a_cost_of_nothing(tmp_path, results, costs):
    with xlsxwriter.Workbook(tmp_path / "products.xlsx") as book:
        tab = book.add_worksheet()
        for row, values in enumerate((["sku", "price", "stock", "cost"], ["a", 10, 5], ["b", 10, 5], ["Total"])):
            tab.write_row(row, 0, values)
        tab.write_formula("C4", "=SUM(C2:C3)")
        for row, result in enumerate(results, 1):
            tab.write_formula(row, 3, f"=B{row + 1}*0.4", None, result)
    rows, notes = read(tmp_path, "products")
    errors = notes.query("severity == 'error'")
    if costs:
        assert errors.empty and cells(rows, "unit_cost") == costs
    else:
        assert (
            cells(errors, "source_row", "problem_column")[0] == [2, "cost"] and "its result" in errors.message.iloc[0]
        )
