"""WooCommerce's exports in, and its import out. The fixtures are made up, in the layout of the exports."""

import pandas as pd
import pytest
from corner import monday
from files import cells, read_files
from shops import event

HEADER = (
    "ID,Type,SKU,Name,Published,Date sale price starts,Date sale price ends,Stock,Sale price,Regular price,Categories,"
    "Parent,Attribute 1 name,Meta: _wc_cog_cost\n"
)
PRODUCTS = HEADER + (
    '10,simple,LAMP,Lamp,1,2024-01-01 0:00:00,2024-03-01 23:59:59,100,"19,99",48,"Sale, Home, Home > Lamps\\, tall",\n'
    "11,variable,,Rug,1,,,,,,Rugs,,Size,30\n"
    "12,variation,,Rug - S,1,,,200,,60,,id:11,Size\n"
    "13,variation,RUG-L,Rug - L,1,,,'-2,,90,,id:11,Size,45\n"
    "14,variable,MAT,Mat,1,,,50,,,Rugs,\n"
    "15,variation,,Mat - Red,1,,,parent,,24,,MAT\n"
    "16,variation,,Mat - Blue,1,,,,,24,,MAT\n"
    '17,"simple, virtual",WRAP,Wrap,1,,,,,3,Extras,\n'
    "18,simple,NEW,New,-1,,,9,,30,Rugs,\n"
    "19,grouped,SET,Set,1,,,,,,Rugs,\n"
)
READ = [
    ["LAMP", "Home > Lamps, tall", None, 48, 19.99, 100, None],
    ["12", "Rugs", "id:11", 60, None, 200, 30],
    ["RUG-L", "Rugs", "id:11", 90, None, -2, 45],
    ["15", "Rugs", "MAT", 24, None, 25, None],
    ["16", "Rugs", "MAT", 24, None, 25, None],
]
COLUMNS = ("product_id", "product_group", "style_id", "full_price", "sale_price", "stock_units", "unit_cost")
GERMAN = {
    "Typ": "Type",
    "Artikelnummer": "product_id",
    "Veröffentlicht": "Published",
    "Angebot ab": "Date sale price starts",
    "Angebot bis": "sale_end_date",
    "Lager": "Stock",
    "Angebotspreis": "Sale price",
    "Regulärer Preis": "full_price",
    "Kategorien": "Categories",
    "Übergeordnetes Produkt": "Parent",
}
# The prices are before a tax of 20%, and the last order has failed.
ORDERS = {
    "advanced": "Order Number,Order Status,Order Date,Email (Billing),SKU,Item Name,Quantity (- Refund),Item Cost\n"
    "1,Completed,2024-01-02 10:00,a@example.com,LAMP,Lamp,2,40\n,,,,MAT,Mat - Blue,1,20\n"
    "2,Processing,2024-01-03 10:00,a@example.com,,Rug - S,1,50\n3,Completed,2024-01-03 11:00,,,Rug - S,2,25\n"
    "4,Failed,2024-01-04 10:00,a@example.com,LAMP,Lamp,9,40\n",
    "rows": "order_id,order_date,status,item_product_id,item_name,item_sku,item_quantity,item_total,item_total_tax\n"
    "1,2024-01-02,completed,10,x,,2,80,16\n1,2024-01-02,completed,16,x,,1,20,4\n2,2024-01-03,on-hold,12,x,,1,50,10\n"
    "3,2024-01-03,completed,12,x,,2,50,10\n4,2024-01-04,pending,10,x,LAMP,9,360,72\n",
    "packed": "order_id,order_date,status,line_item_1,line_item_2\n"
    "1,2024-01-02,completed,name:x|product_id:10|sku:LAMP|quantity:2|total:80.00|sub_total:80.00|tax:16.00,"
    "name:x|product_id:14|sku:MAT|quantity:1|total:20.00|sub_total:20.00|tax:4.00|_variation_id:16\n"
    "2,2024-01-03,completed,name:x|product_id:11|sku:|quantity:1|total:50.00|sub_total:50.00|tax:10|_variation_id:12,\n"
    "3,2024-01-03,refunded,name:x|product_id:11|sku:|quantity:2|total:50.00|sub_total:100.00|tax:10|_variation_id:12,\n"
    "4,2024-01-04,cancelled,name:x|product_id:10|sku:LAMP|quantity:9|total:360.00|sub_total:360.00,\n",
}


