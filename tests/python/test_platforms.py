"""The other platforms' exports. The fixtures are made up, in the layout of the exports."""

import openpyxl
import pandas as pd
import pytest
from files import cells, read_files
from shops import Shop, read

from sellthrough.commands.init import make_shop

LIBRARY = """\
Token,Item Name,Variation Name,SKU,Categories,Price,Online Sale Price,Archived,Default Unit Cost,\
Current Quantity High St,New Quantity High St,Price High St,Current Quantity Pier (2),Stock Alert Count Pier (2)
T1,Mug,Regular,MUG,Kitchen,12.00,,N,5.00,10,99,,4,99
T2,Tee,Small,,Tops,20.00,15.00,N,,3,,22.00,1,
T3,Repair,Regular,,Services,variable,,N,,,,,,
T4,Old,Regular,OLD,Tops,9.00,,Y,,5,,,,
"""
ITEM_SALES = """\
Date,Time,Category,Item,Qty,Price Point Name,SKU,Gross Sales,Discounts,Net Sales,Tax,Transaction ID,Event Type,Location
2027-02-15,10:15:00,Kitchen,Mug,2.0,Regular,MUG,$24.00,-$6.00,$18.00,$1.44,a,Payment,High St
2027-02-16,10:15:00,Tops,Tee,1.0,Small,,$20.00,$0.00,$20.00,$1.60,b,Payment,Pier (2)
2027-02-17,10:15:00,Kitchen,Mug,-1.0,Regular,MUG,-$12.00,$3.00,-$9.00,-$0.72,c,Refund,High St
"""
MAGENTO = """\
sku,store_view_code,attribute_set_code,product_type,categories,name,product_online,price,special_price,\
special_price_from_date,special_price_to_date,msrp_price,additional_attributes,qty,configurable_variations
TEE-S,,Top,simple,,Tee S,1,30.000000,18.000000,2/15/27,3/1/27,99,"cost=11.500000,size=S",7.0000,
TEE-S,fr,Top,simple,,Tee P,,35.000000,,,,,,,
TEE-M,,Top,simple,,Tee M,2,30.000000,,,,,,4.0000,
TEE,,Top,configurable,"Default Category/Men,Default Category/Men/Tees",Tee,1,,,,,,,0.0000,\
"sku=TEE-S,size=S|sku=TEE-M,size=M"
"""
AMAZON = (
    "amazon-order-id\tpurchase-date\torder-status\tproduct-name\tsku\titem-status\tquantity\tcurrency\titem-price\t"
    'item-promotion-discount\n1\t2027-02-15T18:53:56+00:00\tShipped\t"Best" 12" pan\tPAN\tShipped\t3\tGBP\t90.0\t9.0\n'
    "2\t2027-02-16T18:53:56+00:00\tCancelled\tPan\tPAN\t\t1\t\t\t\n"
    "3\t2027-02-17T18:53:56+00:00\tPending\tPan\tPAN\tUnshipped\t1\t\t\t\n"
)
SHOPIFY = "Handle,Title,Option1 Value,Variant SKU,Variant Inventory Qty,Variant Price\nvase,Vase,Default Title,,5,30\n"
REPORT = (
    "Week,Product title,Product variant title,Product variant SKU,Net items sold,Gross sales,Discounts,Returns,"
    "Net sales\n"
)
SOLD = ("product_id", "units_sold", "selling_price")


def test_squares_library_is_summed_and_its_sales_are_net_of_discounts(tmp_path):
    book = openpyxl.Workbook()
    for line in ["", *LIBRARY.splitlines()]:
        book.active.append(line.split(","))
    book.save(tmp_path / "M1_catalog-2027-02-18.xlsx")
    rows, errors, warnings = read_files(tmp_path, "products", {"items-2027.csv": ITEM_SALES})
    assert not errors and "differ in price between locations" in warnings[0]
    assert cells(rows, "product_id", "style_id", "full_price", "sale_price", "stock_units", "unit_cost") == [
        ["MUG", "Mug", 12, None, 14, 5],
        ["T2", "Tee", 20, 15, 4, None],
    ]
    assert cells(read(tmp_path, "sales")[0], *SOLD) == [["MUG", 2, 9], ["T2", 1, 20], ["MUG", -1, 9]]
    assert read(tmp_path, "price_reviews")[1].empty


