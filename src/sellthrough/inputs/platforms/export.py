"""What the platforms' modules share. Only named columns are selected, so no customer's details are read."""

import html
import re
from collections.abc import Mapping

import pandas as pd

from sellthrough.common.columns import Column
from sellthrough.common.counting import ROWS_LIKE_THIS
from sellthrough.inputs import casts
from sellthrough.inputs.cells import read_cells
from sellthrough.inputs.headers import place
from sellthrough.inputs.platforms.layout import Sheets
from sellthrough.inputs.sheet import LISTED_FAULTS, Note, Reading, Sheet, UnreadableError, of_one_cause

Headers = Mapping[str, tuple[str, ...]]  # each column with its old and new headers
NO_PRICE, UNTRACKED = "have no price", "have no stock figure, as their stock is not tracked"
_NO_NUMBER = ("not stocked", "variable", "parent")
# A category that says nothing of what a product is.
_DISPLAY = re.compile(r"(on )?sale|clearance|outlet|offers|featured|new( in| arrivals)?|uncategori[sz]ed|all", re.I)


def select_columns(
    sheets: Sheets,
    reading: Reading,
    texts: Headers,
    numbers: Headers,
    required: tuple[str, ...],
    verbatim: Headers | None = None,
) -> pd.DataFrame:
    """`verbatim` columns are not even trimmed."""
    parts = []
    for file, (path, sheet) in enumerate(sheets.items()):
        selected: list[str] = []
        shown = {}
        for name, headers in {**texts, **numbers, **(verbatim or {})}.items():
            at = place(sheet, *headers)
            if at is None and name in required:
                raise UnreadableError(
                    f"The column {headers[0]} is missing from {path.name}. Export it again, unedited."
                )
            if at is None:
                cell = "null"
            else:
                cell = f"nullif(cast(c{at} as varchar), '')" if name in (verbatim or {}) else casts.text(sheet, at)
            selected.append(f"cast({cell} as varchar) as s{len(selected)}")
            shown[name] = headers[0] if at is None else sheet.headers[at]
        selected.append(f"{casts.text(sheet, 0)} in ('Total', 'TOTAL', 'Grand Total', 'Grand total') as is_total")
        query = f"select {', '.join(selected)} {sheet.kept_row} from ({sheet.query})"
        rows = reading.connection.sql(query).to_arrow_table().to_pandas()
        rows = rows.rename(columns={f"s{number}": name for number, name in enumerate(shown)})
        if sheet.first_row is not None:
            rows["source_row"] = rows.index + sheet.first_row
        rows = rows[rows.pop("is_total").ne(True)]  # a spreadsheet's, as no platform starts a row so
        # The inventory is no input of its own, so its faults stand under the name of the catalogue's file.
        where = f" ({path.name})" if reading.table == "inventory" else ""
        rows = with_numbers(rows, {name: shown[name] for name in numbers}, sheet, reading, where)
        parts.append(rows.dropna(how="all", subset=[*texts, *numbers]).assign(file=file))
    return pd.concat(parts, ignore_index=True)


def with_numbers(
    rows: pd.DataFrame, headers: dict[str, str], sheet: Sheet, reading: Reading, where: str = ""
) -> pd.DataFrame:
    """Read the texts of these columns as numbers, and note those that are none."""
    written = {
        Column(name, "number"): [text for text in rows[name].dropna().unique() if text.lower() not in _NO_NUMBER]
        for name in headers
    }
    for column, cells in read_cells(written, sheet.delimiter, reading.settings).items():
        faults = {text: cell.fault for text, cell in cells.items() if cell.fault}
        faulty = rows.loc[rows[column.name].isin(faults), ["source_row", column.name]]
        notes = [
            Note("error", faults[text] + where, row, headers[column.name], text)
            for row, text in faulty[: LISTED_FAULTS + 1].to_numpy()
        ]
        reading.notes.extend(of_one_cause(notes, len(faulty)))
        rows[column.name] = rows[column.name].map({text: cell.value for text, cell in cells.items()}).astype(float)
    return rows


