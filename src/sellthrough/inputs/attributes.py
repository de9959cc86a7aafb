"""Which products the rows of `scope` and `exclusions` mean, when they name an attribute and a value."""

from collections import defaultdict
from typing import Any

import pandas as pd

from sellthrough.engine.relations import to_pandas
from sellthrough.inputs.headers import key
from sellthrough.settings.tables import ATTRIBUTE_PREFIX

MATCH_TYPES = {
    **dict.fromkeys(("event_id", "product_id", "location_id"), "string"),
    "is_out_of_scope": "boolean",  # or else it is excluded
}
_OWN = ("product_group", "department", "product_id", "style_id", "substitute_set", "is_replenished")
_FLAGS = {True: ("true", "yes", "1"), False: ("false", "no", "0")}


class Attributes:
    """Of the raw table of products. A name is a column's own or the header that it was read from."""

    def __init__(self, raw_products: Any) -> None:
        self._raw = raw_products
        columns = [*_OWN, *(name for name in raw_products.columns if name.startswith(ATTRIBUTE_PREFIX))]
        self.names = [name.removeprefix(ATTRIBUTE_PREFIX) for name in columns]
        notes = to_pandas(raw_products.filter("severity = 'column'").select("problem_column", "message"))
        by_header = {key(header): name for header, name in notes.itertuples(index=False) if name in columns}
        self._columns = dict(zip(map(key, self.names), columns, strict=True)) | by_header

    def column(self, name: str) -> str | None:
        """So that `tag` finds the tags too."""
        return self._columns.get(key(name)) or self._columns.get(f"{key(name)}s")

    def matches(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The products, and whether each matches each of a lever's rows. Every attribute must be known."""
        columns = [str(self.column(name)) for name in rows["attribute"]]
        wanted = dict.fromkeys(["product_id", "location_id", *columns])
        products = to_pandas(self._raw.filter("severity is null").select(*wanted))
        if "is_replenished" in products:
            products["is_replenished"] = products["is_replenished"].eq(True)
        cells = {column: _cells_by_label(products[column]) for column in set(columns)}
        matches = {
            row: products[column].isin(cells[column][_label(value)])
            for row, column, value in zip(rows.index, columns, rows["attribute_value"], strict=True)
        }
        return products, pd.DataFrame(matches, index=products.index)


def _label(value: object) -> str:
    return " ".join(str(value).casefold().split()).removesuffix(".0")


def _cells_by_label(column: pd.Series) -> dict[str, list[Any]]:
    """A cell answers to its whole text, and to each part of a list."""
    cells = defaultdict(list)
    for cell in column.dropna().unique().tolist():
        parts = _FLAGS[cell] if isinstance(cell, bool) else str(cell).replace(";", ",").replace("|", ",").split(",")
        for label in {_label(cell), *map(_label, parts)}:
            cells[label].append(cell)
    return cells


def products_kept_out(raw_products: Any, levers: pd.DataFrame) -> pd.DataFrame:
    """By event, those outside its scope and those that an attribute excludes. An empty event stands for all."""
    rows = levers[levers["severity"].isna() & levers["attribute"].notna()]
    if rows.empty:
        return pd.DataFrame()
    attributes = Attributes(raw_products)
    products, matches = attributes.matches(rows)
    found = []
    for _, own in rows.groupby(["input", "event_id"], dropna=False):
        is_scope = own["input"].iloc[0] == "scope"
        by_attribute = matches[own.index].T.groupby(own["attribute"].map(attributes.column)).any()
        out = products.loc[~by_attribute.all() if is_scope else by_attribute.any(), ["product_id", "location_id"]]
        found.append(out.assign(event_id=own["event_id"].iloc[0], is_out_of_scope=is_scope))
    return pd.concat(found)
