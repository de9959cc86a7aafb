"""The problems of `group_targets`, `inclusions`, `exclusions` and `overrides` that their own rows show."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.problems.given import Given
from sellthrough.problems.keys import repeated_keys, unknown_ids, with_other_row
from sellthrough.problems.problem import Problem, errors
from sellthrough.settings.tables import KEYS, TARGETS

_PLACE = ["price_zone", "location_id"]


def check_levers(given: Given) -> Iterator[Problem]:
    for table in ("cover_bands", "group_targets", "inclusions", "exclusions", "overrides"):
        if len(rows := given.lever(table)):
            yield from unknown_ids(given, table)
            yield from repeated_keys(table, rows) if table in KEYS else ()
            yield from _not_stocked_there(
                given, table, rows.dropna(subset="product_id").dropna(subset=_PLACE, how="all")
            )
    if len(targets := given.lever("group_targets")):
        yield from _targets(targets)
    if len(exclusions := given.lever("exclusions")):
        yield from _exclusions(given, exclusions)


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


def _targets(targets: pd.DataFrame) -> Iterator[Problem]:
    words = "The row is about nothing. Fill in product_group or price_zone."
    yield from errors("group_targets", "product_group", targets[targets["target_group"].isna()], words)
    words = "The row sets no target. Fill in stock_value_target or stock_depth_target."
    yield from errors("group_targets", TARGETS[0], targets[targets[list(TARGETS)].isna().all(axis=1)], words)
    named = targets.dropna(subset="target_group")[
        ["event_id", "target_group", "product_group", "price_zone", "source_row"]
    ]
    pairs = named.merge(named, on="event_id", suffixes=("", "_other"))
    overlaps = (pairs["source_row"] > pairs["source_row_other"]) & (
        pairs["target_group"] != pairs["target_group_other"]
    )
    for name in ("product_group", "price_zone"):
        overlaps &= pairs[name].isna() | pairs[f"{name}_other"].isna() | (pairs[name] == pairs[f"{name}_other"])
    words = "Some stock falls under this row and row {source_row_other}. Let each have one target at most."
    yield from errors("group_targets", "price_zone", with_other_row(pairs[overlaps], "source_row_other"), words)


def _exclusions(given: Given, rows: pd.DataFrame) -> Iterator[Problem]:
    blank = rows[rows[["product_id", "product_group", *_PLACE]].isna().all(axis=1)]
    words = "The row excludes nothing. Fill in product_id, product_group or price_zone."
    yield from errors("exclusions", "product_id", blank, words)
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
