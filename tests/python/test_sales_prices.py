"""However a file gives the price, the price paid for a unit comes out, or the build stops and asks."""

import pytest
from files import read_sales, true_sales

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
    "a fraction": {"Price": TRUE.full, "Discount": TRUE.depth},
    "per cent signs": {"Price": TRUE.full, "Discount": TRUE.depth.map("{:.0%}".format)},
    "money off the row": {"Price": TRUE.full, "Discount": OFF},
    "a price after it": {"Price": TRUE.paid, "Discount": 100 * TRUE.depth},
    "a discount alone": {"Discount (%)": 100 * TRUE.depth},
    "a flag": {"Price": TRUE.paid, "Discount": (TRUE.depth > 0).astype(int)},
    "a code": {"Price": TRUE.paid, "Discount": "SPRING"},
    "with a column of tax": {"Net Sales": (NET / 1.2).round(2), "Tax": (NET - NET / 1.2).round(2)},
    "tax on top": {"Total": (NET * 1.0825).round(2), "Tax": (NET * 0.0825).round(2)},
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
        ({"Total": NET + 90, "Paid": TRUE.paid}, "far from", {"Total": "ignore", "Paid": "selling_price"}),
    ],
)
def test_what_cannot_be_settled_is_asked_once_and_the_answer_works(tmp_path, columns, words, remedy):
    sales = KEYS.assign(**columns)
    (error,) = read_sales(tmp_path, sales)[1]
    assert words in error and all(name in error for name in remedy.values())
    rows, errors, _ = read_sales(tmp_path, sales, column_names={"sales": remedy})
    assert not errors and rows.selling_price.tolist() == pytest.approx(TRUE.paid.tolist())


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
    corner.write(sales=TRUE.assign(sku="p01")[["sku", "date", "qty"]])
    assert "have no price column" in corner.problems and "price variation" not in corner.problems