def test_squares_locations_are_kept_apart_if_they_are_listed(tmp_path):
    files = {"catalog.csv": LIBRARY, "items.csv": ITEM_SALES, "locations.csv": "location_id\nHigh St\nPier (2)\n"}
    rows = read_files(tmp_path, "products", files)[0].query("product_id == 'T2'")
    assert sorted(cells(rows, "location_id", "full_price", "stock_units")) == [["High St", 22, 3], ["Pier (2)", 20, 1]]
    assert read(tmp_path, "sales")[0].location_id.tolist() == ["High St", "Pier (2)", "High St"]


@pytest.mark.parametrize("saved", [MAGENTO, MAGENTO.replace(",2,30", ",2.0,30") + "Total,,,,,,4,95,18,,,,,11,\n"])
def test_magentos_catalogue_has_its_special_price_and_its_parents_for_styles(tmp_path, saved):
    rows, errors, warnings = read_files(tmp_path, "products", {"export_catalog_product_1.csv": saved})
    columns = ("product_id", "product_group", "style_id", "full_price", "sale_price", "sale_end_date", "unit_cost")
    assert cells(rows, *columns) == [["TEE-S", "Men > Tees", "TEE", 30, 18, pd.Timestamp("2027-03-01"), 11.5]]
    assert not errors and "a store view its own price" in warnings[0]


def test_amazons_item_price_is_the_lines_total(tmp_path):
    rows, errors, _ = read_files(tmp_path, "sales", {"5012.txt": AMAZON, "5013.txt": AMAZON})
    assert not errors and cells(rows, *SOLD, "shelf_price") == [["PAN", 3, 27, 30], ["PAN", 1, None, None]]


def test_shopifys_report_is_matched_by_title_and_returns_do_not_blur_a_price(tmp_path):
    report = REPORT + "2027-01-18,Vase,Default Title,,10,300,-60,0,240\n2027-01-25,Vase,Default Title,,1,40,0,-30,10\n"
    rows, errors, (warning,) = read_files(tmp_path, "sales", {"products.csv": SHOPIFY, "Sales by variant.csv": report})
    assert not errors and cells(rows, *SOLD) == [["vase", 10, 24], ["vase", 1, None]] and "Quantity ordered" in warning
    (error,) = read_files(tmp_path, "sales", {"Sales by variant.csv": report.replace("Week", "Month")})[1]
    assert "Add the dimension Day or Week" in error


def test_a_markdown_of_everything_is_not_taken_for_a_tax_that_the_report_shows_to_be_none(tmp_path):
    rows = "".join(f"2027-01-18,x,x,{sku},1,{price},0,0,{price / 1.2},0\n" for sku, price in enumerate((12, 24, 36)))
    files = {"products.csv": "sku,price,stock\n0,12,1\n1,24,1\n2,36,1\n", "report.csv": REPORT[:-1] + ",Taxes\n" + rows}
    assert read_files(tmp_path, "sales", files)[0].selling_price.tolist() == [10, 20, 30]
    assert read_files(tmp_path, "sales", {"another.csv": files["report.csv"]})[0].selling_price.tolist() == [10, 20, 30]


def test_an_export_takes_the_place_of_an_empty_template_but_not_of_a_filled_one(tmp_path):
    make_shop(tmp_path)
    inputs = Shop(tmp_path).inputs
    assert read_files(inputs, "products", {"catalog.csv": LIBRARY})[0].product_id.tolist() == ["MUG", "T2"]
    assert read_files(inputs, "products", {"products.csv": "sku,price,stock\nA,1,1\n"})[0].product_id.tolist() == ["A"]
    assert "catalog.csv is Square's item library, and is not read" in read(inputs, "products")[1].message.iloc[0]


