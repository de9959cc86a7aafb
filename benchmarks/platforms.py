"""Shopify and WooCommerce in miniature: what each does with an import, what it then charges, and what it exports.

They follow the platforms' own rules, harmful ones included, and know nothing of Sellthrough.
"""

import csv
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path

import pandas as pd


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@dataclass(frozen=True)
class Tag:
    """What a customer sees."""

    price: float
    struck: float | None


@dataclass
class WooProduct:
    regular: float
    sale: float | None = None
    starts: datetime | None = None
    ends: datetime | None = None


class WooCommerce:
    """One regular price and one sale slot for each SKU. The products' IDs count from 1.

    Each rule names its source in github.com/woocommerce/woocommerce: an issue, or a function in
    plugins/woocommerce/includes. The default version has all the rules that can lose a price.
    """

    def __init__(self, products: dict[str, WooProduct], version: tuple[int, int] = (11, 3)) -> None:
        self.products, self.version = products, version
        self.ids = {str(number): product for number, product in enumerate(products.values(), 1)}

    def upload(self, path: Path) -> None:
        """With "Update existing products"."""
        for row in read_rows(path):
            if product := self._find(row):
                self._set_prices(product, row)

    def _find(self, row: dict[str, str]) -> WooProduct | None:
        sku = row.get("SKU")
        # parse_sku_field, which is new in 11.4, drops the apostrophe before a formula.
        if sku and self.version >= (11, 4) and sku[:2] in ("'=", "'+", "'-", "'@"):
            sku = sku[1:]
        # WC_Product_CSV_Importer::import skips a row that matches nothing. process_item goes by the ID if there is one.
        product = self.ids.get(row["ID"]) if row.get("ID") else self.products.get(sku or "")
        if product is None or sku is None:
            return product
        # The row fails if its SKU is another product's: add_sku_conflict_hint.
        if self.products.get(sku, product) is not product:
            return None
        # process_item sets every column of the row, the SKU included.
        self.products = {sku if other is product else key: other for key, other in self.products.items()}
        return product

    def _set_prices(self, product: WooProduct, row: dict[str, str]) -> None:
        product.regular = float(row["Regular price"])
        # handle_updated_props empties a sale price that is not below the regular one, and leaves the dates.
        sale = float(row["Sale price"] or "inf")
        product.sale = sale if sale < product.regular else None
        for field, header in (("starts", "Date sale price starts"), ("ends", "Date sale price ends")):
            # A bare date is that day's first second: issue 35321. Version 11.4 mends that, and this model does not.
            if row[header]:
                setattr(product, field, datetime.fromisoformat(row[header]))
            # An empty date is ignored: issue 28637. In the source of 11.4, parse_datetime_field clears the date.
            elif self.version >= (11, 4):
                setattr(product, field, None)

    def open_on(self, day: date) -> None:
        """An ended sale keeps its price and dates: wc_apply_sale_state_for_product, which is new in 10.5.

        Older copies of wc_scheduled_sales empty the slot.
        """
        for product in self.products.values():
            if self.version < (10, 5) and product.ends and product.ends < datetime.combine(day, time.min):
                product.sale = product.starts = product.ends = None

    def tags(self, day: date) -> dict[str, Tag]:
        noon, tags = datetime.combine(day, time(12)), {}
        for sku, product in self.products.items():
            if product.sale and (product.starts or noon) <= noon <= (product.ends or noon):
                tags[sku] = Tag(product.sale, product.regular)
            else:
                tags[sku] = Tag(product.regular, None)
        return tags

    def export(self) -> pd.DataFrame:
        headers = ["SKU", "Regular price", "Sale price", "Date sale price starts", "Date sale price ends"]
        return pd.DataFrame([(sku, *vars(product).values()) for sku, product in self.products.items()], columns=headers)


class Shopify:
    """Products by handle, each with its variants by option value. There is one option."""

    PRODUCT_FIELDS = ("Title", "Option1 Name", "Option1 Linked To")
    VARIANT_FIELDS = ("Variant SKU", "Variant Price", "Variant Compare At Price")

    def __init__(self) -> None:
        self.products: dict[str, dict[str, str]] = {}
        self.variants: dict[str, dict[str, dict[str, str]]] = {}

    def upload(self, path: Path) -> None:
        self.overwrite(read_rows(path))

    def overwrite(self, rows: list[dict[str, str]]) -> None:
        """A product becomes what its rows say: a variant that is not among them is deleted, and no price is 0."""
        seen = set()
        for row in rows:
            handle = row["Handle"]
            if handle not in seen:
                seen.add(handle)
                self.products[handle] = {name: row.get(name, "") for name in self.PRODUCT_FIELDS}
                self.variants[handle] = {}
            variant = {name: row[name] for name in self.VARIANT_FIELDS}
            self.variants[handle][row["Option1 Value"]] = variant | {"Variant Price": row["Variant Price"] or "0.00"}

    def open_on(self, day: date) -> None:
        """Nothing is ever scheduled."""

    def tags(self, day: date) -> dict[str, Tag]:
        tags = {}
        for variants in self.variants.values():
            for variant in variants.values():
                price, compare_at = float(variant["Variant Price"]), float(variant["Variant Compare At Price"] or 0)
                tags[variant["Variant SKU"]] = Tag(price, compare_at if compare_at > price else None)
        return tags

    def export(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"Handle": handle, **(self.products[handle] if at == 0 else {}), "Option1 Value": value, **variant}
            for handle, variants in self.variants.items()
            for at, (value, variant) in enumerate(variants.items())
        )
