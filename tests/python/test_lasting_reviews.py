"""A review by style, and how long its decisions last."""

from datetime import date

import openpyxl
import pandas as pd
import pytest
from corner import IDS, STOCK, monday
from test_review import review

EXIT_WEEK = 12


def workbook(corner):
    return openpyxl.load_workbook(corner.folder / "output/exports/clear/prices.xlsx")


def tab(corner, name):
    headings, *rows = workbook(corner)[name].values
    return pd.DataFrame(rows, columns=headings).set_index(headings[0])


def plan(corner, **terms):
    corner.reread("price_reviews")
    return corner.clear_by(EXIT_WEEK, corner.week, **terms)


def decide(corner, edits, where="Changes", **terms):
    review(corner, edits, tab=where, event_id="clear")
    return plan(corner, **terms)


def next_week(corner, prices, columns=None, **terms):
    corner.publish("clear")
    corner.sell(1, prices.price.to_dict(), units=22)
    sold = pd.DataFrame(corner.sales[2 * len(IDS) :]).groupby(0)[2].sum()
    corner.catalogue(stock_units=(STOCK - sold).tolist(), **columns or {})
    return plan(corner, **terms)


def test_the_workbook_opens_on_the_changes_by_style_and_a_decision_there_holds_for_all_sizes(corner):
    styles = [f"s{number // 2}" for number in range(20)]
    corner.catalogue(
        style_id=styles, product_name=[f"Coat {style} - {'SM'[at % 2]}" for at, style in enumerate(styles)]
    )
    before, shown = plan(corner), tab(corner, "Changes")
    assert workbook(corner).active.title == "Changes" and workbook(corner).sheetnames[:2] == ["Summary", "Prices"]
    money = ((100 - before.price) * before.stock_units).groupby(before.style_id).sum()
    assert shown["Money off stock"].tolist() == sorted(money, reverse=True) and set(shown.Sizes) == {2}
    assert shown.loc["s9", ["Name", "Change", "Current price"]].tolist() == ["Coat s9", "New cut", 100]
    after = decide(corner, {"s9": {"Reject": "yes"}, "s8": {"New price": 85}})
    assert not {"p18", "p19"} & set(after.index) and after.price[["p16", "p17"]].tolist() == [85, 85]
    again = tab(corner, "Changes")
    assert again.loc["s9", ["Reject", "Review"]].tolist() == ["yes", "Rejected until 2024-02-11"]
    assert decide(corner, {}).price.equals(after.price)
    with pytest.raises(RuntimeError, match=r"prices.xlsx, tab Changes, row \d+, column New price.*mistyped"):
        decide(corner, {"s7": {"New price": 6}})


@pytest.mark.parametrize("terms", [{}, {"is_permanent": False}])
def test_decisions_last_to_their_dates_with_or_without_the_workbook(corner, terms):
    corner.give(accept_alerts="all")
    plan(corner, **terms)
    until = date.fromisoformat(monday(3))
    edits = {"p19": {"Reject": "yes"}, "p18": {"New price": 89}, "p17": {"Reject": "yes", "Until": until}}
    prices, seen = decide(corner, edits, **terms), {}
    for week in range(3, 7):
        prices = next_week(corner, prices, **terms)
        seen[week] = prices.price.reindex(["p17", "p18", "p19"]).fillna(100).tolist()
        if week == 3:
            assert "already published" in corner.problems and "Earlier reviews still hold 3 products" in corner.message
            assert tab(corner, "Prices").Review["p18"] == "Price typed, until 2024-02-11"
            assert corner.table("season_summary").eval("units + leftover_units").max() == pytest.approx(
                sum(STOCK), abs=1
            )
            (corner.folder / "prices.xlsx").unlink()
            assert plan(corner, **terms).price.equals(prices.price)
    assert seen[3] == [100, 89, 100] and seen[4][0] < 100 and seen[4][1:] == seen[5][1:] == [89, 100]
    assert seen[6][1] < 89 and seen[6][2] < 100


def test_a_no_or_a_lever_ends_an_earlier_decision(corner):
    plan(corner)
    next_week(corner, decide(corner, {product: {"Reject": "yes"} for product in IDS[-3:]}))
    corner.write(overrides=pd.DataFrame({"product_id": ["p18"], "price": [75]}))
    prices = decide(corner, {"p19": {"Reject": "no"}})
    assert prices.price["p18"] == 75 and "p19" in prices.index and "p17" not in prices.index
    assert tab(corner, "Changes").Reject["p19"] == "no"
    assert "Earlier reviews still hold 1 product." in (next_week(corner, prices), corner.message)[1]


