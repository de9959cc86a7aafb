"""The exports that are known by their headers."""

from collections.abc import Sequence

from sellthrough.inputs.headers import key, recognised
from sellthrough.inputs.platforms import amazon, magento, square
from sellthrough.inputs.platforms.layout import Layout
from sellthrough.inputs.platforms.shopify import inventory, orders, products, report
from sellthrough.inputs.platforms.woocommerce import orders as woocommerce_orders
from sellthrough.inputs.platforms.woocommerce import products as woocommerce_products
from sellthrough.inputs.sales.wide import dated_headers
from sellthrough.settings.variables import Settings

LAYOUTS = (
    orders.ORDERS,
    products.PRODUCTS,
    inventory.INVENTORY,
    report.SALES_REPORT,
    woocommerce_products.PRODUCTS,
    woocommerce_orders.ORDERS,
    square.ITEM_LIBRARY,
    square.ITEM_SALES,
    magento.CATALOGUE,
    amazon.ORDERS,
)
# Headers that no platform writes. A file with one is the shop's own, however much it looks like an export.
_OWN_FILE = {
    "products": {"fullprice", "stockunits", "onhand", "stockonhand"},
    "sales": {
        "unitssold",
        "sellingprice",
        "price",
        "unitprice",
        "saleprice",
        "salesprice",
        "pricepaid",
        "netprice",
        "revenue",
    },
}


def layout_of(headers: Sequence[str], first_row: Sequence[str] = ()) -> Layout | None:
    keys, cells = {key(header[:200]) for header in headers}, [cell.strip() for cell in first_row]
    fitting = (layout for layout in LAYOUTS if layout.fits(keys, cells))
    return next((layout for layout in fitting if not (layout.may_be_spare and keys & _OWN_FILE[layout.table])), None)


def header_score(cells: Sequence[str], table: str, settings: Settings) -> int:
    """How much a row looks like the header of the input, or of an export."""
    known = recognised(cells, table, settings)
    has_weeks = table == "sales" and known and len(dated_headers(cells)) >= max(2, sum(map(bool, cells)) / 2)
    return known + 2 * bool(has_weeks) + 100 * (layout_of(cells) is not None)
