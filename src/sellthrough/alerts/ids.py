"""Products and locations should not vanish or multiply."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.alerts import words
from sellthrough.alerts.week import FEW, Doubt, Week


def check_ids(week: Week) -> Iterator[Doubt]:
    if week.is_recent and len(week.published):
        yield from _closed(week)
        yield from _gone(week)
    if week.is_recent and week.is_whole:
        yield from _new(week)


def closed_locations(week: Week) -> set[str]:
    """Those that have no stock left. If most have none, or others have taken their place, they have not closed."""
    now, then = (set(rows.loc[rows["stock_units"] > 0, "location_id"].dropna()) for rows in (week.now, week.published))
    is_renamed = bool(now - set(week.published["location_id"]))
    return set() if is_renamed or len(then - now) > len(then) / 2 else then - now


def _closed(week: Week) -> Iterator[Doubt]:
    if closed := closed_locations(week):
        had = week.published[week.published["location_id"].isin(closed) & (week.published["stock_units"] > 0)]
        finding = (
            f"In products, {', '.join(sorted(closed))} has no stock, against {words.whole(had['stock_units'].sum())} "
            "units in the last published week. It is taken to have closed. If it is open, export its stock again."
        )
        yield Doubt("location_closed", week.nothing, finding, most_held=None, count_gone=len(had))


def _gone(week: Week) -> Iterator[Doubt]:
    """Some shops stop listing what has sold out, so a product counts only if it had too much stock for that."""
    then = week.published
    is_same_grain = then["location_id"].notna().any() == week.now["location_id"].notna().any()
    is_listed = then.index.isin(week.now.index) if is_same_grain else then["product_id"].isin(week.now["product_id"])
    could_sell = 3 * then["month_units"].fillna(0) / 28 * max(week.days_since, 0) + 2
    is_due = (then["stock_units"] > could_sell) & ~(then["exit_day"] <= week.last_day)
    is_due &= ~then["location_id"].isin(closed_locations(week))
    gone = then[is_due & ~is_listed]
    if len(gone):
        example = (gone["stock_units"] * gone["full_price"]).idxmax()
        finding = (
            f"In products, {words.products(len(gone), is_due.sum())} that had stock in the last published week are "
            f"gone, such as {example} with {words.whole(gone['stock_units'][example])} units then and no row now. "
            "Check that the export is whole, and that no id has changed."
        )
        is_many = len(gone) > max(FEW * is_due.sum(), 2)
        yield Doubt("ids_gone", week.nothing, finding, most_held=0 if is_many else None, count_gone=len(gone))


def _new(week: Week) -> Iterator[Doubt]:
    """A new id with no sign of a launch may be an old product under another name. It has no history to go by."""
    now = week.now
    is_new = ~now["product_id"].isin(week.published["product_id"]) & week.is_live
    has_past = (now["past_year_units"] > 0) | (now["launch_day"] <= week.published_last_day - 7)
    has_launched: pd.Series = now["launch_day"].notna() | (now["units_since"] > 0)
    rows = is_new & (has_past | ~has_launched)
    if rows.any():
        finding = (
            f"In products, {words.products(rows.sum(), week.is_live.sum())} were not listed in the last published "
            f"week, and nothing shows a launch since then, such as {rows.idxmax()}. Check that they are no copies of "
            "other products, and give new products a launch_date."
        )
        yield Doubt("ids_new", rows, finding, most_held=1)