@pytest.mark.parametrize(
    ("table", "files"),
    [("products", {"a.csv": LIBRARY, "b.csv": LIBRARY}), ("sales", {"a.csv": ITEM_SALES, "b.txt": AMAZON})],
)
def test_two_exports_for_one_input_are_an_error(tmp_path, table, files):
    assert "Keep one" in read_files(tmp_path, table, files)[1][0]


SHOPIFY_ORDERS = "Name,Created at,Cancelled at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku\n"
SQUARE_SALES = "Date,Item,Qty,Price Point Name,SKU,Net Sales,Transaction ID\n"
WOO_LINES = "order_id,order_date,status,item_sku,item_quantity,item_total\n"
AMAZON_LINES = "amazon-order-id\tpurchase-date\tsku\tquantity\titem-price\titem-promotion-discount\n"
TWO_EXPORTS = {
    "two shops with the same numbers": (
        SHOPIFY_ORDERS + "#1001,2027-01-04 10:00:00 +0000,,3,Lamp,40,lamp\n",
        SHOPIFY_ORDERS + "#1001,2027-01-09 11:00:00 +0000,,2,Rug,80,rug\n",
    ),
    "two shops with the same number on one day": (
        SHOPIFY_ORDERS + "#1001,2027-01-04 10:00:00 +0000,,3,Lamp,40,lamp\n",
        SHOPIFY_ORDERS + "#1001,2027-01-04 16:30:00 +0000,,2,Rug,80,rug\n",
    ),
    "a month downloaded again after a cancellation": (
        SHOPIFY_ORDERS + "#1,2027-01-04,,3,Lamp,40,lamp\n#2,2027-01-09,,7,Mat,55,mat\n#3,2027-02-02,,2,Rug,80,rug\n",
        SHOPIFY_ORDERS + "#1,2027-01-04,,3,Lamp,40,lamp\n#2,2027-01-09,2027-02-05,7,Mat,55,mat\n",
    ),
    "reports in two time zones": (
        AMAZON_LINES + "1\t2027-01-14T19:10:00-08:00\tlamp\t3\t120\t0\n",
        AMAZON_LINES + "1\t2027-01-15T03:10:00+00:00\tlamp\t3\t120\t0\n2\t2027-01-16T10:00:00+00:00\trug\t2\t160\t0\n",
    ),
    "an order that was dated anew, and whose id a spreadsheet has rewritten": (
        WOO_LINES + "101.0,2027-01-28 10:00:00,on-hold,lamp,3,120\n",
        WOO_LINES + "101,2027-02-01 09:00:00,completed,lamp,3,120\n102,2027-02-02 09:00:00,completed,rug,2,160\n",
    ),
    "an order that a late payment has revived": (
        WOO_LINES + "101,2027-01-28 14:00:00,cancelled,lamp,3,120\n",
        WOO_LINES + "101,2027-01-28 2:00 PM,completed,lamp,3,120\n102,2027-02-02 9:00 AM,completed,rug,2,160\n",
    ),
    "the same days again, with a cancellation": (
        WOO_LINES + "101,2027-01-28,completed,lamp,3,120\n102,2027-01-29,completed,mat,1,55\n",
        WOO_LINES + "100,2027-01-27,completed,rug,2,160\n102,2027-01-29,cancelled,mat,1,55\n",
    ),
    "one export with no transaction ids": (
        SQUARE_SALES.replace(",Transaction ID", "") + "2027-01-14,Lamp,3,Regular,lamp,$120.00\n",
        SQUARE_SALES + "2027-01-14,Lamp,3,Regular,lamp,$120.00,abc\n2027-01-15,Rug,2,Regular,rug,$160.00,abd\n",
    ),
    "a second export on the same day": (
        SHOPIFY_ORDERS + "#1,2027-01-04,,3,Lamp,40,lamp\n#2,2027-01-09,,7,Mat,55,mat\n",
        SHOPIFY_ORDERS + "#2,2027-01-09,2027-01-09,7,Mat,55,mat\n#3,2027-01-09,,2,Rug,80,rug\n",
    ),
    "dates that a spreadsheet has rewritten": (
        SQUARE_SALES + "1/14/2027,Lamp,3,Regular,lamp,$120.00,abc\n",
        SQUARE_SALES + "2027-01-14,Lamp,3,Regular,lamp,$120.00,abc\n2027-01-15,Rug,2,Regular,rug,$160.00,abd\n",
    ),
    "lines beside packed orders": (
        WOO_LINES + "101,2027-01-04,completed,lamp,3,120\n",
        "order_id,order_date,status,line_item_1\n102,2027-01-09,completed,name:Rug|sku:rug|quantity:2|total:160\n",
    ),
    "promotions on rows of their own": (
        AMAZON_LINES + "1\t2027-01-04T10:00:00+00:00\tlamp\t3\t130\t4\n\t\t\t\t\t6\n",
        AMAZON_LINES + "2\t2027-01-09T10:00:00+00:00\trug\t2\t180\t8\n\t\t\t\t\t12\n",
    ),
}