def test_the_product_export_is_read_as_it_comes(tmp_path):
    plug_ins = "".join(f",Meta: _plugin_{number}" for number in range(1200))
    export = PRODUCTS.replace("_cog_cost", "_cog_cost" + plug_ins)
    rows, errors, warnings = read_files(tmp_path, "products", {"wc-product-export-1-1-2024.csv": export})
    assert not errors and cells(rows, *COLUMNS) == READ and rows.sale_end_date[0] == pd.Timestamp("2024-03-01")
    for words in ("are parents", "share their parent's", "not tracked", "not published", "grouped"):
        assert sum(words in warning for warning in warnings) == 1


def test_a_row_that_is_cut_off_before_its_price_is_still_an_error(tmp_path):
    assert "10 cells" in read_files(tmp_path, "products", {"products.csv": PRODUCTS + "20,simple,A,A,1,,,5,,4"})[1][0]


def test_translated_headers_get_one_message_whose_remedy_works(tmp_path):
    header = ["ID", *list(GERMAN)[:2], "Name", *list(GERMAN)[2:], "Attribut 1 Name", "Meta: _wc_cog_cost"]
    files = {"wc-export.csv": PRODUCTS.replace(HEADER, ",".join(header) + "\n")}
    (error,) = read_files(tmp_path, "products", files)[1]
    assert "SKU, Published, Stock, Regular price, Sale price," in error
    partly = {header: GERMAN[header] for header in ("Lager", "Angebotspreis", "Regulärer Preis")}
    assert "Date sale price ends" in read_files(tmp_path, "products", files, column_names={"products": partly})[2][0]
    rows, errors, _ = read_files(tmp_path, "products", files, column_names={"products": GERMAN})
    assert not errors and cells(rows, *COLUMNS) == READ


def test_a_column_that_the_shop_has_added_or_mapped_is_kept(tmp_path):
    export = "ID,Type,SKU,Stock,Sale price,Regular price,Cost,exit_date,Line\n1,simple,A,5,,9,4,2024-05-01,Tops\n"
    rows, *_ = read_files(
        tmp_path, "products", {"products.csv": export}, column_names={"products": {"Line": "product_group"}}
    )
    assert cells(rows, "unit_cost", "exit_date", "product_group") == [[4, pd.Timestamp("2024-05-01"), "Tops"]]


@pytest.mark.parametrize("layout", ORDERS)
def test_orders_find_their_products_and_get_their_tax_back(tmp_path, layout):
    files = {"products.csv": PRODUCTS, "orders-1.csv": ORDERS[layout], "orders-2.csv": ORDERS[layout]}
    rows, errors, _ = read_files(tmp_path, "sales", files)
    expected = [["12", 1, 60], ["12", 2, 30], ["16", 1, 24], ["LAMP", 2, 48]]
    assert not errors and sorted(cells(rows, "product_id", "units_sold", "selling_price")) == expected


def test_a_product_with_no_sku_is_imported_by_its_id_and_no_sale_price_rises(corner):
    (corner.folder / "products.parquet").unlink()
    (corner.folder / "wc-product-export.csv").write_text(PRODUCTS)
    corner.write(sales=pd.DataFrame({"sku": ["LAMP", "12"], "week": monday(1), "units": 4}))
    corner.write(events=pd.DataFrame([event("a", monday(2), None, None, holdout_share=0)]))
    corner.build("products")
    assert corner.table("stock_position").set_index("product_id").current_price["LAMP"] == 19.99
    uploaded = {tuple(row[:2]): float(row[3]) for row in corner.file("a/woocommerce.csv")}
    assert uploaded["12", ""] < 60 and uploaded.get(("", "LAMP"), 0) <= 19.99