def first_sheet(sheets: Sheets) -> Sheet:
    return next(iter(sheets.values()))


def plain_sku(rows: pd.DataFrame) -> pd.Series:
    """Platforms put an apostrophe before a SKU to keep a spreadsheet from changing it."""
    return rows["sku"].str.removeprefix("'").replace("", None)


def whole(codes: pd.DataFrame) -> pd.DataFrame:
    """Ids and flags, which a spreadsheet may have saved as 1.0."""
    return codes.replace(r"^'?(-?\d+)[.,]0*$", r"\1", regex=True).astype("str")


def note_count(reading: Reading, rows: pd.DataFrame, is_hit: pd.Series, words: str) -> None:
    hits = rows[is_hit.reindex(rows.index)]
    if len(hits):
        message = f"{ROWS_LIKE_THIS.format(count=len(hits))} {words}"
        reading.notes.append(Note("warning", message, int(hits["source_row"].iloc[0])))


# Catalogues


def first_reason(reasons: Mapping[str, pd.Series]) -> pd.Series:
    """By row, the first of the reasons that holds."""
    holds = pd.DataFrame(reasons).eq(True)
    return holds.idxmax(axis=1).where(holds.any(axis=1))


def sku_or_id(sku: pd.Series, shop_id: pd.Series) -> pd.Series:
    """A product whose SKU is blank or repeated goes by the platform's id, which is marked if it is another's SKU."""
    fallback = shop_id.mask(shop_id.isin(sku.dropna()), "id:" + shop_id)
    return sku.where(sku.notna() & ~sku.duplicated(keep=False), fallback).fillna(sku)


def main_category(categories: pd.Series, step: str = ">") -> pd.Series:
    """Of a list of paths between commas, the deepest that is not just for display. A backslash escapes a comma."""

    def choose(text: str) -> str:
        paths = [
            [name.strip().replace("\\,", ",") for name in path.split(step)] for path in re.split(r"(?<!\\),", text)
        ]
        ranked = [(any(map(_DISPLAY.fullmatch, path)), -len(path), path) for path in paths]
        return " > ".join(min(ranked)[-1])

    return categories.map({text: choose(text) for text in categories.dropna().unique()}).astype("str")


def at_each_location(products: pd.DataFrame, stock: pd.DataFrame, listed: list[str]) -> pd.DataFrame:
    """A listed location that the stock has no column for, such as the web shop, has none of its own."""
    stock = stock.reindex(index=products.index, columns=sorted({*stock.columns, *listed})).fillna(0)
    return pd.concat([products.assign(stock_units=stock[name], location_id=name) for name in stock])


# Sales


def note_currency(currencies: pd.Series, reading: Reading) -> None:
    found = sorted(currencies.dropna().astype("str").str.upper().unique())
    if len(found) > 1:
        raise UnreadableError(f"The orders mix {' and '.join(found)}. Export those in the shop's own currency.")
    reading.notes.extend(Note("currency", currency) for currency in found)


def sold_ids(reading: Reading, *clues: tuple[str, pd.Series]) -> pd.Series:
    """Each line's product, by the first clue that names just one. A clue is a column of the listing, and its cells."""
    listing = reading.others.listing()
    found = []
    for column, cells in clues:
        listed, sold = (
            _plain_names(texts) if column == "product_name" else texts for texts in (listing[column], cells)
        )
        is_single = listed.notna() & ~listed.duplicated(keep=False)
        found.append(sold.map(dict(zip(listed[is_single], listing["product_id"][is_single], strict=True))))
    ids, *others = (cells.astype("str") for cells in (*found, *(cells for _, cells in clues)))
    for other in others:
        ids = ids.fillna(other)
    return ids


def _plain_names(names: pd.Series) -> pd.Series:
    """A web shop may write the same name with another dash or an entity."""
    plain = {name: re.sub("[–—]", "-", html.unescape(name)).casefold() for name in names.dropna().unique()}
    return names.map(plain).astype("str")
