"""The Shopify price import, and the import that puts the earlier prices back.

Shopify rebuilds a product from the rows of its handle. So every variant of the handle is listed,
each with its options and a price: without options variants are deleted, and an empty price is 0.
"""

import csv
import io

import pandas as pd

from sellthrough.common.errors import SellthroughError
from sellthrough.exports.sale import Sale, as_text

MAX_BYTES = 14_500_000  # Shopify takes 15 MB a file
BY_HAND = "shopify_by_hand.csv"
# column: its old header, and its new one
_HEADERS = {
    "handle": ("Handle", "URL handle"),
    "title": ("Title", "Title"),
    **{
        f"option{number}_{part}": (f"Option{number} {old}", f"Option{number} {new}")
        for number in (1, 2, 3)
        for part, old, new in (
            ("name", "Name", "name"),
            ("value", "Value", "value"),
            ("link", "Linked To", "Linked To"),
        )
    },
    "sku": ("Variant SKU", "SKU"),
    "price": ("Variant Price", "Price"),
    "compare_at": ("Variant Compare At Price", "Compare-at price"),
}
_ON_FIRST_ROW = [name for name in _HEADERS if name.endswith(("title", "_name", "_link"))]


def shopify(sale: Sale) -> dict[str, str]:
    """Nothing unless the products came from Shopify: only its own export has the handles and options."""
    listing = sale.shopify_listing
    if listing.empty:
        return {}
    is_touched = listing["product_id"].isin(sale.products["product_id"])
    variants = listing[listing["handle"].isin(listing.loc[is_touched, "handle"])].sort_values(["handle", "position"])
    if len(unpriced := variants[variants["price"].isna()]):
        raise SellthroughError(
            f"A variant of {unpriced['handle'].iloc[0]} has no price in the product export, and an import "
            "would make it free. Give it a price in Shopify and export again."
        )
    days = {"shopify_prices": sale.first_day} if sale.has_prices else {}
    days |= {"shopify_restore": sale.restore_day} if sale.has_restore else {}
    priced = {name: _priced(variants, sale, day) for name, day in days.items()}
    files: dict[str, str] = {}
    for name, rows in priced.items():
        files |= _imports(name, rows[~rows["is_by_hand"]])
    if variants["is_by_hand"].any():
        files[BY_HAND] = _by_hand({name: rows[rows["is_by_hand"]] for name, rows in priced.items()})
    return files


def _priced(variants: pd.DataFrame, sale: Sale, day: int) -> pd.DataFrame:
    """The variants with their prices on a day, as text. One that no event has touched keeps the export's own."""
    spans = sale.on(day).reindex(variants["product_id"]).set_axis(variants.index)
    is_ours = spans["event_id"].notna() | spans["is_not_as_listed"].eq(True) | spans["is_plain"].eq(True)
    # A compare-at price that shows no saving, such as 0.00, goes back as it was.
    idle = spans["listed_compare_at"].where(spans["event_id"].isna() & (spans["listed_compare_at"] <= spans["price"]))
    compare_at = spans["struck_price"].where(spans["struck_price"] > spans["price"], idle)
    written = {}
    for name, amounts in (("price", spans["price"]), ("compare_at", compare_at)):
        amounts = amounts.where(is_ours, variants[name])
        written[name] = variants[f"{name}_text"].where(amounts == variants[name]).fillna(sale.money(amounts))
    return variants.assign(**written)


def _imports(name: str, variants: pd.DataFrame) -> dict[str, str]:
    if variants.empty:
        return {}
    columns = [column for column in _HEADERS if variants["has_links"].any() or not column.endswith("_link")]
    rows = variants.assign(sku=as_text(variants["sku"]))
    rows.loc[rows["handle"].duplicated(), _ON_FIRST_ROW] = None
    header = _as_csv([[_HEADERS[column][int(variants["has_new_headers"].any())] for column in columns]])
    products: dict[str, list[list[str]]] = {}
    for row in rows[columns].astype(object).fillna("").to_numpy().tolist():
        products.setdefault(row[0], []).append(row)
    parts, size = [[header]], len(header)
    for text in map(_as_csv, products.values()):
        if (size := size + len(text.encode())) > MAX_BYTES:
            parts.append([header])
            size = len(header) + len(text.encode())
        parts[-1].append(text)
    return {f"{name}{f'_{at}' if len(parts) > 1 else ''}.csv": "".join(part) for at, part in enumerate(parts, 1)}


def _by_hand(priced: dict[str, pd.DataFrame]) -> str:
    """A list to read. Its headers are not Shopify's, so that it cannot be imported by mistake."""
    variants = next(iter(priced.values()))
    options = variants[[f"option{number}_value" for number in (1, 2, 3)]]
    texts = {
        "Product": variants["title"],
        "Address": variants["handle"],
        "Variant": options.apply(lambda values: " / ".join(values.dropna()), axis=1),
        "Code": variants["sku"],
    }
    columns = {name: as_text(text) for name, text in texts.items()}
    for name, rows in priced.items():
        when = "at the start" if name == "shopify_prices" else "at the end"
        columns |= {f"Price {when}": rows["price"], f"Compare-at price {when}": rows["compare_at"]}
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def _as_csv(rows: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
