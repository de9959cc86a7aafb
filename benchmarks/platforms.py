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
    """One regular price and one sale slot for each SKU."""

    def __init__(self, products: dict[str, WooProduct]) -> None:
        self.products = products

    def upload(self, path: Path) -> None:
        """With "Update existing products": an unknown SKU is skipped, and an empty cell clears its field."""
        for row in read_rows(path):
            sku = row["SKU"][1:] if row["SKU"][:2] in ("'=", "'+", "'-", "'@") else row["SKU"]
            if product := self.products.get(sku):
                product.regular = float(row["Regular price"])
                sale = float(row["Sale price"] or "inf")
                product.sale = sale if sale < product.regular else None
                product.starts, product.ends = (
                    datetime.fromisoformat(row[name]) if row[name] else None
                    for name in ("Date sale price starts", "Date sale price ends")
                )

    def open_on(self, day: date) -> None:
        """The nightly job empties the slot of a sale that has ended."""
        for product in self.products.values():
            if product.ends and product.ends < datetime.combine(day, time.min):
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
