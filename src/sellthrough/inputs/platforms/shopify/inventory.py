"""The inventory export. It has a row per location, or else a column per location."""

import re

import pandas as pd

from sellthrough.inputs.headers import key
from sellthrough.inputs.platforms.export import Headers, first_sheet, select_columns
from sellthrough.inputs.platforms.layout import Layout, Sheets
from sellthrough.inputs.platforms.shopify.variants import OPTION_NAMES, OPTIONS, VARIANT, is_by_handle, variant_key
from sellthrough.inputs.sheet import Note, Reading, UnreadableError

_OWN_KEYS = {*map(key, (*VARIANT, *OPTION_NAMES)), "urlhandle", "variantsku", "title", "hscode", "coo", "binname", ""}
# The words of what apps and people add to the export. A location can have any name but one that is made of these.
_FIGURES = re.compile(
    r"((grand|totals?|sum|all|locations|available|on|hand|committed|incoming|unavailable|reserved|damaged|order|reorder"
    r"|point|level|safety|stock|inventory|min(imum)?|max(imum)?|sold|sales|days?|lead|time|pack|case|size|cost|per|item"
    r"|unit|units|price|value|weight|grams|barcode|gtin|ean|upc|id|code|variant|product|qty|quantity|current|new|not"
    r"|editable|number|no|\d+d?)(\W+|_|$))+",
    re.IGNORECASE,
)
_COUNT = r"(?i)not stocked|'?-?\d{1,7}(\.0*)?|-?\d{1,3}[,.]\d{3}"


def _read(sheets: Sheets, reading: Reading) -> pd.DataFrame:
    """The stock, by the variant's key and the location."""
    if not {"location", "available", "onhand"} & set(map(key, first_sheet(sheets).headers)):
        places = _location_columns(sheets, reading)
        rows = select_columns(sheets, reading, VARIANT, places, required=("handle", *places))
        return rows[list(places)].groupby(variant_key(rows)).sum().rename(columns=lambda name: places[name][0])
    counts = {"stock": ("Available", "On hand")}
    rows = select_columns(sheets, reading, {**VARIANT, "location": ("Location",)}, counts, required=("handle", "stock"))
    if len(sheets) > 1 and rows.duplicated(["handle", *OPTIONS, "location"]).any():
        raise UnreadableError("Two inventory exports hold the same location. Keep the newer one.")
    return rows["stock"].groupby([variant_key(rows), rows["location"].fillna("")]).sum().unstack()


def _location_columns(sheets: Sheets, reading: Reading) -> Headers:
    """Those that `locations` lists, if it lists any. Else those of whole numbers whose header names no other figure."""
    headers = first_sheet(sheets).headers
    others = {f"column_{at}": (header.strip(),) for at, header in enumerate(headers) if key(header) not in _OWN_KEYS}
    listed = reading.others.locations()
    places = {name: found for name, found in others.items() if found[0] in listed}
    is_sure = bool(places)
    if not is_sure:
        cells = select_columns(sheets, reading, {**VARIANT, **others}, {}, required=())
        for name, found in others.items():
            given = cells[name].dropna()
            is_named_so = (
                found[0].isdigit() or not _FIGURES.fullmatch(found[0]) or given.str.lower().eq("not stocked").any()
            )
            if is_named_so and given.str.fullmatch(_COUNT).mean() > 0.9:
                places[name] = found
        is_sure = all(cells[name].str.lower().eq("not stocked").any() for name in places)
    remedy = "To choose the columns, list their headers in the input locations."
    if not places:
        raise UnreadableError(f"No column of the inventory export looks like the stock of a location. {remedy}")
    summed = f"The stock is that of the inventory export's columns {', '.join(found[0] for found in places.values())}."
    unused = ", ".join(found[0] for name, found in others.items() if name not in places)
    if unused or not is_sure:
        reading.notes.append(Note("warning", f"{summed}{f' Not counted: {unused}.' * bool(unused)} {remedy}"))
    reading.notes.append(Note("meaning", summed))
    return places


INVENTORY = Layout(
    "Shopify's inventory export",
    "inventory",
    lambda keys, _: is_by_handle(keys) and "option1value" in keys,
    _read,
    origins={},
    has_parts=True,
    may_be_spare=False,
)
