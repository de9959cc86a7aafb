"""Shopify's exports in, and its imports out. The fixtures are made up, in the layout of the exports."""

import io

import pandas as pd
import pytest
from shops import DAY, Shop, event, read, sale_of

from benchmarks.replay import Replay
from sellthrough.commands.check import check
from sellthrough.commands.publish import publish
from sellthrough.common.errors import SellthroughError
from sellthrough.exports import shopify

PRODUCTS = """\
Handle,Title,Body (HTML),Vendor,Type,Option1 Name,Option1 Value,Option2 Name,Option2 Value,Variant SKU,\
Variant Inventory Qty,Variant Price,Variant Compare At Price,Image Src,Cost per item,Status
tee,Tee,"<p>Soft

cotton</p>",Acme,Tops,Size,S,Colour,Red,'007,40,20.00,,a.jpg,5.00,active
tee,,,,,,M,,Red,,60,15.00,20.00,,5.00,
tee,,,,,,L,,Red,dup,-2,20.00,0.00,,5.00,
tee,,,,,,,,,,,,,b.jpg,,
cap,=Cap,,Acme,Hats,Title,Default Title,,,dup,30,10.00,,,2.00,active
specs,Specs,,Acme,Hats,Power,+1.50,,,S1,1,30.00,,,9.00,active
old,Old,,Acme,Hats,Title,Default Title,,,O1,9,10.00,,,2.00,archived
"""
NEW_HEADERS = {
    "Handle": "URL handle",
    "Variant SKU": "SKU",
    "Variant Price": "Price",
    "Variant Compare At Price": "Compare-at price",
    "Variant Inventory Qty": "Inventory quantity",
}
ORDERS = """\
Name,Email,Financial Status,Currency,Subtotal,Shipping,Discount Amount,Created at,Lineitem quantity,Lineitem name,\
Lineitem price,Lineitem compare at price,Lineitem sku,Billing Name,Cancelled at,Lineitem discount
#1,secret@example.com,paid,GBP,45.00,3.00,10.00,2024-01-01 23:30:00 -0500,2,Tee - S / Red,20.00,,007,Secret,,5.00
#1,secret@example.com,,,,,,2024-01-01 23:30:00 -0500,1,Tee - M / Red,15.00,20.00,,,,0.00
#2,secret@example.com,refunded,GBP,30.00,0,0.00,2024-01-03 10:00:00 -0500,1,Tee - S / Red,20.00,,007,Secret,2024-01-04,0
#2,secret@example.com,,,,,,2024-01-03 10:00:00 -0500,1,=Cap,10.00,,dup,,,0
#3,secret@example.com,paid,GBP,40.00,3.00,3.00,2024-01-07 10:00:00 -0500,1,=Cap,10.00,,dup,Secret,,0
#3,secret@example.com,,,,,,2024-01-07 10:00:00 -0500,1,Specs - +1.50,30.00,,S1,,,0
"""


def table(text):
    return pd.read_csv(io.StringIO(text), dtype=str)


@pytest.mark.parametrize("headers", [{}, NEW_HEADERS])
def test_the_product_export_serves_as_products(tmp_path, headers):
    table(PRODUCTS).rename(columns=headers).to_csv(tmp_path / "products_export_1.csv", index=False)
    rows, notes = read(tmp_path, "products")
    columns = ["product_id", "style_id", "product_group", "full_price", "current_price", "stock_units"]
    assert rows[columns].to_numpy().tolist() == [
        ["007", "tee", "Tops", 20, 20, 40],
        ["tee/M/Red", "tee", "Tops", 20, 15, 60],
        ["tee/L/Red", "tee", "Tops", 20, 20, -2],
        ["cap", "cap", "Hats", 10, 10, 30],
        ["S1", "specs", "Hats", 30, 30, 1],
    ]
    assert set(notes.severity) == {"warning"}


@pytest.mark.parametrize(
    "inventory",
    [
        "Handle,Option1 Value,Option2 Value,SKU,Location,Available (not editable),On hand (current)\n"
        "tee,S,Red,007,North,3,9\ntee,S,Red,007,South,4,9\ncap,Default Title,,dup,North,not stocked,not stocked\n",
        "Handle,Title,Option1 Value,Option2 Value,SKU,HS Code,North,South\ntee,Tee,S,Red,007,6109,3,4\n",
        "Handle,Option1 Value,Option2 Value,North,South,Total,Incoming,Barcode,Each\ntee,S,Red,3,4,7,20,5012345,4.5\n",
        "Handle,Option1 Value,Option2 Value,Country Club,Unit 5 Mall,Lead time,Pack size\ntee,S,Red,3,4,14,6\n",
    ],
)
def test_the_inventory_export_sums_the_locations(tmp_path, inventory):
    table(PRODUCTS).drop(columns="Variant Inventory Qty").to_csv(tmp_path / "products.csv", index=False)
    assert "inventory export" in read(tmp_path, "products")[1].message.iloc[0]
    (tmp_path / "inventory_export_1.csv").write_text(inventory)
    assert read(tmp_path, "products")[0].stock_units.tolist() == [7, 0, 0, 0, 0]


