"""Why each product has its price, in a merchandiser's words."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from sellthrough.common.counting import Count, money
from sellthrough.plan.event import Terms
from sellthrough.rules.words import in_words

_GOALS = {
    "profit_x_units": "profit and clearance together",
    "profit": "profit",
    "revenue": "revenue",
    "recovery": "the cash recovered by its exit date",
}
_OBSTACLES = {
    "no_model": "there is no forecast of its sales yet",
    "no_exit_date": "it has no exit date to plan towards",
    "no_cost": "its unit cost is unknown",
    "no_feasible_depth": "forecasts for its group are not yet reliable at a discount that it may take",
}
_HOLDOUT = "It was drawn at random to be priced by its cover alone, so that the other prices can be measured."
_TEXTS = ("arm", "obstacle", "held_by", "ithax_held_by", "override_note", "price_endings")
_FACTS = (
    *("cover", "ithax_depth", "depth", "fixed_depth", "carried_depth", "carried_price", "override_price"),
    *("price", "full_price", "current_price", "is_overridden", "is_excluded", "is_held", "review_day"),
    *("item_units", "other_units", "other_depth", "left_at_exit", "weeks_to_next_cut", "next_depth"),
    *("season_stock", "left_with_no_cut", "cash_gained", "weeks_to_exit"),
    *("is_on_sale", "is_rise", "is_below_cost", "may_be_new", "shares_stock", "is_learning", "is_charged"),
)


def write_reasons(plan: pd.DataFrame, terms: Terms) -> list[str]:
    texts = plan[list(_TEXTS)].fillna("")
    texts["over"] = np.select(
        [plan["location_id"].notna() & plan["style_id"].notna(), plan["location_id"].notna(), plan["style_id"].notna()],
        [" over the style in its zone", " over its zone", " over the style"],
        "",
    )
    texts["others"] = np.where(plan["location_id"].notna(), "size or location", "size")
    rows = texts.join(plan[list(_FACTS)]).astype(object)
    return [_reason(row, terms) + _rounding(row) + _cautions(row) for row in rows.itertuples(index=False)]


def _reason(row: Any, terms: Terms) -> str:
    is_of_season = terms.stock_value_target is None and terms.stock_depth_target is None
    is_of_season &= not math.isnan(row.left_at_exit + row.cash_gained)
    if row.is_overridden:
        why = _by_hand(row)
    elif row.depth == row.carried_depth:
        why = _stays(row)
    elif is_of_season and row.arm == "optimized":
        return _season(row, terms) + _other_aims(row) + _held(row.held_by)
    else:
        was = f"It is at {_percent(row.carried_depth)} off from an earlier run. "
        why = was * (not math.isnan(row.carried_depth)) + _choice(row, terms)
    return why + (_ahead(row) if is_of_season else _sales_now(row, terms) + _ahead(row))


def _by_hand(row: Any) -> str:
    who = f"It follows the price that was set by hand for another {row.others}"
    who = who if math.isnan(row.override_price) else "The price was set by hand"
    note = f": {row.override_note.rstrip('.')}" if row.override_note else ""
    return f"{who}{note}." + (f" This overrules {in_words(row.held_by)}." if row.held_by else "")


def _stays(row: Any) -> str:
    if math.isnan(row.carried_price):
        others = "the other sizes of its style already have" if row.others == "size" else "it already has in its zone"
        return f"It joins the {_percent(row.depth)} off that {others}."
    stays = f"It stays at the {_percent(row.depth)} off that it has had since an earlier run"
    if row.is_held:
        return f"{stays}. An alert doubts this week's data about it, so it gets no new cut."
    if row.is_excluded:
        return f"{stays}. {'Its exclusion' if math.isnan(row.review_day) else 'The review'} rules out a deeper cut."
    if row.arm == "holdout":
        return f"{stays}. {_HOLDOUT}"
    return f"{stays}." + _held(", ".join(rule for rule in row.held_by.split(", ") if rule != "is_permanent"))


def _season(row: Any, terms: Terms) -> str:
    """Why a clearance cuts it now, later or never."""
    stock = f"{_left(row.left_with_no_cut)} of {_left(row.season_stock)} units{row.over}"
    idle = f"At its present price, about {stock} would be left at its exit in {_weeks(row.weeks_to_exit)}."
    steps = [f"{_percent(row.depth)} off now"] if row.is_on_sale else []
    if not math.isnan(row.next_depth):
        steps.append(f"{_percent(row.next_depth)} off in {_weeks(row.weeks_to_next_cut)}")
    if not steps:
        return f"{idle} No cut is expected to make more cash by then."
    gain = f", and makes about {money(row.cash_gained, terms.currency)} more cash" if row.cash_gained >= 0.5 else ""
    plan = f"The plan takes {', then '.join(steps)}." if row.is_on_sale else f"The plan waits, and takes {steps[0]}."
    return f"{idle} {plan} By exit it leaves about {_left(row.left_at_exit)}{gain}."


def _other_aims(row: Any) -> str:
    learning = " A cut now also shows how customers respond to price." if row.is_learning else ""
    return " The plan also serves the sell-through target." * bool(row.is_charged) + learning


def _held(held_by: str) -> str:
    return f" Another price might do better, but for {in_words(held_by)}." if held_by else ""


def _choice(row: Any, terms: Terms) -> str:
    if row.arm == "exploration" and math.isnan(row.carried_depth):
        return f"It was drawn at random for {_percent(row.depth)} off, to learn how its group sells at that discount."
    if not math.isnan(row.fixed_depth):
        return f"It is included by request at {_percent(row.depth)} off."
    lasts = "It has no recent sales" if math.isinf(row.cover) else f"Its stock would last {_weeks(row.cover)}"
    start = f"{lasts}{row.over}, which suggests {f'{_percent(row.ithax_depth)} off' if row.ithax_depth else 'no cut'}"
    start += f", given {in_words(row.ithax_held_by)}." if row.ithax_held_by else "."
    if row.arm == "inclusion":
        return f"It is included by request. {start}"
    if row.arm == "holdout":
        return f"{start} {_HOLDOUT}"
    if row.arm in ("override", "exploration"):
        return start
    if row.obstacle:
        return f"{start} It stays there because {_OBSTACLES[row.obstacle]}."
    if row.depth * row.is_on_sale == row.ithax_depth:
        better = "No allowed discount" if terms.may_assume else "No allowed discount with a reliable forecast"
    else:
        better = f"But {_percent(row.depth)} off" if row.is_on_sale else "But making no cut now"
    goal = _GOALS[terms.objective] + _target_kept(terms)
    return f"{start} {better} is expected to do better for {goal}.{_other_aims(row)}{_held(row.held_by)}"


def _target_kept(terms: Terms) -> str:
    if terms.stock_depth_target is not None and terms.keep_stock_depth:
        return ", with the average discount on target"
    return ", with the stock on sale on target" if terms.is_open and terms.stock_value_target else ""


def _sales_now(row: Any, terms: Terms) -> str:
    if math.isnan(row.item_units):
        return ""
    chosen, other = (f"{_percent(depth)} off" if depth else "full price" for depth in (row.depth, row.other_depth))
    sells = f"about {_units(row.item_units)} units{row.over}"
    span = "In the first week" if terms.weeks == 1 else f"Over {terms.weeks} weeks"
    return f" {span}, {chosen} sells {sells}, against {_units(row.other_units)} at {other}."


def _ahead(row: Any) -> str:
    words = ""
    if not math.isnan(row.next_depth):
        words += f" The next cut is planned in {_weeks(row.weeks_to_next_cut)}, to {_percent(row.next_depth)} off."
    if not math.isnan(row.left_at_exit):
        words += f" It would leave about {_left(row.left_at_exit)} unsold{row.over} at its exit."
    return words


def _weeks(count: float) -> str:
    return f"{Count(round(count)):# week|# weeks}"


def _units(count: float) -> str:
    return f"{count:,.0f}" if count >= 9.95 else f"{round(max(count, 0), 1):g}"


def _left(count: float) -> str:
    return f"{abs(count):,.0f}"  # a trace below 0 would show its sign


def _rounding(row: Any) -> str:
    is_rounded = row.price_endings and row.full_price * (1 - row.depth) - row.price > 1e-6
    return (
        " The price is rounded down to fit the price endings."
        if is_rounded and row.is_on_sale and not row.is_overridden
        else ""
    )


def _cautions(row: Any) -> str:
    rise = f" This is a price rise: it costs {row.current_price:.10g} on the eve of the event." if row.is_rise else ""
    age = " It has no sale on record: if it is new, give it a launch_date." if row.may_be_new else ""
    pool = " It shares its stock with another zone, whose price counts too." if row.shares_stock else ""
    return pool + rise + (" The price is below cost." if row.is_below_cost else "") + age


@lru_cache
def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
