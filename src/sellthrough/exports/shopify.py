"""The Shopify price import, and the import that puts the earlier prices back.

Shopify rebuilds a product from the rows of its handle. So every variant of the handle is listed,
each with its options and a price: without options variants are deleted, and an empty price is 0.
"""

import csv
import io

import pandas as pd

from sellthrough.errors import SellthroughError
from sellthrough.exports.sale import Sale, as_text

MAX_BYTES = 14_500_000  # Shopify takes 15 MB a file
_OPTIONS = [f"option{number}_{part}" for number in (1, 2, 3) for part in ("name", "value")]
_OLD_HEADERS = ["Handle", "Title", *(name.replace("_", " ").title() for name in _OPTIONS)]
_OLD_HEADERS += ["Variant SKU", "Variant Price", "Variant Compare At Price"]
_NEW_HEADERS = ["URL handle", "Title", *(name.replace("_", " ").capitalize() for name in _OPTIONS)]
_NEW_HEADERS += ["SKU", "Price", "Compare-at price"]


def shopify(sale: Sale, listing: pd.DataFrame) -> dict[str, str]:
    """Nothing unless the products came from Shopify: only its own export has the handles and options."""
    if listing.empty:
        return {}
    prices = sale.prices.set_index("product_id")
    on_sale = listing["product_id"].isin(prices.index)
    variants = listing[listing["handle"].isin(listing.loc[on_sale, "handle"])].sort_values(["handle", "position"])
    if len(unpriced := variants[variants["price"].isna()]):
        raise SellthroughError(
            f"A variant of {unpriced['handle'].iloc[0]} has no price in the product export, and an import "
            "would make it free. Give it a price in Shopify and export again."
        )
    price, struck = (variants["product_id"].map(prices[name]) for name in ("price", "struck_price"))
    during = variants.assign(
        price=price.fillna(variants["price"]),
        compare_at=struck.where(struck > price).where(price.notna(), variants["compare_at"]),
    )
    # Once an event is live the export shows its prices, so a published one brings the earlier prices with it.
    listed, listed_compare_at = (
        variants["product_id"].map(prices[f"listed_{name}"]) for name in ("price", "compare_at")
    )
    after = variants.assign(
        price=listed.fillna(variants["price"]),
        compare_at=listed_compare_at.where(listed.notna(), variants["compare_at"]),
    )
    return _files("shopify_prices", during, sale) | _files("shopify_restore", after, sale)


def _files(name: str, variants: pd.DataFrame, sale: Sale) -> dict[str, str]:
    rows = variants[["handle", "title", *_OPTIONS]].assign(
        sku=as_text(variants["sku"]), price=sale.money(variants["price"]), compare_at=sale.money(variants["compare_at"])
    )
    rows["title"] = as_text(rows["title"])
    rows.loc[rows["handle"].duplicated(), ["title", *_OPTIONS[::2]]] = None
    for key in ("handle", *_OPTIONS):
        # These identify the variant, so a size such as +1.50 must stay as it is.
        rows[key] = rows[key].where(rows[key].str.fullmatch(r"[+-][\d.,]+\s?\w*%?"), as_text(rows[key]))
    header = _as_csv([_NEW_HEADERS if variants["has_new_headers"].any() else _OLD_HEADERS])
    products: dict[str, list[list[str]]] = {}
    for row in rows.fillna("").to_numpy().tolist():
        products.setdefault(row[0], []).append(row)
    parts, size = [[header]], len(header)
    for text in map(_as_csv, products.values()):
        if (size := size + len(text.encode())) > MAX_BYTES:
            parts.append([header])
            size = len(header) + len(text.encode())
        parts[-1].append(text)
    return {f"{name}{f'_{at}' if len(parts) > 1 else ''}.csv": "".join(part) for at, part in enumerate(parts, 1)}


def _as_csv(rows: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