@pytest.mark.parametrize(
    "change", [{"sale_price": [None] * 19 + [60]}, {"full_price": [100] * 19 + [110]}, {"unit_cost": [30] * 19 + [95]}]
)
def test_an_earlier_typed_price_is_set_aside_for_good_once_the_product_has_changed(corner, change):
    corner.give(accept_alerts="all")
    plan(corner, is_permanent=False)
    prices = decide(corner, {"p19": {"New price": 89}}, is_permanent=False)
    for _ in range(2):
        prices = next_week(corner, prices, change, is_permanent=False)
        assert "p19" not in prices.index and "typed price of 1 product is set aside" in corner.message


def test_a_workbook_of_release_0_2_is_read_and_is_only_noted_once_it_is_published(corner):
    def as_of_0_2(book):
        book.remove(book["Changes"])
        book["Sellthrough"].delete_cols(4, 2)
        book["Prices"].delete_cols([cell.value for cell in book["Prices"][1]].index("Until") + 1, 9)

    plan(corner)
    review(corner, {"p19": {"Reject": "yes"}}, then=as_of_0_2, event_id="clear")
    prices = plan(corner)
    assert "p19" not in prices.index and "p19" not in next_week(corner, prices).index
    assert "already published" in corner.problems


def test_a_published_run_keeps_its_decisions_when_it_is_planned_and_reviewed_again(corner):
    plan(corner)
    decide(corner, {"p19": {"Reject": "yes"}, "p18": {"New price": 89}})
    corner.publish("clear")
    corner.catalogue(stock_units=[99, *STOCK[1:]])
    assert plan(corner).price.reindex(["p18", "p19"]).fillna(100).tolist() == [89, 100]
    prices = decide(corner, {"p17": {"Reject": "yes"}, "p19": {"Reject": None}})
    assert prices.price["p18"] == 89 and "p17" not in prices.index and "p19" in prices.index


def test_a_decision_that_missed_its_run_is_named(corner):
    prices = plan(corner)
    corner.publish("clear")
    review(corner, {"p19": {"Reject": "yes"}}, event_id="clear")
    corner.sell(1, prices.price.to_dict())
    corner.catalogue(stock_units=[units - 10 for units in STOCK])
    plan(corner)
    assert "published without 1 of its decisions, such as that on p19" in corner.problems


def test_a_typed_price_goes_on_outranking_an_inclusion(corner):
    corner.write(inclusions=pd.DataFrame({"event_id": "clear", "product_id": ["p18"], "depth": [0.5]}))
    plan(corner)
    assert next_week(corner, decide(corner, {"p18": {"New price": 89}})).price["p18"] == 89


def test_a_styles_decision_outlasts_the_size_that_it_was_typed_on(corner):
    corner.give(accept_alerts="all")
    styles = {"style_id": [f"s{number // 2}" for number in range(20)]}
    corner.catalogue(**styles)
    plan(corner)
    prices = decide(corner, {"p19": {"Reject": "yes"}, "p17": {"New price": 89}}, "Prices")
    next_week(corner, prices, styles)
    corner.write(products=pd.read_parquet(corner.folder / "products.parquet").drop([17, 19]))
    prices, shown = plan(corner), tab(corner, "Changes")
    assert prices.price["p16"] == 89 and "p18" not in prices.index
    assert shown.Price["s8"] == 89 and shown.loc["s9", ["Stock", "Review"]].tolist() == [
        450,
        "Rejected until 2024-02-11",
    ]


def test_a_published_rise_and_end_of_a_markdown_stand_without_their_workbook(corner):
    next_week(corner, plan(corner))
    decide(corner, {"p18": {"New price": 95}, "p19": {"New price": 100}}, "Prices")
    corner.publish("clear")
    (corner.folder / "prices.xlsx").unlink()
    prices = plan(corner)
    assert prices.price["p18"] == 95 and "p19" not in prices.index and "already published" in corner.publish("clear")
    with pytest.raises(RuntimeError, match=r"tab Changes.*column Reject.*decision on p18"):
        decide(corner, {"p18": {"Reject": "no"}})
    (corner.folder / "prices.xlsx").unlink()
    corner.write(overrides=pd.DataFrame({"product_id": ["p18"], "price": [75]}))
    assert plan(corner).price["p18"] == 75
