"""Why each product has its price, in a merchandiser's words."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from sellthrough.plan.event import Terms

_GOALS = {
    "profit_x_units": "profit and clearance together",
    "profit": "profit",
    "revenue": "revenue",
    "recovery": "the cash recovered by its exit date",
}
_OBSTACLES = {
    "no_model": "there is no demand model yet",
    "no_exit_date": "it has no exit date to plan towards",
    "no_cost": "its unit cost is unknown",
    "no_feasible_depth": "forecasts for its group are not yet reliable at a depth that it may take",
}


def write_reasons(plan: pd.DataFrame, terms: Terms) -> list[str]:
    texts = plan[["arm", "obstacle", "held_by", "ithax_held_by", "override_note", "price_endings"]].fillna("")
    texts["over"] = np.select(
        [plan["location_id"].notna() & plan["style_id"].notna(), plan["location_id"].notna(), plan["style_id"].notna()],
        [" over the style in its zone", " over its zone", " over the style"],
        "",
    )
    texts["others"] = np.where(plan["location_id"].notna(), "size or location", "size")
    numbers = ["cover", "ithax_depth", "depth", "fixed_depth", "carried_depth", "carried_price", "override_price"]
    levers = ["is_overridden", "is_excluded", "is_held"]
    rows = texts.join(plan[[*numbers, *levers, "price", "full_price", "current_price"]])
    figures = ["item_units", "other_units", "other_depth", "left_at_exit", "weeks_to_next_cut", "next_depth"]
    flags = ["is_on_sale", "is_rise", "is_below_cost", "may_be_new", "shares_stock", "is_learning", "is_charged"]
    rows = rows.join(plan[[*flags, *figures]]).astype(object)
    return [
        _reason(row, terms) + _figures(row, terms) + _rounding(row) + _cautions(row)
        for row in rows.itertuples(index=False)
    ]


def _reason(row: Any, terms: Terms) -> str:
    if row.is_overridden:
        who = (
            f"Follows the override on another {row.others}"
            if math.isnan(row.override_price)
            else "Priced by an override"
        )
        note = f": {row.override_note.rstrip('.')}" if row.override_note else ""
        return f"{who}{note}." + (f" This breaks {row.held_by}." if row.held_by else "")
    if row.depth == row.carried_depth:
        return _stays(row)
    before = (
        "" if math.isnan(row.carried_depth) else f"It is at {_percent(row.carried_depth)} off from an earlier run. "
    )
    return before + _choice(row, terms)


def _stays(row: Any) -> str:
    if math.isnan(row.carried_price):
        others = "the other sizes of its style already have" if row.others == "size" else "it already has in its zone"
        return f"It joins the {_percent(row.depth)} off that {others}."
    stays = f"It stays at the {_percent(row.depth)} off that it has had since an earlier run"
    if row.is_held:
        return f"{stays}. This week's data about it are in doubt, so it is held there: see alerts."
    if row.is_excluded:
        return f"{stays}. Its exclusion rules out a deeper cut."
    if row.arm == "holdout":
        return f"{stays}, as part of the random holdout that measures the optimiser."
    rules = ", ".join(rule for rule in row.held_by.split(", ") if rule != "is_permanent")
    return f"{stays}." + (f" Another depth is ruled out by {rules}." if rules else "")


def _choice(row: Any, terms: Terms) -> str:
    if row.arm == "exploration" and math.isnan(row.carried_depth):
        return f"Drawn at random for {_percent(row.depth)} off, to learn how its group sells at that depth."
    if not math.isnan(row.fixed_depth):
        return f"Included by request at {_percent(row.depth)} off."
    cover = "Having no recent sales" if math.isinf(row.cover) else f"Cover of {row.cover:,.0f} weeks"
    cover += row.over
    start = (
        f"{cover} puts it at {_percent(row.ithax_depth)} off" if row.ithax_depth else f"{cover} does not put it on sale"
    )
    if row.ithax_held_by:
        start += (
            f" (the nearest depth within {row.ithax_held_by})" if row.ithax_depth else f" within {row.ithax_held_by}"
        )
    if row.arm == "inclusion":
        return f"Included by request. {start}."
    if row.arm == "holdout":
        return f"{start}. It stays there as part of the random holdout that measures the optimiser."
    if row.arm in ("override", "exploration"):
        return f"{start}."
    if row.obstacle:
        return f"{start}. It stays there because {_OBSTACLES[row.obstacle]}."
    goal = _GOALS[terms.objective] + _target_kept(terms)
    goal += " with total_sell_through in view" if row.is_charged else ""
    goal += ", counting what the cut will show of the response to price" if row.is_learning else ""
    held = f" Without {row.held_by}, another depth might do better." if row.held_by else ""
    if row.depth * row.is_on_sale == row.ithax_depth:
        which = "allowed" if terms.may_assume else "reliable, allowed"
        return f"{start}. No {which} depth is expected to do better for {goal}.{held}"
    chosen = f"{_percent(row.depth)} off" if row.is_on_sale else "no cut now"
    return f"{start}, but {chosen} is expected to do better for {goal}.{held}"


def _target_kept(terms: Terms) -> str:
    if terms.stock_depth_target is not None and terms.keep_stock_depth:
        return " with the event on its depth target"
    return " with the event on its value target" if terms.is_open and terms.stock_value_target else ""


def _figures(row: Any, terms: Terms) -> str:
    if math.isnan(row.item_units):
        return ""
    chosen = f"{_percent(row.depth)} off" if row.depth else "Full price"
    other = _percent(row.other_depth) if row.other_depth else "full price"
    span = row.over + (f" in {terms.weeks} weeks" if terms.weeks > 1 else "")
    sells = f" {chosen} sells about {_units(row.item_units)}{span} against {_units(row.other_units)} at {other}"
    if not math.isnan(row.left_at_exit):
        sells += f", and leaves {_units(row.left_at_exit)} at exit"
    if math.isnan(row.next_depth):
        return f"{sells}."
    wait = f"{row.weeks_to_next_cut:.0f} week{'s' if row.weeks_to_next_cut > 1 else ''}"
    return f"{sells} on a path that goes to {_percent(row.next_depth)} off in {wait}."


def _units(count: float) -> str:
    return f"{count:,.0f}" if count >= 9.95 else f"{round(max(count, 0), 1):g}"


def _rounding(row: Any) -> str:
    is_rounded = row.price_endings and row.full_price * (1 - row.depth) - row.price > 1e-6
    return (
        " The price is rounded down to fit price_endings."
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
