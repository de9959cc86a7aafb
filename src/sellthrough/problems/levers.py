"""The problems of `group_targets`, `scope`, `inclusions`, `exclusions` and `overrides` that their own rows show."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.inputs.attributes import Attributes
from sellthrough.problems.given import Given
from sellthrough.problems.keys import repeated_keys, unknown_ids, with_other_row
from sellthrough.problems.problem import Problem, errors
from sellthrough.settings.tables import KEYS, TARGETS

_PLACE = ["price_zone", "location_id"]
_MATCH = ["attribute", "attribute_value"]
_CELL = ["department", "product_group", "price_zone"]


def check_levers(given: Given) -> Iterator[Problem]:
    for table in ("cover_bands", "group_targets", "scope", "inclusions", "exclusions", "overrides"):
        if len(rows := given.lever(table)):
            yield from unknown_ids(given, table)
            yield from repeated_keys(table, rows) if table in KEYS else ()
            yield from _not_stocked_there(
                given, table, rows.dropna(subset="product_id").dropna(subset=_PLACE, how="all")
            )
    if len(targets := given.lever("group_targets")):
        yield from _targets(given, targets)
    if len(exclusions := given.lever("exclusions")):
        yield from _exclusions(given, exclusions)
    for table in ("scope", "exclusions"):
        if len(rows := given.lever(table).dropna(subset=_MATCH)) and len(given.products):
            yield from _unknown_attributes(given, table, rows)


def _unknown_attributes(given: Given, table: str, rows: pd.DataFrame) -> Iterator[Problem]:
    attributes = Attributes(given.session.sql(f"select * from {given.relations['products']}"))
    is_known = rows["attribute"].map(attributes.column).notna()
    words = "products has no such column. Name one of {names}."
    yield from errors(table, "attribute", rows[~is_known].assign(names=", ".join(attributes.names)), words)
    if len(rows := rows[is_known]):
        unmatched = rows[~attributes.matches(rows)[1].any()].rename(columns={"attribute_value": "value"})
        yield from errors(table, "value", unmatched, "No product has this {attribute}. Correct it or remove the row.")


def _not_stocked_there(given: Given, table: str, rows: pd.DataFrame) -> Iterator[Problem]:
    """Of rows that name a product and a place. Each id is known, but not together."""
    if rows.empty:
        return
    pairs = rows.merge(given.catalogue[["product_id", *_PLACE]], on="product_id", suffixes=("", "_listed"))
    is_there, is_known = pd.Series(True, pairs.index), pd.Series(True, pairs.index)
    for name in _PLACE:
        is_there &= pairs[name].isna() | (pairs[name] == pairs[f"{name}_listed"])
        is_known &= pairs[name].isna() | pairs[name].isin(given.catalogue[name])
    absent = pairs[is_known & ~is_there.groupby(pairs["source_row"]).transform("any")].drop_duplicates("source_row")
    words = "products has no row for this product in that zone or location. Correct the row, or remove it."
    yield from errors(table, "product_id", absent, words)


def _targets(given: Given, targets: pd.DataFrame) -> Iterator[Problem]:
    words = "The row is about nothing. Fill in product_group, department or price_zone."
    yield from errors("group_targets", "product_group", targets[targets["target_group"].isna()], words)
    words = "The row sets no target. Fill in stock_value_target, stock_depth_target or total_sell_through."
    is_blank = targets[[*TARGETS, "total_sell_through"]].isna().all(axis=1)
    yield from errors("group_targets", TARGETS[0], targets[is_blank], words)
    cells = given.catalogue[_CELL].drop_duplicates().reset_index(names="cell")
    named = targets.dropna(subset="target_group").dropna(subset=list(TARGETS), how="all")
    covered = named[["event_id", "target_group", "source_row", *_CELL]].merge(cells, "cross", suffixes=("", "_listed"))
    for name in _CELL:
        covered = covered[covered[name].isna() | (covered[name] == covered[f"{name}_listed"])]
    pairs = covered.merge(covered, on=["event_id", "cell"], suffixes=("", "_other"))
    overlaps = (pairs["source_row"] > pairs["source_row_other"]) & (
        pairs["target_group"] != pairs["target_group_other"]
    )
    words = "Some stock falls under this row and row {source_row_other}. Let each have one target at most."
    yield from errors("group_targets", "price_zone", with_other_row(pairs[overlaps], "source_row_other"), words)


def _exclusions(given: Given, rows: pd.DataFrame) -> Iterator[Problem]:
    has_id, count = rows[["product_id", "product_group", *_PLACE]].notna().any(axis=1), rows[_MATCH].count(axis=1)
    words = "The row excludes nothing. Fill in product_id, product_group, price_zone, or attribute and value."
    yield from errors("exclusions", "product_id", rows[~has_id & (count < len(_MATCH))], words)
    words = "An attribute and its value need a row of their own. Move them, or empty the row's ids."
    yield from errors("exclusions", "attribute", rows[has_id & rows["attribute"].notna()], words)
    words = (
        "The locations of a zone share their depths. To leave this one out, give it a zone of its own, and "
        "exclude that."
    )
    yield from errors("exclusions", "location_id", rows[rows["product_id"].isna() & rows["location_id"].notna()], words)
    if len(both := rows.dropna(subset=["product_id", "product_group"])):
        both = both.merge(given.catalogue[["product_id", "product_group"]], on="product_id", suffixes=("", "_listed"))
        astray = both[both["product_group"] != both["product_group_listed"]].drop_duplicates("source_row")
        words = "The product of this row is in another group. Give a product and a group a row each."
        yield from errors("exclusions", "product_group", astray, words)
