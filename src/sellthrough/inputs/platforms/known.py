"""The exports that are known by their headers."""

from collections.abc import Sequence

from sellthrough.inputs.headers import key, recognised
from sellthrough.inputs.platforms import amazon, magento, square
from sellthrough.inputs.platforms.layout import Layout
from sellthrough.inputs.platforms.shopify import inventory, orders, products, report
from sellthrough.inputs.platforms.woocommerce import orders as woocommerce_orders
from sellthrough.inputs.platforms.woocommerce import products as woocommerce_products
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


def layout_of(headers: Sequence[str], first_row: Sequence[str] = ()) -> Layout | None:
    keys, cells = {key(header[:200]) for header in headers}, [cell.strip() for cell in first_row]
    return next((layout for layout in LAYOUTS if layout.fits(keys, cells)), None)


def header_score(cells: Sequence[str], table: str, settings: Settings) -> int:
    """How much a row looks like the header of the input, or of an export."""
    return recognised(cells, table, settings) + 100 * (layout_of(cells) is not None)
