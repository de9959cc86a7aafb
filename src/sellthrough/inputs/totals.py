"""Rows of totals and subtotals, as reports and pivot tables write them."""

from sellthrough.common.columns import Column
from sellthrough.inputs import casts
from sellthrough.inputs.sheet import Sheet, literal

_WORD = r"(grand |sub[- ]?|sous-|zwischen)?(totals?|summe|gesamt(summe|ergebnis)?|ergebnis|totaal|totale)"
_ALONE = literal(rf"(?i)({_WORD}|sum|gesamt\w*)\W*(\(.*\))?")
_LABEL = literal(rf"(?im)^{_WORD}($|[\s:])|\s{_WORD}:?$")


def total_marks(sheet: Sheet, columns: dict[int, Column]) -> str:
    """For the select list over a sheet: what its rows say, even in the columns that are not used.

    `says_total` is null for an empty row.
    """
    cells = [casts.text(sheet, at) for at in range(len(sheet.headers))]
    # Most rows are told by their own columns, which spares reading all the others.
    texts = [at for at, column in columns.items() if column.kind in ("text", "date")]
    may_be = " or ".join(f"coalesce(regexp_matches({cells[at]}, {_LABEL}), true)" for at in texts) or "false"
    return (
        f"regexp_full_match(coalesce({', '.join(cells)}), {_ALONE}) as says_total, "
        f"case when {may_be} then regexp_matches(concat_ws(chr(10), {', '.join(cells)}), {_LABEL}) end as has_label"
    )


def is_total(columns: dict[int, Column], table: str, cells: str) -> str:
    """A condition on the table `cells`, which has the marks. A product may be called Total, but has a full row."""
    has_gap = " or ".join(f"c{at} is null" for at in columns)
    is_all_numbers = sum(column.kind in ("text", "date") for column in columns.values()) == 1
    closing = f"rowid = (select max(rowid) from {cells}) and says_total and ({has_gap} or {is_all_numbers})"
    if table not in ("products", "sales"):
        return closing
    place = {column.name: f"c{at}" for at, column in columns.items()}
    product, described = place["product_id"], [f"c{at}" for at, column in columns.items() if column.kind == "text"]
    lacks = [f"c{at} is null" for at, column in columns.items() if column.is_required]
    if len(described) > 1:
        lacks.append(f"coalesce({', '.join(cell for cell in described if cell != product)}) is null")
    signs = [
        f"{product} is null",
        f"regexp_matches({product}, {_LABEL}) and ({' or '.join(lacks)} or {table == 'sales'} and says_total)",
        f"{product} ilike 'sub%total'",
        *([f"coalesce(regexp_matches({place['week']}, {_LABEL}), true)"] if table == "sales" else []),
        *([f"regexp_full_match({place['location_id']}, {_ALONE})"] if "location_id" in place else []),
    ]
    is_heading = f"{product} is null and {place['units_sold']} is null" if table == "sales" else "false"
    return f"({closing}) or ({is_heading}) or (has_label and ({' or '.join(f'({sign})' for sign in signs)}))"