def test_orders_are_net_of_discounts_cancellations_and_overlap(tmp_path):
    Shop(tmp_path).write(products_export=PRODUCTS, orders_export_1=ORDERS, orders_export_2=ORDERS)
    rows, _ = read(tmp_path / "inputs", "sales")
    # Order 1: 5 off the first line, and 5 more off a remaining 50. Order 3: the discount is free shipping.
    assert rows[["product_id", "units_sold", "selling_price"]].to_numpy().tolist() == [
        ["007", 2, 15.75],
        ["tee/M/Red", 1, 13.5],
        ["cap", 1, 10],
        ["S1", 1, 30],
    ]
    assert rows.week[0] == pd.Timestamp("2024-01-01")


@pytest.mark.parametrize(
    ("order", "paid"),
    [
        ("paid,90,5,10,card", 90),
        ("paid,98,5,10,card", 90),  # the subtotal holds the tip
        ("paid,90,5,15,card", 90),  # a code and free shipping
        ("paid,100,5,5,card", 100),
        ("paid,100,12,5,card", 100),
        ("paid,0,5,10,card", 90),  # refunded since
        ("expired,90,5,10,card", None),
        ("paid,90,5,10,(for testing) Bogus Gateway", None),
    ],
)
def test_a_discount_is_off_the_goods_alone_and_a_plain_line_is_at_its_days_full_price(tmp_path, order, paid):
    (tmp_path / "orders_export.csv").write_text(
        "Name,Financial Status,Subtotal,Shipping,Discount Amount,Payment Method,Created at,Lineitem quantity,"
        "Lineitem name,Lineitem price,Lineitem compare at price,Lineitem sku\n"
        f"#1,{order},2024-01-01,1,Coat,100,,A\n#1,,,,,,2024-01-01,1,Tip,8,,\n"
    )
    rows = read(tmp_path, "sales")[0][["product_id", "selling_price", "full_price"]]
    assert rows.to_numpy().tolist() == ([["A", paid, 100]] if paid else [])


def test_stock_that_is_not_tracked_is_named_as_the_cause(tmp_path):
    untracked = table(PRODUCTS).assign(**{"Variant Inventory Qty": None, "Variant Inventory Tracker": None})
    untracked.to_csv(tmp_path / "products.csv", index=False)
    assert "Shopify tracks no stock" in read(tmp_path, "products")[1].message.iloc[0]


def test_a_build_lists_every_variant_restores_every_price_and_keeps_no_customer(models, tmp_path):
    shop = Shop(tmp_path).write(
        products_export=PRODUCTS,
        orders_export=ORDERS,
        events=[event(value="100%", depth=0.5)],
        inclusions={"event_id": "sale", "product_id": ["007", "cap", "S1"], "depth": 0.5},
    )
    shop.replay(models)
    assert b"ecret" not in shop.database.read_bytes()
    folder = shop.output / "exports" / "sale"
    assert (folder / "shopify_prices.csv").read_text().splitlines()[1:] == [
        "specs,Specs,Power,+1.50,,,,,S1,15.00,30.00",
        "tee,Tee,Size,S,Colour,Red,,,'007,10.00,20.00",
        "tee,,,M,,Red,,,,10.00,20.00",
        "tee,,,L,,Red,,,dup,20.00,0.00",
    ]
    assert (folder / "shopify_by_hand.csv").read_text().splitlines()[1:] == [
        "'=Cap,cap,Default Title,dup,5.00,10.00,10.00,"
    ]
    restored = table((folder / "shopify_restore.csv").read_text()).query("Handle == 'tee'")
    prices = ["Variant Price", "Variant Compare At Price"]
    assert restored[prices].reset_index(drop=True).equals(table(PRODUCTS)[prices][:3])
    assert "5.00 GBP" in (folder / "google_merchant.tsv").read_text()


def test_a_large_import_is_split_between_products(monkeypatch):
    monkeypatch.setattr(shopify, "MAX_BYTES", 600)
    listing = pd.DataFrame({"product_id": map(str, range(60)), "handle": [f"h{n // 3}" for n in range(60)]})
    listing = listing.assign(**dict.fromkeys(list(shopify._HEADERS)[1:], "é"), price_text="9", compare_at_text="9")
    listing = listing.assign(price=9.0, compare_at=9.0, position=listing.index)
    listing = listing.assign(has_new_headers=True, has_links=False, is_by_hand=False)
    prices = listing.assign(price=5.0, struck_price=9.0, from_day=DAY, to_day=DAY + 6, event_id="a", is_plain=False)
    files = shopify.shopify(sale_of(prices, prices.assign(is_not_as_listed=False, listed_compare_at=0), listing))
    parts = [text for name, text in files.items() if name.startswith("shopify_prices_")]
    assert len(parts) > 1 and max(len(text.encode()) for text in parts) <= 600
    assert [size for text in parts for size in table(text).groupby("URL handle").size()] == [3] * 20


