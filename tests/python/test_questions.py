"""A column that could change the price, the units or the rows stops the build with a question. Others ask nothing."""

import numpy as np
import pandas as pd
import pytest
import yaml
from files import CATALOGUE, PRICES, cells, read_files, settings_in

from sellthrough.commands.project_vars import with_answers


def order_lines():
    """Thirty orders of two lines. From the twentieth on, the lamp is 30% off."""
    skus = list(PRICES)
    rows = pd.DataFrame({"order": np.arange(60) // 2 + 100, "sku": [skus[(at + at // 4) % 4] for at in range(60)]})
    rows["date"] = pd.Timestamp("2027-01-18") + pd.to_timedelta((rows.order - 100) // 2 * 2, "D")
    price = rows.sku.map(PRICES).mask((rows.sku == "lamp") & (rows.order >= 120), 28)
    return rows.assign(qty=1 + rows.index % 3, price=price)


LINES = order_lines()
PLAIN = LINES.drop(columns="order")
IS_FIRST, IS_SOME = LINES.index % 2 == 0, LINES.index % 5 == 0
IS_MAT = LINES.sku == "mat"
VOID = LINES.order % 7 == 0
TOTAL = (LINES.qty * LINES.price).groupby(LINES.order).transform("sum")
ORDER_OFF = (0.1 * TOTAL).round(3).where(LINES.order % 3 == 0, 0)
TEN_OFF = LINES.assign(price=LINES.price * np.where(LINES.order % 3 == 0, 0.9, 1))


def plus(rows, column, kind, **changes):
    """The sales, and some more rows of another kind."""
    return pd.concat([PLAIN.assign(**{column: "Verkauf"}), rows.assign(**{column: kind}, **changes)])


SALES = {
    "deliveries at a cost": (plus(PLAIN[:8], "Vorgang", "Zugang", price=PLAIN.price * 0.45, qty=10), LINES),
    "transfers with no price": (plus(PLAIN[:8], "Vorgang", "Umlagerung", price=None), LINES),
    "deliveries at the shelf price": (plus(PLAIN[:4], "Entry type", "Zugang", qty=48), LINES),
    "write-offs": (plus(PLAIN[:8], "Vorgang", "Bruch", qty=-1, price=0), LINES),
    "refunds with a negative price": (
        plus(PLAIN[:6], "Beleg", "G", price=-PLAIN.price),
        pd.concat([LINES, LINES[:6].assign(qty=-LINES.qty)]),
    ),
    "credit notes": (plus(PLAIN[:6], "Doc", "Credit note"), pd.concat([LINES, LINES[:6].assign(qty=-LINES.qty)])),
    "another currency": (
        PLAIN.assign(ccy=np.where(IS_SOME, "USD", "EUR"), price=PLAIN.price * np.where(IS_SOME, 1.1, 1)),
        LINES[~IS_SOME],
    ),
    "priced children": (
        pd.concat(
            [
                PLAIN.assign(line=PLAIN.index + 1),
                PLAIN[::2].assign(line=PLAIN.index[::2] + 500, of=PLAIN.index[::2] + 1),
            ]
        ),
        LINES,
    ),
    "a pack's size and price": (
        PLAIN.assign(per=np.where(IS_SOME, 6, 1), price=PLAIN.price * np.where(IS_SOME, 6, 1)),
        LINES.assign(qty=LINES.qty * np.where(IS_SOME, 6, 1)),
    ),
    "a unit of measure": (
        PLAIN.assign(unit=np.where(IS_SOME, "Dozen", "Each"), price=PLAIN.price * np.where(IS_SOME, 12, 1)),
        LINES.assign(qty=LINES.qty * np.where(IS_SOME, 12, 1)),
    ),
    "the pieces beside a total": (
        PLAIN.drop(columns="price").assign(pieces=PLAIN.qty * 4, amount=PLAIN.price * PLAIN.qty * 4),
        LINES.assign(qty=LINES.qty * 4),
    ),
    "another id": (PLAIN.assign(product_id=LINES.index % 9), LINES),
    "a date and a status on the first line": (
        LINES.assign(status=np.where(VOID, "cancelled", "paid")).pipe(
            lambda rows: rows.assign(**{name: rows[name].where(IS_FIRST) for name in ("order", "date", "status")})
        ),
        LINES[~VOID],
    ),
    "a status alone on the first line": (
        PLAIN.assign(
            beleg=LINES.order.where(IS_FIRST), status=pd.Series(np.where(VOID, "cancelled", "paid")).where(IS_FIRST)
        ),
        LINES[~VOID],
    ),
    "an order's discount on its first line": (LINES.assign(discount=ORDER_OFF * IS_FIRST), TEN_OFF),
    "a product that sells by the box": (
        PLAIN.assign(unit=np.where(IS_MAT, "Box of 6", "Each"), price=PLAIN.price * np.where(IS_MAT, 6, 1)),
        LINES.assign(qty=LINES.qty * np.where(IS_MAT, 6, 1)),
    ),
    "the pieces beside a piece's price": (
        PLAIN.assign(menge=PLAIN.qty * np.where(IS_SOME, 6, 1)),
        LINES.assign(qty=LINES.qty * np.where(IS_SOME, 6, 1)),
    ),
    "an order's voucher in another language": (LINES.assign(Gutschein=ORDER_OFF * IS_FIRST), TEN_OFF),
    "a date and a discount on the first line": (
        LINES.assign(discount=ORDER_OFF).pipe(
            lambda rows: rows.assign(**{name: rows[name].where(IS_FIRST) for name in ("order", "date", "discount")})
        ),
        TEN_OFF,
    ),
    "an order's coupon": (LINES.assign(coupon_value=ORDER_OFF * IS_FIRST), TEN_OFF),
    "an order's currency": (
        PLAIN.assign(
            ccy=pd.Series(np.where(VOID, "SEK", "EUR")).where(IS_FIRST), price=PLAIN.price * np.where(VOID, 11, 1)
        ),
        LINES[~VOID],
    ),
    "boxes at a discount": (
        PLAIN.assign(unit=np.where(IS_SOME, "Box of 12", "Each"), price=PLAIN.price * np.where(IS_SOME, 12 * 0.8, 1)),
        LINES.assign(qty=LINES.qty * np.where(IS_SOME, 12, 1), price=LINES.price * np.where(IS_SOME, 0.8, 1)),
    ),
    "per cent off an order": (LINES.assign(**{"Discount %": 10 * (ORDER_OFF > 0) * IS_FIRST}), TEN_OFF),
    "a flat coupon on every line": (
        LINES.assign(coupon=7 * (ORDER_OFF > 0)),
        LINES.assign(price=LINES.price * (1 - 7 * (ORDER_OFF > 0) / TOTAL)),
    ),
    "a sale at home and signs for currencies": (
        PLAIN.assign(money=np.where(IS_SOME, "$", "£"), price=PLAIN.price * np.where(IS_SOME, 1.02, 0.7)),
        LINES.assign(price=0.7 * LINES.price)[~IS_SOME],
    ),
    "no currency at home": (
        PLAIN.assign(ccy=np.where(IS_SOME, "gbp", None), price=PLAIN.price * np.where(IS_SOME, 0.85, 1)),
        LINES[~IS_SOME],
    ),
    "a pack of packs": (
        PLAIN.assign(unit=np.where(IS_SOME, "2 x 6", "Each"), price=PLAIN.price * np.where(IS_SOME, 12, 1)),
        LINES.assign(qty=LINES.qty * np.where(IS_SOME, 12, 1)),
    ),
    "fewer shipped than ordered": (PLAIN.assign(shipped=PLAIN.qty * ~IS_SOME), LINES.assign(qty=LINES.qty * ~IS_SOME)),
    "an order's discount on every line": (LINES.assign(**{"discount amount": ORDER_OFF}), TEN_OFF),
}


def answered(folder, table, files, choice=0, **settings):
    """The rows after one answer to each question."""
    _, errors, _ = read_files(folder, table, files, **settings)
    assert len(errors) == 1 and "\n  row " in errors[0]
    while errors:
        settings = with_answers(settings, [settings_in(errors[0])[choice]])
        before, (rows, errors, _) = errors, read_files(folder, table, files, **settings)
        assert errors != before
    return rows


def as_sold(rows):
    return sorted(
        cells(rows.assign(price=rows.price.round(2), date=rows.date.astype(str)), "sku", "date", "qty", "price")
    )


def as_read(rows):
    names = {"product_id": "sku", "week": "date", "units_sold": "qty", "selling_price": "price"}
    return as_sold(rows[list(names)].rename(columns=names))


@pytest.mark.parametrize("name", SALES)
def test_the_first_answer_to_a_question_on_sales_gives_the_true_sales(tmp_path, name):
    written, true = SALES[name]
    assert as_read(answered(tmp_path, "sales", {"products.csv": CATALOGUE, "sales.csv": written})) == as_sold(true)


def test_a_second_quantity_is_of_refunds_or_of_units_that_were_never_sold(tmp_path):
    files = {"products.csv": CATALOGUE, "sales.csv": PLAIN.assign(qty_refunded=PLAIN.qty * IS_SOME)}
    rows = answered(tmp_path, "sales", files)
    assert (rows.units_sold.sum(), rows.returned_units.sum()) == (120, 24)
    assert answered(tmp_path, "sales", files, choice=1).units_sold.sum() == 96


def test_a_list_of_movements_keeps_its_negative_rows_as_the_sales(tmp_path):
    moves = pd.concat([PLAIN.assign(move="out", qty=-PLAIN.qty), PLAIN.assign(move="in")])
    rows = answered(tmp_path, "sales", {"products.csv": CATALOGUE, "sales.csv": moves}, choice=1)
    assert as_read(rows) == as_sold(LINES)


@pytest.mark.parametrize(
    "settings", [{"input_answers": {"sales": {"as_is": ["Vorgang"]}}}, {"ask_about_columns": False}]
)
def test_a_file_can_be_read_as_it_stands(tmp_path, settings):
    files = {"products.csv": CATALOGUE, "sales.csv": SALES["deliveries at a cost"][0]}
    rows, errors, warnings = read_files(tmp_path, "sales", files, **settings)
    assert len(rows) == 68 and not errors
    assert any("Zugang" in warning for warning in warnings) == ("ask_about_columns" in settings)


def test_an_outlets_low_prices_only_warn(tmp_path):
    sales = plus(PLAIN[:20], "channel", "outlet", price=PLAIN.price * 0.6)
    rows, errors, warnings = read_files(tmp_path, "sales", {"products.csv": CATALOGUE, "sales.csv": sales})
    assert len(rows) == 80 and not errors and any("as outlet, and have a far lower" in words for words in warnings)


def test_the_day_of_cancelling_on_an_orders_first_line_is_of_all_its_lines(tmp_path):
    sales = LINES.assign(cancelled_at=LINES.date.where(VOID & IS_FIRST))
    assert as_read(read_files(tmp_path, "sales", {"products.csv": CATALOGUE, "sales.csv": sales})[0]) == as_sold(
        LINES[~VOID]
    )


def test_rows_of_a_platforms_export_are_not_chosen_by_a_field_of_the_first_line_alone(tmp_path):
    orders = "Name,Created at,Source,Lineitem sku,Lineitem quantity,Lineitem price\n"
    orders += "#1,2027-01-18,web,lamp,2,40\n#1,,,rug,1,80\n#2,2027-01-19,pos,lamp,5,40\n#2,,,rug,7,80\n"
    files, answers = {"products.csv": CATALOGUE, "orders.csv": orders}, {"keep_rows": {"Source": ["web"]}}
    assert "fill_down" in read_files(tmp_path, "sales", files, input_answers={"sales": answers})[1][0]
    answers["fill_down"] = ["Source"]
    assert read_files(tmp_path, "sales", files, input_answers={"sales": answers})[0].units_sold.tolist() == [2, 1]


def test_one_stock_is_never_given_to_several_stores(tmp_path):
    stores = CATALOGUE.drop(columns="stock").merge(pd.DataFrame({"store": ["a", "b"]}), how="cross")
    files = {"products.csv": stores, "levels.csv": CATALOGUE[["sku", "stock"]]}
    assert (
        "the same stock"
        in read_files(tmp_path, "products", files, input_answers={"products": {"join": "levels.csv"}})[1][0]
    )


def test_the_usual_columns_of_sales_ask_nothing(tmp_path):
    rng, is_coupon = np.random.default_rng(0), LINES.index % 7 == 0
    sales = LINES.assign(
        price=LINES.price * np.where(is_coupon, 0.8, 1),
        coupon=np.where(is_coupon, "SPRING", None),
        promotion=(LINES.price == 28).astype(int),
        brand=LINES.sku.str[0],
        channel=rng.choice(["web", "app", "till"], 60),
        customer=rng.choice(["new", "returning"], 60),
        payment=rng.choice(["credit card", "store credit"], 60),
        currency="EUR",
        line=LINES.index % 2 + 1,
        status=np.where(VOID, "refunded", "paid"),
        shipped=LINES.qty,
        weight=LINES.qty * 250,
        cost=LINES.price * 0.4,
        discount=LINES.price * LINES.qty * 0.2 * is_coupon,
    )
    returns = sales[:9].assign(qty=-1, price=None, channel="return")
    _, errors, warnings = read_files(
        tmp_path, "sales", {"products.csv": CATALOGUE, "sales.csv": pd.concat([sales, returns])}
    )
    assert not [message for message in errors + warnings if "Which is it" in message]


FULL = CATALOGUE.price
CUT = pd.Series([20.0, 60.0, 29.9, 55.0])
IS_CUT = CUT < FULL
PRODUCTS = {
    "a higher price": CATALOGUE.assign(price=CUT, statt=FULL.where(IS_CUT).fillna(0)).rename(
        columns={"statt": "statt price"}
    ),
    "a lower price in another language": CATALOGUE.assign(Aktionspreis=CUT.where(IS_CUT)),
    "a lower price": CATALOGUE.assign(promoPrice=CUT.where(IS_CUT)),
    "per cent off": CATALOGUE.assign(Rabatt=[50, 25, 0, 0]),
    "a fraction off": CATALOGUE.assign(discount=[0.5, 0.25, None, None]),
    "both kinds of discount": CATALOGUE.assign(discount=[50, 20, 0, 0], mode=["PERCENT", "AMOUNT", None, None]),
    "a switch": CATALOGUE.assign(sale_price=[20, 60, 10, 0], onSale=["Yes", "Yes", "No", "No"]),
    "a switch in words": CATALOGUE.assign(sale_price=[20, 60, 10, 0], sale_status=["Active"] * 2 + ["Paused"] * 2),
    "a lower price with its tax": CATALOGUE.assign(**{"Offer price incl. VAT": CUT.where(IS_CUT)}),
    "a discount that the price shows": CATALOGUE.assign(price=CUT, old_price=FULL, discount=[50, 25, 0, 0]),
    "a row for each currency": pd.concat(
        [
            CATALOGUE.assign(list=kind, sale_price=CUT * rate, price=FULL * rate)
            for kind, rate in (("EUR", 1), ("SEK", 11))
        ]
    ),
}


@pytest.mark.parametrize("name", PRODUCTS)
def test_an_answer_to_a_question_on_products_gives_the_full_price_and_todays(tmp_path, name):
    rows = answered(tmp_path, "products", {"products.csv": PRODUCTS[name]}, choice=int("currency" in name))
    today = rows[["full_price", "current_price", "sale_price"]].replace(0, np.nan).min(axis=1)
    assert rows.full_price.tolist() == FULL.tolist() and today.tolist() == CUT.tolist()


def test_a_stale_cell_or_a_fourth_word_hides_no_question(tmp_path):
    products = pd.DataFrame({"sku": range(40), "price": 20 + np.arange(40), "stock": 5})
    before = (products.price * 1.5).where(products.sku < 10).mask(products.sku == 0, 5)
    rows = answered(tmp_path, "products", {"products.csv": products.assign(old_price=before)})
    assert (rows.current_price < rows.full_price).sum() == 9
    states = np.tile(["Active", "Expired", "Scheduled", "No sale"], 10)
    products = products.assign(sale_price=np.where(states == "No sale", np.nan, 10), sale_status=states)
    assert answered(tmp_path, "products", {"products.csv": products}).sale_price.count() == 10


def test_returns_that_a_type_names_ask_nothing(tmp_path):
    sales = plus(PLAIN[:6], "Transaction Type", "Return")
    rows, errors, _ = read_files(tmp_path, "sales", {"products.csv": CATALOGUE, "sales.csv": sales})
    assert not errors and rows.units_sold.sum() == 120 - 12


def test_a_whole_catalogue_at_a_fifth_off_is_no_tax(tmp_path):
    products = CATALOGUE.assign(price=0.8 * FULL, old_price=FULL)
    assert answered(tmp_path, "products", {"products.csv": products}).full_price.tolist() == FULL.tolist()


def test_a_discount_must_agree_with_the_price_before(tmp_path):
    products = CATALOGUE.assign(price=CUT, was_price=FULL, discount_share=[10, 25, 0, 0])
    assert "more than the price" in read_files(tmp_path, "products", {"products.csv": products})[1][0]


def test_the_day_on_which_a_discount_ends_is_asked_for(tmp_path):
    products = CATALOGUE.assign(discount=[50, 0, 0, 0], discount_to=["2026-06-30", "0000-00-00", None, None])
    names = {"products": {"discount": "discount_share"}}
    rows = answered(tmp_path, "products", {"products.csv": products}, choice=1, column_names=names)
    assert cells(rows[:2], "sale_price", "sale_end_date") == [[20, pd.Timestamp("2026-06-30")], [None, None]]


def test_the_usual_columns_of_a_catalogue_ask_nothing(tmp_path):
    rng = np.random.default_rng(0)
    price = pd.Series(rng.integers(10, 200, 80) + 0.99)
    cut = (price * 0.7).round(2).where(price.index % 4 == 0)
    products = pd.DataFrame({"sku": price.index, "price": price, "stock": 5, "sale_price": cut}).assign(
        brand=rng.choice(["Acme", "Birch"], 80),
        colour=rng.choice(["red", "blue"], 80),
        size=rng.choice([36, 38, 40], 80),
        grams=rng.integers(100, 900, 80),
        featured=rng.random(80) < 0.3,
        on_sale=cut.notna(),
        discount=30 * cut.notna(),
        gross=(price * 1.19).round(2),
        price_usd=(price * 1.08).round(2),
        einkauf=(price * rng.uniform(0.3, 0.5, 80)).round(2),
        rival=(price * rng.uniform(0.8, 1.2, 80)).round(2),
        vat=rng.choice([0, 7, 19], 80),
        rating=rng.uniform(1, 5, 80).round(1),
    )
    assert read_files(tmp_path, "products", {"products.csv": products})[1:] == ([], [])


def test_a_second_file_is_joined_by_the_products_id(tmp_path):
    stock = pd.DataFrame({"Store": [1, 2, 1, 1], "Item": ["lamp", "lamp", "rug", "vase"], "On hand": [3, 4, 5, 6]})
    files = {"products.csv": CATALOGUE.drop(columns="stock"), "levels.csv": stock}
    rows, errors, (warning,) = read_files(
        tmp_path, "products", files, input_answers={"products": {"join": "levels.csv"}}
    )
    assert sorted(cells(rows, "product_id", "location_id", "stock_units", "source_row")) == [
        ["lamp", "1", 3, 2],
        ["lamp", "2", 4, 2],
        ["mat", "1", 0, 5],
        ["rug", "1", 5, 3],
        ["vase", "1", 6, 4],
    ]
    assert not errors and "not in levels.csv. They count as having no stock" in warning


def test_an_orders_date_is_joined_to_its_lines_and_never_multiplies_them(tmp_path):
    orders = LINES[IS_FIRST][["order", "date"]].rename(columns={"order": "nr"})
    files = {"products.csv": CATALOGUE, "sales.csv": LINES.drop(columns="date"), "orders.csv": orders}
    answers = {"sales": {"join": "orders.csv", "join_by": {"order": "nr"}}}
    assert as_read(read_files(tmp_path, "sales", files, input_answers=answers)[0]) == as_sold(LINES)
    errors = read_files(tmp_path, "sales", {"orders.csv": pd.concat([orders, orders[:1]])}, input_answers=answers)[1]
    assert "orders.csv has several rows" in errors[0]


def test_answers_are_text_and_must_name_a_column(tmp_path):
    odd = "x'); drop table y; --"
    files = {"products.csv": CATALOGUE, "sales.csv": plus(PLAIN[:8], odd, odd, price=0)}
    (message,) = read_files(tmp_path, "sales", files)[1]
    assert "'" not in settings_in(message)[0]
    assert as_read(read_files(tmp_path, "sales", {}, **yaml.safe_load(settings_in(message)[0]))[0]) == as_sold(LINES)
    assert 'names "Typ"' in read_files(tmp_path, "sales", {}, input_answers={"sales": {"as_is": ["Typ"]}})[1][0]
