"""The last week should look like a whole week, and past sales should stay as they were."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sellthrough.alerts import words
from sellthrough.alerts.stock import stock_book
from sellthrough.alerts.week import NOW_AND_THEN, PARTS, Doubt, Week

_WHOLE_EXPORT = "Check that the export is whole, and that no date is mistyped."


def check_sales(week: Week) -> Iterator[Doubt]:
    yield from _last_week(week)
    if not week.is_weekly:
        yield from _empty_days(week)
    if week.is_whole:
        yield from _span(week)
        yield from _past_sales(week)


def _last_weeks(week: Week, part: str) -> pd.DataFrame:
    """By group or location, its last week beside its usual one. It is odd only if no discount could explain it."""
    sold, plain = (_against_earlier_weeks(week, part, column) for column in ("units", "plain_units"))
    return sold.assign(is_low=sold["is_low"] & plain["is_low"], is_high=sold["is_high"] & plain["is_high"])


def _against_earlier_weeks(week: Week, part: str, column: str) -> pd.DataFrame:
    totals = week.totals[week.totals["part"] == part]
    count = min((week.last_day - week.first_day + 1) // 7, 60)
    weeks = totals.groupby([totals["days_back"] // 7, "part_name"])[column].sum().unstack(fill_value=0)
    weeks = weeks.reindex(range(max(count, 1) - 1, -1, -1), fill_value=0)
    # Weeks in which nothing sold say nothing of what is usual.
    usual = weeks.where(weeks > 0).rolling(4, min_periods=1).median().shift().ffill()
    ratio = weeks / usual.where(usual >= 10)
    earlier = ratio.where(weeks > 0).iloc[:-1]
    last = pd.DataFrame({"units": weeks.iloc[-1], "usual": usual.iloc[-1], "ratio": ratio.iloc[-1]})
    is_no_chance = last["usual"] - last["units"] > 4 * np.sqrt(last["usual"])
    last["is_low"] = (last["ratio"] < np.fmin(0.45, 0.8 * earlier.min())) & is_no_chance
    last["is_high"] = last["ratio"] > np.maximum(5, 1.5 * earlier.max())
    return last


def _units_and_usual(last: pd.Series) -> str:
    return f"{words.whole(last['units'])} units, against {words.whole(last['usual'])} in a usual week"


def _last_week(week: Week) -> Iterator[Doubt]:
    shop, days = _last_weeks(week, "shop"), f"in the seven days to {words.day(week.last_day)}"
    if (shop["is_low"] | shop["is_high"]).any():
        # It was a real slump or rush if the stock has fallen by just what was sold.
        book = stock_book(week).query("sold > 0 or fall > 0")
        is_real = week.days_since > 0 and ((book["fall"] - book["sold"]).abs() <= 0.1 * book["sold"]).mean() > 0.5
        finding = f"In sales, {days} the shop sold {_units_and_usual(shop.iloc[0])}. "
        finding += "The stock bears that out." if is_real else _WHOLE_EXPORT
        yield Doubt("last_week", week.is_live, finding, most_held=None if is_real else 0)
        return
    for part in PARTS:
        low = _last_weeks(week, part).query("is_low").sort_values("usual", ascending=False, kind="stable")
        if len(low):
            others = f" So did {len(low) - 1} more." if len(low) > 1 else ""
            finding = f"In sales, {days} the {part} {low.index[0]} sold {_units_and_usual(low.iloc[0])}.{others} "
            # If the stock shows that sales are missing, stock_short stops the week. A store may well have been shut.
            rows = week.now[part].isin(low.index) & week.is_live
            yield Doubt(f"last_week_by_{part}", rows, finding + _WHOLE_EXPORT, most_held=1, is_of_stock_or_sales=True)


def _empty_days(week: Week) -> Iterator[Doubt]:
    """A bank holiday looks the same, so this only warns."""
    by_day = week.totals[week.totals["part"] == "shop"].set_index("days_back")["units"]
    weeks = by_day.reindex(range(35), fill_value=0).to_numpy().reshape(5, 7)
    usual = np.median(weeks[1:], axis=0)
    empty = np.flatnonzero((weeks[0] == 0) & (usual >= 10))
    if len(empty):
        dates = ", ".join(words.day(week.last_day - back) for back in empty[::-1])
        finding = f"In sales, nothing sold on {dates}, against a usual {words.whole(usual[empty].sum())} units."
        yield Doubt("empty_days", week.nothing, f"{finding} If the shop was open, export them again.", most_held=None)


def _span(week: Week) -> Iterator[Doubt]:
    """An export may cover a fixed number of weeks, and so lose as many as it gains."""
    days, days_then = week.last_day - week.first_day + 1, week.published_last_day - week.published_first_day + 1
    if week.days_since < 0 or days < 0.75 * min(days_then, 730):
        finding = (
            f"In sales, the dates run from {words.day(week.first_day)} to {words.day(week.last_day)}, against "
            f"{words.day(week.published_first_day)} to {words.day(week.published_last_day)} in the last published "
            "week. Check that the new sales were added to the old ones, and have not taken their place."
        )
        yield Doubt("sales_span", week.is_live, finding, most_held=0)


def _past_sales(week: Week) -> Iterator[Doubt]:
    """Late returns and cancellations change a few units. The first comparison that finds more than that is reported."""
    now, then = week.now, week.then
    for column, days, what, least in (
        ("month_units", 28, "other units in the four weeks", 5),
        ("year_units", 364, "other units in the year", 5),
        ("month_price", 28, "another mean price in the four weeks", 0),
    ):
        if week.first_day > max(week.published_first_day, week.published_last_day - days + 1):
            continue  # the export no longer goes back so far, which is for _span to judge
        past = now[f"past_{column}"]
        change, is_enough = np.log(past.clip(lower=1e-9) / then[column].clip(lower=1e-9)).abs(), then[column] > 0
        is_far = (change > np.log(1.5)) & ((past - then[column]).abs() >= least) & (then["month_units"] >= 5)
        rows = (is_far & week.is_live) | week.is_widespread(change > np.log(1.15), is_enough)
        if rows.any():
            have = f"show {what} to {words.day(week.published_last_day)} than when that week was published"
            found = week.describe(
                rows, have, NOW_AND_THEN, past, then[column], show=words.whole if least else words.amount
            )
            finding = f"In sales, {found}. Check that no file is missing or there twice, and that no id has changed."
            unknown = pd.DataFrame(np.nan, rows.index[rows], ["month_units", "year_units", "month_price"])
            yield Doubt("past_sales", rows, finding, believed=unknown, is_of_stock_or_sales=True)
            return