@pytest.mark.parametrize("names", [("a.csv", "b.csv"), ("b.csv", "a.csv")])
@pytest.mark.parametrize("case", TWO_EXPORTS)
def test_two_exports_of_orders_give_each_sale_once_whatever_they_are_called(tmp_path, case, names):
    rows, errors, _ = read_files(tmp_path, "sales", dict(zip(names, TWO_EXPORTS[case], strict=True)))
    assert not errors and sorted(cells(rows, *SOLD)) == [["lamp", 3, 40], ["rug", 2, 80]]


def test_two_shops_may_sell_the_same_under_one_number_by_chance(tmp_path):
    orders = {
        name: "".join(f"#{at},2027-01-0{day} 10:00:00 +0000,,1,Item,40,{sku}\n" for at, sku in enumerate(skus))
        for name, day, skus in (("a.csv", 4, ["lamp", "lamp", "mat"]), ("b.csv", 5, ["lamp", "lamp", "vase"]))
    }
    rows, errors, warnings = read_files(
        tmp_path, "sales", {name: SHOPIFY_ORDERS + text for name, text in orders.items()}
    )
    assert len(rows) == 6 and not errors + warnings


def test_a_refund_in_the_next_export_is_no_copy_of_its_sale(tmp_path):
    files = {
        "a.csv": "2027-01-31,Lamp,3,Regular,lamp,$120.00,abc\n",
        "b.csv": "2027-02-01,Lamp,-1,Regular,lamp,-$40.00,abc\n",
    }
    rows, *_ = read_files(tmp_path, "sales", {name: SQUARE_SALES + text for name, text in files.items()})
    assert sorted(rows.units_sold) == [-1, 3]


def test_an_order_that_the_newer_export_has_with_fewer_units_is_warned_of(tmp_path):
    orders = {
        "a.csv": "#1,2027-01-04,,30,Lamp,40,lamp\n",
        "b.csv": "#1,2027-01-04,,3,Lamp,40,lamp\n#2,2027-01-05,,2,Rug,80,rug\n",
    }
    rows, _, (warning,) = read_files(tmp_path, "sales", {name: SHOPIFY_ORDERS + text for name, text in orders.items()})
    assert rows.units_sold.sum() == 5 and "another export has with other lines" in warning


def test_a_month_that_no_export_of_orders_has_is_warned_of(tmp_path):
    orders = {"a.csv": "#1,2027-01-30,,3,Lamp,40,lamp\n", "b.csv": "#90,2027-03-02,,2,Rug,80,rug\n"}
    (warning,) = read_files(tmp_path, "sales", {name: SHOPIFY_ORDERS + rows for name, rows in orders.items()})[2]
    assert "a.csv ends with 2027-01-30, and b.csv starts on 2027-03-02" in warning
