"""The inventory export. It has a row per location, or else a column per location."""

import re

import pandas as pd

from sellthrough.inputs.headers import key
from sellthrough.inputs.platforms.export import Headers, first_sheet, select_columns
from sellthrough.inputs.platforms.layout import Layout, Sheets
from sellthrough.inputs.platforms.shopify.variants import OPTION_NAMES, OPTIONS, VARIANT, is_by_handle, variant_key
from sellthrough.inputs.sheet import Note, Reading, UnreadableError

_OWN_KEYS = {*map(key, (*VARIANT, *OPTION_NAMES)), "urlhandle", "variantsku", "title", "hscode", "coo", "binname", ""}
# What apps and people add to the export. A location can have any name, so it is known by being none of these.
_NO_PLACE = re.compile(
    r"\b(totals?|sum|all locations|available|on hand|committed|incoming|unavailable|reserved|damaged|on order|reorder|"
    r"safety|min(imum)?|max(imum)?|sold|sales|days|cost|price|value|weight|grams|barcode|gtin|ean|upc|id|code|vendor|"
    r"supplier|type|status|tags|notes?|bin|country|qty|quantity)\b",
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
    if not places:
        cells = select_columns(sheets, reading, {**VARIANT, **others}, {}, required=())
        for name, found in others.items():
            given = cells[name].dropna()
            is_named_so = not _NO_PLACE.search(found[0].replace("_", " ")) or given.str.lower().eq("not stocked").any()
            if is_named_so and given.str.fullmatch(_COUNT).mean() > 0.9:
                places[name] = found
    remedy = "To choose the columns, list their headers in the input locations."
    if not places:
        raise UnreadableError(f"No column of the inventory export looks like the stock of a location. {remedy}")
    summed = f"The stock is that of the inventory export's columns {', '.join(found[0] for found in places.values())}."
    if unused := [found[0] for name, found in others.items() if name not in places]:
        reading.notes.append(Note("warning", f"{summed} Not counted: {', '.join(unused)}. {remedy}"))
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
