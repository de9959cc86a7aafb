"""The problems of `events` and `cover_bands`."""

import re
from collections.abc import Iterator

import pandas as pd

from sellthrough.problems.given import Given, SalesEnd
from sellthrough.problems.keys import no_rows, repeated_keys
from sellthrough.problems.markets import markets, shop_currency
from sellthrough.problems.problem import WARNING, Problem, errors, once, warnings


def check_events(given: Given, sales_end: SalesEnd) -> Iterator[Problem]:
    events = _with_vars(given.lever("events").dropna(subset="event_id"), given.settings.rules)
    yield from no_rows(given, "events", given.lever("events"), WARNING, "It has no rows, so nothing is planned.")
    yield from repeated_keys("events", events)
    backwards = events[events["exit_date"] < events["start_date"]]
    yield from errors("events", "exit_date", backwards, "This is before start_date. Correct one of them.")
    events["start_date"] = events["start_date"].mask(
        events["start_date_is_next"].eq(True), sales_end.last_date + pd.Timedelta(days=1)
    )
    yield from _holdouts(given, events)
    yield from _endings(given, events)
    words = "Every event is past, so nothing is planned: the sales run to {last_date}. Start one later."
    if sales_end.is_weekly:
        words += (
            " If the sales are dated by the last day of their week, map that column to week_ending in the var "
            "column_names."
        )
    latest = events["start_date"].max()
    found = once(latest <= sales_end.last_date, start_date=latest, last_date=sales_end.last_date)
    yield from warnings("events", "start_date", found, words)


def check_goals(given: Given, events: pd.DataFrame) -> Iterator[Problem]:
    """`events` is stg_sellthrough__events, which has settled each objective."""
    pathless = events.loc[~events["is_past"] & (events["objective"] != "recovery"), "event_id"]
    words = (
        "Only a season is planned to its exit. Give the event an exit_date and the objective recovery, or empty this."
    )
    for table in ("events", "group_targets"):
        rows = given.lever(table).dropna(subset="total_sell_through")
        yield from errors(table, "total_sell_through", rows[rows["event_id"].isin(pathless)], words)


def _with_vars(events: pd.DataFrame, rules: dict) -> pd.DataFrame:
    """The var of a rule stands in for its empty cells."""
    return events.assign(
        holdout_by=events["holdout_by"].fillna(str(rules["holdout_by"]).lower()),
        manual_share=events["manual_share"].fillna(rules["manual_share"] or 0),
        price_endings=events["price_endings"].fillna(" ".join(f"{end:.4f}" for end in rules["price_endings"] or [])),
    )


def _holdouts(given: Given, events: pd.DataFrame) -> Iterator[Problem]:
    is_by_cluster = events["holdout_by"].isin(["substitutes", "zone", "store"])
    words = (
        "manual_share draws product by product, so whole clusters cannot be held out. Remove one of the two, here or "
        "as a var."
    )
    yield from errors("events", "holdout_by", events[is_by_cluster & (events["manual_share"] > 0)], words)
    if len(by_store := events[events["holdout_by"] == "store"]):
        stores = given.catalogue.groupby("price_zone")["location_id"].nunique()
        if len(shared := stores.index[stores > 1]):
            words = (
                "The stores of the zone {zone} have one price, so none can be held out alone. Give each store a "
                "price_zone of its own in locations, or draw by zone."
            )
            yield from errors("events", "holdout_by", by_store.assign(zone=shared[0]), words)


def _endings(given: Given, events: pd.DataFrame) -> Iterator[Problem]:
    def is_finer(endings: str, decimals: int) -> bool:
        return bool(re.search(rf"\.\d{{{decimals}}}0*[1-9]", endings))

    shop, *places = markets(given).to_dict("records")
    found = (
        events[[is_finer(endings, shop["price_decimals"]) for endings in events["price_endings"]]]
        if len(events)
        else events
    )
    words = (
        "Prices in {currency} have {decimals} decimal places, and an ending has more. Correct price_endings, here or "
        "as a var, or set the var price_decimals."
    )
    found = found.assign(currency=shop_currency(given) or "USD", decimals=shop["price_decimals"])
    yield from errors("events", "price_endings", found, words)
    words = (
        "Prices here have {decimals} decimal places, and an ending has more. Give the location price_endings that "
        "fit, or none."
    )
    for place, source_row in zip(places, given.locations["source_row"], strict=True):
        own, decimals = place["price_endings"], place["price_decimals"]
        for endings in events["price_endings"].unique() if pd.isna(own) else [own]:
            found = once(is_finer(endings, decimals), value=endings, decimals=decimals, source_row=source_row)
            yield from errors("locations", "price_endings", found, words)


def check_bands(given: Given) -> Iterator[Problem]:
    ladders = given.lever("cover_bands").sort_values(["min_cover", "max_cover", "source_row"])
    for _, bands in ladders.groupby("event_id", dropna=False):
        start, depth = bands["min_cover"], bands["depth"]
        end_before, depth_before, deepest_before = bands["max_cover"].shift(), depth.shift(), depth.cummax().shift()
        bands = bands.assign(end_before=end_before, depth_before=depth_before)
        ends = "the band before ends at {end_before}. Start this band there."
        for column, is_wrong, words in (
            (
                "max_cover",
                bands["max_cover"] <= start,
                "The band must end above its min_cover. Raise this, or leave it empty for no limit.",
            ),
            ("min_cover", start > end_before, f"The ladder has a gap: {ends}"),
            ("min_cover", start < end_before, f"The ladder has an overlap: {ends}"),
            (
                "depth",
                (depth > 0) & (deepest_before > 0) & ((depth <= deepest_before) | (depth_before == 0)),
                "The depths are out of order: this band follows one of depth {depth_before}. Depth must rise with "
                "cover, with 0 only at either end.",
            ),
            ("depth", end_before.isna() & (depth.max() == 0), "No band of this ladder has a depth above 0. Add one."),
        ):
            yield from errors("cover_bands", column, bands[is_wrong], words)
