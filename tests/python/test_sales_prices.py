"""However a file gives the price, the price paid for a unit comes out, or the build stops and asks."""

import pandas as pd
import pytest
from files import read_sales, true_sales
from shops import event

TRUE = true_sales()
KEYS = TRUE[["sku", "date", "qty"]]
GROSS, NET = TRUE.full * TRUE.qty, TRUE.paid * TRUE.qty
OFF = (GROSS - NET).round(2)
LAYOUTS = {
    "revenue": {"revenue": NET},
    "net sales": {"Gross Sales": GROSS, "Discounts": -OFF, "Net Sales": NET},
    "money signs": {"Total": NET.map("${:.2f}".format)},
    "a total called price": {"Price": NET},
    "a total under our own name": {"selling_price": NET},
    "a price called amount": {"Amount": TRUE.paid},
    "list price beside the total": {"Unit price": TRUE.full, "Line total": NET},
    "price beside the order's total": {"Price": TRUE.paid, "Total": NET + 17},
    "gross and money": {"Gross sales": GROSS, "Discount": OFF},
    "gross and per cent": {"Gross sales": GROSS, "Discount %": 100 * TRUE.depth},
    "a total before the discount": {"Sales": GROSS, "Discount amount": OFF},
    "a total after it": {"Sales": NET, "Discount": TRUE.depth},
    "a line's per cent": {"Unit Price": TRUE.full, "Line Discount %": 100 * TRUE.depth},
    "a subtotal that is net": {"Price": TRUE.full, "Subtotal": NET},
    "a total with its tax": {"Price": TRUE.full, "Total": (NET * 1.08).round(2), "Tax": (NET * 0.08).round(2)},
    "a gross that has the tax": {"Sales Value": GROSS, "Discount": OFF, "Gross": NET * 1.2},
    "a fraction": {"Price": TRUE.full, "Discount": TRUE.depth},
    "per cent signs": {"Price": TRUE.full, "Discount": TRUE.depth.map("{:.0%}".format)},
    "money off the row": {"Price": TRUE.full, "Discount": OFF},
    "a price after it": {"Price": TRUE.paid, "Discount": 100 * TRUE.depth},
    "a discount alone": {"Discount (%)": 100 * TRUE.depth},
    "a flag": {"Price": TRUE.paid, "Discount": (TRUE.depth > 0).astype(int)},
    "a code": {"Price": TRUE.paid, "Discount": "SPRING"},
    "with a column of tax": {"Net Sales": (NET / 1.2).round(2), "Tax": (NET - NET / 1.2).round(2)},
    "tax on top": {"Total": (NET * 1.0825).round(2), "Tax": (NET * 0.0825).round(2)},
    "beside a rate of tax": {"Price": (TRUE.paid / 1.2).round(2), "VAT %": 20},
    "before tax": {"Net Sales": (NET / 1.19).round(2)},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_price_paid_is_found(tmp_path, layout):
    rows, errors, _ = read_sales(tmp_path, KEYS.assign(**LAYOUTS[layout]))
    assert not errors and rows.selling_price.tolist() == pytest.approx(TRUE.paid.tolist(), abs=0.011)


@pytest.mark.parametrize(
    ("columns", "words", "remedy"),
    [
        ({"Price": TRUE.full, "Discount": 100 * TRUE.depth}, "money or per cent", {"Discount": "discount_share"}),
        ({"Price": TRUE.full, "Discounts": TRUE.full - TRUE.paid}, "a unit or the row", {"Discounts": "unit_discount"}),
        ({"Price": TRUE.paid, "Discount": 7 * TRUE.depth}, "before or after", {"Discount": "ignore"}),
        ({"Price": TRUE.full, "Final Price": TRUE.paid}, "may hold them", {"Final Price": "selling_price"}),
        ({"Price": TRUE.full, "Taken": NET}, "may hold them", {"Taken": "revenue"}),
        ({"Price": TRUE.full, "Discount Applied": TRUE.depth}, "may hold them", {"Discount Applied": "discount"}),
        ({"Total": NET + 90, "Paid": TRUE.paid}, "far from", {"Total": "ignore", "Paid": "selling_price"}),
    ],
)
def test_what_cannot_be_settled_is_asked_once_and_the_answer_works(tmp_path, columns, words, remedy):
    sales = KEYS.assign(**columns)
    (error,) = read_sales(tmp_path, sales)[1]
    assert words in error and all(name in error for name in remedy.values())
    rows, errors, _ = read_sales(tmp_path, sales, column_names={"sales": remedy})
    assert not errors and rows.selling_price.tolist() == pytest.approx(TRUE.paid.tolist())


def test_a_value_at_cost_is_not_what_was_paid(tmp_path):
    rows, errors, _ = read_sales(tmp_path, KEYS.assign(Price=TRUE.full, Value=0.45 * GROSS))
    assert not errors and rows.selling_price.equals(TRUE.full)


@pytest.mark.parametrize(
    "columns",
    [
        {"Order Number": 1, "Order Status": "paid", "Item Name": "x", "Item Cost": 3},
        {"Order ID": 1, "status": "paid", "Line items": 2},
        {"Variant title": "S", "Quantity ordered": 9},
    ],
)
def test_a_shops_own_file_is_not_taken_for_a_platforms(tmp_path, columns):
    sales = KEYS.rename(columns={"qty": "Quantity"}).assign(**{"Sale Price": TRUE.paid}, **columns)
    assert read_sales(tmp_path, sales)[0].selling_price.equals(TRUE.paid)


def test_prices_in_cents_stop_the_build(tmp_path):
    assert "in cents" in read_sales(tmp_path, KEYS.assign(Price=100 * TRUE.paid))[1][0]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"selling_price": TRUE.full, "discount": TRUE.depth}, "not taken off"),
        ({"selling_price": (TRUE.paid / 1.2).round(2)}, "a tax of 20%"),
        ({"Price": 0.8 * TRUE.full}, "a tax of 25%"),
    ],
)
def test_a_price_that_may_be_meant_is_kept_with_a_warning(tmp_path, columns, words):
    rows, _, (warning,) = read_sales(tmp_path, KEYS.assign(**columns))
    assert words in warning and rows.selling_price.tolist() == pytest.approx(next(iter(columns.values())).tolist())


def test_a_discount_that_is_known_in_advance_stays_an_attribute(tmp_path):
    rows, *_ = read_sales(tmp_path, KEYS.assign(price=TRUE.full, discount=TRUE.depth), known_in_advance=["discount"])
    assert rows.selling_price.equals(TRUE.full) and rows.attr__discount.tolist() == TRUE.depth.tolist()


def test_sales_with_no_price_are_told_so(corner):
    corner.write(sales=TRUE.assign(sku="p01")[["sku", "date", "qty"]], events=pd.DataFrame([event()]))
    assert "have no price column" in corner.problems and "price variation" not in corner.problems
