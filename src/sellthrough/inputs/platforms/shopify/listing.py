"""The variants as Shopify knows them, which a price import has to repeat to the letter."""

import re

import pandas as pd

from sellthrough.inputs.headers import key
from sellthrough.inputs.platforms.export import Headers, note_count
from sellthrough.inputs.sheet import Reading

# An import sets these too, so one that is altered renames the product or makes another variant.
_OF_PRODUCT: Headers = {
    "title": ("Title",),
    **{f"option{number}_name": (f"Option{number} Name",) for number in (1, 2, 3)},
    **{f"option{number}_link": (f"Option{number} Linked To",) for number in (1, 2, 3)},
}
_OF_VARIANT: Headers = {
    "handle": ("Handle", "URL handle"),
    **{f"option{number}_value": (f"Option{number} Value",) for number in (1, 2, 3)},
}
_NAMES = {**_OF_PRODUCT, **_OF_VARIANT}
_RAW = "raw_"
_MARKET_PRICE = re.compile(r"\s*price\s*/\s*(.+)", re.IGNORECASE)
_SIGNED_NUMBER = r"[+-][\d.,]+\s?\w*%?"  # a size such as +1.50, which can call nothing
LISTING_TYPES = {
    **dict.fromkeys(("product_id", "sku", *_NAMES, "price_text", "compare_at_text", "fixed_markets"), "string"),
    **dict.fromkeys(("price", "compare_at"), "double"),
    **dict.fromkeys(("has_new_headers", "has_links", "is_by_hand"), "boolean"),
    "position": "bigint",
}


def verbatim_columns(headers: list[str], prices: Headers) -> Headers:
    markets = {f"market_{at}": (header,) for at, header in enumerate(headers) if _MARKET_PRICE.fullmatch(header)}
    return {_RAW + name: found for name, found in {**_NAMES, **prices}.items()} | markets


def with_listing(rows: pd.DataFrame, headers: list[str]) -> pd.DataFrame:
    """Add what the listing needs to rows that hold the verbatim columns, images included."""
    of_product = [_RAW + name for name in _OF_PRODUCT]
    rows = rows.assign(**rows.groupby("handle")[of_product].transform("first"))
    is_formula = pd.Series(False, rows.index)
    for name in _NAMES:
        text = rows[_RAW + name].astype("str")
        is_formula |= text.str.match(r"[\t\r]|\s*[=+\-@]") & ~text.str.fullmatch(_SIGNED_NUMBER)
    markets = pd.Series("", rows.index, dtype="str")
    for at, header in enumerate(headers):
        if market := _MARKET_PRICE.fullmatch(header):
            markets = markets.mask(rows[f"market_{at}"].astype("str").str.contains(r"\d"), markets + f", {market[1]}")
    keys = set(map(key, headers))
    return rows.assign(
        is_by_hand=is_formula.groupby(rows["handle"]).transform("any").eq(True),
        fixed_markets=markets.str.removeprefix(", ").replace("", None),
        has_new_headers="urlhandle" in keys,
        has_links=any(key(found[0]) in keys for name, found in _OF_PRODUCT.items() if name.endswith("_link")),
    )


def as_listing(variants: pd.DataFrame) -> pd.DataFrame:
    listing = variants.assign(position=variants.index, **{name: variants[_RAW + name] for name in _NAMES})
    for name in ("price", "compare_at"):
        # A spreadsheet may have saved 19,99, which Shopify would not read.
        text = variants[_RAW + name].astype("str").where(lambda text: text.str.fullmatch(r"\d+(\.\d+)?"))
        listing[f"{name}_text"] = text.where(text.astype(float) == variants[name])
    return listing


def note_import_limits(variants: pd.DataFrame, reading: Reading) -> None:
    by_hand = (
        "belong to a product whose handle, title or option a spreadsheet would run as a formula. Imports leave it "
        "out, and shopify_by_hand.csv lists its prices. Rename it in Shopify to have it imported."
    )
    note_count(reading, variants, variants["is_by_hand"], by_hand)
    markets = sorted({market for found in variants["fixed_markets"].dropna().unique() for market in found.split(", ")})
    fixed = (
        f"have a fixed price in a market ({', '.join(markets)}), where a sale will not show. "
        "Remove or lower those prices in Shopify."
    )
    note_count(reading, variants, variants["fixed_markets"].notna(), fixed)
