"""prices.xlsx, filled in by a merchandiser and put back among the inputs."""

import openpyxl
import pandas as pd
import pytest
from corner import IDS
from shops import read


def plan(corner, week=2):
    corner.build("price_reviews", "prices")
    return corner.plan("a", week, None, None)


def review(corner, edits, name="prices.xlsx", then=None, tab="Prices", event_id="a"):
    """`edits` are by product, or style, and heading."""
    book = openpyxl.load_workbook(corner.folder / f"output/exports/{event_id}/prices.xlsx")
    headings = [cell.value for cell in book[tab][1]]
    for row in book[tab].iter_rows(min_row=2):
        for heading, value in edits.get(row[0].value, {}).items():
            row[headings.index(heading)].value = value
    if then:
        then(book)
    book.save(corner.folder / name)


@pytest.fixture
def shop(corner):
    corner.plan("a", 2, None, None)
    return corner


def test_decisions_are_followed_and_outlast_a_second_review(shop):
    review(
        shop, {"p01": {"Reject": "x"}, "p02": {"New price": 74.5}, "p03": {"New price": 100}, "p04": {"Reject": "no"}}
    )
    first = plan(shop)
    assert set(IDS) - set(first.index) == {"p01", "p03"} and first.price["p02"] == 74.5
    assert "The review rejects 1 price and sets 2" in shop.message
    review(shop, {"p05": {"New price": "69,90"}})
    second = plan(shop)
    assert set(IDS) - set(second.index) == {"p01", "p03"} and second.price[["p02", "p05"]].tolist() == [74.5, 69.9]
    assert ["p05", "100.00", "69.90"] in [row[:3] for row in shop.file("a/woocommerce.csv")]


SLIPS = [
    ({"New price": "7O"}, 'row 3, column New price, value "7O"'),
    ({"New price": 7.5}, "row 3, column New price.*under half of the planned 90"),
    ({"New price": 750}, "row 3, column New price.*below the full price"),
    ({"New price": 75, "Reject": "yes"}, "rejected and has a new price"),
    ({"Reject": "maybe"}, "row 3, column Reject"),
    ({"Price": 75}, "row 3, column Price.*use New price"),
    ({"Discount": 0.25}, "row 3, column Discount.*use New price"),
    ({"Until": "2024-03-01"}, "row 3, column Until.*a date and no decision"),
    ({"Reject": "yes", "Until": "2023-03-01"}, "row 3, column Until.*cannot end before"),
    ({"Reject": "yes", "Until": "soon"}, "row 3, column Until"),
    ({"Product": "p99", "Reject": "yes"}, "not in products"),
]


def test_a_slip_stops_the_build(shop):
    for edit, words in SLIPS:
        review(shop, {"p01": edit}, "checked (1).xlsx")
        with pytest.raises(RuntimeError, match=rf"checked \(1\).xlsx.*{words}"):
            plan(shop)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda book: book["Prices"].delete_rows(4), "Rows cannot be added or deleted"),
        (lambda book: book.remove(book["Changes"]), "0 rows in the tab Changes"),
        (lambda book: book.remove(book["Sellthrough"]), "lost its hidden tab"),
    ],
)
def test_a_decision_is_never_lost_with_a_part_of_the_workbook(shop, damage, words):
    review(shop, {"p01": {"Reject": "yes"}}, then=damage)
    with pytest.raises(RuntimeError, match=words):
        plan(shop)


@pytest.mark.parametrize(
    ("name", "content", "severity"),
    [
        ("checked.xlsx", b"", "warning"),
        ("checked.ods", b"PK", "warning"),
        ("prices.ods", b"PK", "warning"),
        ("checked.csv", "Product;Reject;New price;Planned price\np01;yes;;90\n".encode("utf-16"), "error"),
    ],
)
def test_a_review_in_a_form_that_cannot_be_read_is_named(tmp_path, name, content, severity):
    (tmp_path / name).write_bytes(content)
    for other in ("notes.csv", "products.xlsx", "prices.csv"):
        (tmp_path / other).write_text("Product,Reject\n")
    _, notes = read(tmp_path, "price_reviews")
    assert notes.severity.tolist() == [severity] and name in notes.message.iloc[0]


def test_a_workbook_of_an_older_plan_is_refused_until_its_event_is_past(shop):
    review(shop, {"p01": {"Reject": "yes"}})
    with pytest.raises(RuntimeError, match="reviews an older plan of a"):
        plan(shop, week=3)
    shop.sell(1)
    shop.plan("b", 3)
    assert "is not used. Remove it" in shop.problems


def test_a_review_moves_no_other_product_between_the_arms(corner):
    before = corner.plan("a", 2, None, None, holdout_share=0.3).arm
    for product in IDS[:3]:
        review(corner, {product: {"Reject": "yes"}})
        corner.build("price_reviews")
        after = corner.table("markdown_plan").set_index("product_id").arm
        assert after.equals(before[after.index]) and "other price" not in corner.message


def test_the_message_counts_the_prices_that_a_target_moves(corner):
    before = corner.plan("a", 2).price
    review(corner, {before.index[-1]: {"Reject": "yes"}})
    corner.build("price_reviews")
    after = corner.table("markdown_plan").set_index("product_id").price
    assert f" {(before[:-1].sub(after) != 0).sum()} other price" in corner.message


def test_a_slip_in_a_row_that_was_rejected_before_is_caught_too(shop):
    review(shop, {"p01": {"Reject": "yes"}})
    plan(shop)
    review(shop, {"p01": {"Reject": None, "New price": 7.5}})
    with pytest.raises(RuntimeError, match="may be mistyped"):
        plan(shop)


def test_a_review_of_a_published_run_warns_until_it_is_published_again(shop):
    shop.publish("a")
    review(shop, {"p05": {"Reject": "yes"}, "p06": {"New price": 77}})
    plan(shop)
    assert "was published without 2 of these decisions" in shop.problems
    shop.publish("a", replace=True)
    plan(shop)
    assert "was published without" not in shop.problems


def test_a_clash_with_a_lever_names_both(shop):
    review(shop, {"p01": {"New price": 75}})
    shop.write(overrides=pd.DataFrame({"product_id": ["p01"], "price": [80]}))
    with pytest.raises(RuntimeError, match=r"prices.xlsx, row 3.*Row 1 of overrides gives it a price too"):
        plan(shop)


def test_a_later_workbook_with_its_decisions_cleared_does_not_leave_the_earlier_in_force(shop):
    review(shop, {"p01": {"Reject": "yes"}})
    review(shop, {}, "later.xlsx")
    with pytest.raises(RuntimeError, match="both review a"):
        plan(shop)


def test_a_typed_full_price_warns_that_the_shops_own_markdown_stays(corner):
    corner.catalogue(current_price=[100] * 19 + [80])
    corner.plan("a", 2, None, None)
    review(corner, {"p18": {"New price": 100}, "p19": {"New price": 100}})
    plan(corner)
    assert corner.problems.count("the markdown that the shop has made stays") == 1
