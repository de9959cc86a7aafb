"""`sellthrough check`, and the recipe for Fivetran's Shopify tables."""

import duckdb
import jinja2
import pandas as pd
import pytest
from files import CATALOGUE, cells, true_sales
from shops import ROOT, Shop, event, settings

from sellthrough.commands.cli import main
from sellthrough.inputs.read import read_input

TRUE = true_sales()


@pytest.fixture
def shop(tmp_path):
    sales = TRUE[["sku", "date", "qty"]].assign(Total=TRUE.paid * TRUE.qty, Status="paid")
    sales = pd.concat([sales, sales[:2].assign(Status="cancelled"), sales[:1].assign(sku="postage")])
    return Shop(tmp_path).write(products=CATALOGUE, sales=sales, events=[event(start_date="2027-03-01")], notes="x")


def test_check_says_what_was_understood_and_writes_nothing(shop, capsys):
    before = sorted(shop.folder.rglob("*"))
    main(["check", str(shop.inputs)])
    printed = " ".join(capsys.readouterr().out.split())
    for words in (
        "Read from products.csv: 4 row(s)",
        "full_price: price",
        "400 units, worth 20,490",
        "The price paid is Total divided by the units",
        "2027-01-18 to 2027-02-22, which is 6 week(s). The rows are weeks",
        f"Units {TRUE.qty.sum()} net of returns",
        f"Sold at a discount {TRUE.qty[TRUE.depth > 0].sum() / TRUE.qty.sum():.0%}",
        "Left out 2 row(s) have the status cancelled",
        "1 row(s), such as postage, are of no product",
        "Would unlock unit_cost",
        "Not read notes.csv",
    ):
        assert words in printed
    assert sorted(shop.folder.rglob("*")) == before and "Every event" not in printed


def test_check_fails_on_an_error_and_takes_the_vars_that_mend_it(shop, capsys):
    shop.write(products=CATALOGUE.rename(columns={"stock": "Lager"}), events=[event(start_date="2027-02-28")])
    with pytest.raises(SystemExit, match=r"Error: products\.csv: The column stock_units is missing"):
        main(["check", str(shop.inputs)])
    main(["check", str(shop.inputs), "--vars", "{column_names: {products: {Lager: stock_units}}}"])
    assert "Every event is past, so nothing is planned: the sales run to 2027-02-28" in capsys.readouterr().out


def test_the_report_shows_the_same(shop, models):
    shop.replay(models)
    shop.sellthrough("report")
    assert "The price paid is Total divided by the units" in (shop.output / "report.html").read_text()


FIVETRAN = {
    "product": "select 1 product_id, 'Tee' title, 'Tops' product_type, 'tee' handle, 'Acme' vendor, 'ACTIVE' status, "
    "false is_deleted union all select 2, 'Old', 'Tops', 'old', 'Acme', 'archived', false",
    "product_variant": "from (values (11, 1, 21, 'S', 'A', 15, 20, 7), (12, 1, 22, 'M', '', 20, null, 3), "
    "(13, 2, 23, 'Default Title', 'C', 9, null, 3)) "
    "t(variant_id, product_id, inventory_item_id, title, sku, price, compare_at_price, inventory_quantity)",
    "inventory_item": "select 21 inventory_item_id, 6 unit_cost_amount, true is_inventory_quantity_tracked",
    "order": "from (values (1, null, false), (2, now(), false), (3, null, true)) "
    "t(order_id, cancelled_timestamp, is_test_order), "
    "(select timestamp '2027-01-05 10:00' created_timestamp, 'paid' financial_status)",
    "order_line": "from (values (1, 1, 11, 2, 15), (2, 1, 12, 1, 20), (3, 1, null, 1, 5), (4, 2, 11, 9, 15), "
    "(5, 3, 11, 9, 15)) t(order_line_id, order_id, variant_id, quantity, price), "
    "(select 0 total_discount, false is_gift_card)",
    "discount_allocation": "from (values (1, 1), (1, 2)) t(order_line_id, amount)",
}


def test_the_recipe_turns_fivetrans_tables_into_inputs():
    with duckdb.connect() as connection:
        for name, rows in FIVETRAN.items():
            connection.execute(f"create table stg_shopify__{name} as select *, '' as source_relation from ({rows})")
        read = {}
        for table in ("products", "sales"):
            template = jinja2.Template((ROOT / "recipes/fivetran_shopify" / f"sellthrough_{table}.sql").read_text())
            connection.execute(
                f"create view {table} as {template.render(ref=str, dbt={'type_string': lambda: 'text'})}"
            )
            raw = read_input(connection, table, settings(input_tables={"products": "products", "sales": "sales"})).df()
            assert not raw.severity.isin(["error", "warning"]).any()
            read[table] = raw[raw.severity.isna()].sort_values("product_id")
    assert cells(read["products"], "product_id", "full_price", "current_price", "unit_cost", "stock_units") == [
        ["12", 20, 20, None, 3],
        ["A", 20, 15, 6, 7],
    ]
    assert cells(read["sales"], "product_id", "units_sold", "selling_price") == [["12", 1, 20], ["A", 2, 13.5]]