def test_an_import_repeats_links_and_names_to_the_letter_and_markets_are_warned_of(models):
    shop = Replay(models)
    (shop.folder / "products_export.csv").write_text(
        "Handle,Title,Vendor,Option1 Name,Option1 Value,Option1 Linked To,Variant SKU,Variant Inventory Qty,"
        "Variant Price,Variant Compare At Price,Price / Canada,Compare At Price / Canada\n"
        "tee,Tee ,Acme,Colour,e\u0301cru,product.metafields.shopify.color-pattern,A,100,20.00,,30.00,\n"
        "tee,,,,red,,B,0,19.990,0,,\n"
        "phone,Phone,Acme,Extra,None,,C,100,20.00,,,\n"
        "phone,,,,+ Case,,D,100,30.00,,,\n"
    )
    shop.write(
        sales=pd.DataFrame({"sku": list("ABCD"), "week": "2024-01-01", "units": 5}),
        events=pd.DataFrame([event(value="100%")]),
        inclusions=pd.DataFrame({"event_id": "sale", "product_id": ["A", "C"], "depth": 0.3}),
    )
    shop.build("products")
    folder = shop.folder / "output" / "exports" / "sale"
    assert (folder / "shopify_prices.csv").read_text().splitlines()[1:] == [
        "tee,Tee ,Colour,e\u0301cru,product.metafields.shopify.color-pattern,,,,,,,A,14.00,20.00",
        "tee,,,red,,,,,,,,B,19.990,0",
    ]
    assert "Phone,phone,'+ Case,D,21.00,30.00,30.00," in (folder / "shopify_by_hand.csv").read_text()
    message = shop.table("event_summary").message[0]
    assert "leaves out 2 of the products" in message and "1 product has a fixed price" in message
    assert shop.table("input_problems").message.str.contains(r"market \(Canada").any()


def test_a_product_that_is_drafted_during_an_event_is_still_restored(models):
    shop = Replay(models)
    header = "Handle,Title,Vendor,Option1 Value,Variant SKU,Variant Inventory Qty,Variant Price,"
    export = (
        header + "Variant Compare At Price,Status\ncap,Cap,Acme,One,A,100,{},{}\nhat,Hat,Acme,One,B,1,10.00,,active\n"
    )
    (shop.folder / "products_export.csv").write_text(export.format("100.00,", "active"))
    shop.write(
        sales=pd.DataFrame({"sku": ["A", "B"], "week": "2024-01-01", "units": 5}),
        events=pd.DataFrame([event(value="100%")]),
    )
    shop.build("products")
    publish(shop.warehouse, "sale", None, replace=False)
    (shop.folder / "products_export.csv").write_text(export.format("70.00,100.00", "draft"))
    shop.build("products")
    assert (shop.folder / "output/exports/sale/shopify_restore.csv").read_text().endswith(",A,100.00,\n")


def test_a_fault_in_one_of_several_exports_is_told_by_its_own_file(tmp_path):
    faulty = ORDERS.replace("#", "#1").replace(",1,=Cap,10.00,,dup,Secret", ",one,=Cap,10.00,,dup,Secret")
    shop = Shop(tmp_path).write(products_export=PRODUCTS, orders_export_1=ORDERS, orders_export_2=faulty)
    with pytest.raises(SellthroughError, match=r"Error: orders_export_2\.csv, row 6, column Lineitem quantity"):
        check(shop.inputs, "{}")


@pytest.mark.parametrize(("older", "newer"), [("orders.csv", "orders (1).csv"), ("export_9.csv", "export_10.csv")])
def test_an_order_that_is_in_two_exports_counts_as_the_one_that_reaches_further_has_it(tmp_path, older, newer):
    header = "Name,Created at,Cancelled at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku\n"
    (tmp_path / older).write_text(f"{header}#1,2024-01-01 10:00:00 -0500,,1,Coat,50,A\n")
    (tmp_path / newer).write_text(
        f"{header}#1,2024-01-01 10:00:00 -0500,2024-01-08,1,Coat,50,A\n#2,2024-01-09 10:00:00 -0500,,2,Hat,10,B\n"
    )
    assert read(tmp_path, "sales")[0][["product_id", "units_sold"]].to_numpy().tolist() == [["B", 2]]
