"""How Shopify's exports name a variant."""

import pandas as pd

from sellthrough.inputs.platforms.export import Headers

OPTIONS = [f"option{number}_value" for number in (1, 2, 3)]
OPTION_NAMES = [f"option{number}_name" for number in (1, 2, 3)]
VARIANT: Headers = {
    "handle": ("Handle", "URL handle"),
    "sku": ("Variant SKU", "SKU"),
    **{name: (name,) for name in OPTIONS},
}


def is_by_handle(keys: set[str]) -> bool:
    return bool(keys & {"handle", "urlhandle"}) and not keys & {"productid", "fullprice"}


def line_name(variants: pd.DataFrame) -> pd.Series:
    return variants["title"] + (" - " + _options(variants, " / ")).fillna("")


def variant_key(rows: pd.DataFrame) -> pd.Series:
    return rows["handle"] + ("/" + _options(rows, "/")).fillna("")


def _options(rows: pd.DataFrame, separator: str) -> pd.Series:
    first, *others = (rows[name].str.removeprefix("'") for name in OPTIONS)
    joined = first.mask(first == "Default Title")
    for other in others:
        joined = joined + (separator + other).fillna("")
    return joined
