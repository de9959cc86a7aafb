"""The page's rows: one for each event and style in a zone, with its past, its path and its other prices apart."""

from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from sellthrough.builds.warehouse import Warehouse
from sellthrough.exports.report.packing import as_chunks, as_columns
from sellthrough.exports.styles import by_style, review_words
from sellthrough.rules.words import RULE_WORDS

# A style is well off its first plan if one figure is half as large again as the other, and by more than chance.
WELL_OFF, CHANCE_DEVIATIONS = 1.5, 3
_ROWS = "select * exclude (path) from int_sellthrough__event_rows"
_ROWS_OF_0_2 = """
    select *, current_price as previous_price, concat_ws(' at ', product_id, location_id) as stock_id,
        stock_id as item_id,
        case
            when price = current_price then 'unchanged' when price > current_price then 'rise'
            when full_price > 1.02 * current_price then 'deeper_cut' else 'new_cut'
        end as change
    from markdown_plan"""
_NEWER_TYPES = {
    **dict.fromkeys(("department", "left_out", "review", "review_until_date"), "str"),
    **dict.fromkeys(("foreseen_price", "units_so_far", "first_units_so_far", "is_below_cost"), float),
}
_SHOWN = [
    *("event_id", "style", "product_name", "size_ids", "count_sizes", "price_zone", "currency", "department"),
    *("product_group", "stock_units", "stock_value", "full_price", "previous_price", "price", "foreseen_price"),
    *("change", "change_value", "held_by", "review", "is_below_cost", "pace", "units_so_far", "first_units_so_far"),
    *("cover", "ithax_depth", "depth", "reason"),
]
_LEFT_OUT = {
    "excluded": "It is excluded.",
    "out_of_scope": "It is outside the event's scope.",
    "replenished": "It is a replenished line, which a clearance leaves alone.",
    "too_new": "It is too new to judge, and waits.",
    "held": "An alert doubts this week's data about it, so it gets no new cut.",
    "zero_seller": "It has no recent sales, so an event with both targets leaves it out.",
    "sells_fast_enough": "It sells fast enough without a cut.",
    "no_allowed_price": "The rules together allow it no price.",
    "group_has_no_target": "The other groups' targets use up the event's.",
    "in_published_event": "It is in another published event, then or just after.",
    "own_sale_scheduled": "A sale of the shop's own starts during the event.",
    "manual": "It was drawn at random for the team to price.",
    "not_launched": "It has not been on sale yet.",
    "no_exit_date": "It has no exit date to be cleared by.",
    "not_needed": "The targets are met without it.",
    "event_unreachable": "The event has no plan.",
} | {rule: f"It can get no cut now, because of {words}." for rule, words in RULE_WORDS.items()}


def style_tables(warehouse: Warehouse, is_newer: bool) -> dict[str, Any]:
    rows = warehouse.query(_ROWS if is_newer else _ROWS_OF_0_2)
    rows = rows.assign(**{name: pd.Series(dtype=kind) for name, kind in _NEWER_TYPES.items() if name not in rows})
    if rows.empty:
        return {"styles": {}, "details": []}
    styles = pd.concat([_styles(own) for _, own in rows.groupby("event_id")], ignore_index=True)
    return {"styles": as_columns(styles[_SHOWN]), "details": _details(warehouse, styles) if is_newer else []}


def _styles(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(
        stock_value=rows["full_price"] * rows["stock_units"] * rows["exchange_rate"],
        units_so_far=rows["units_so_far"].where(rows["first_units_so_far"].notna()),
        has_answer=False,
        is_below_cost=rows["is_below_cost"].eq(True).astype(int),
    )
    styles = by_style(rows, "stock_value", "units_so_far", "first_units_so_far", "is_below_cost")
    sizes = rows.dropna(subset="style_id").drop_duplicates(["item_id", "product_id"]).sort_values("product_id")
    sold, planned = styles["units_so_far"].clip(lower=0), styles["first_units_so_far"].clip(lower=0)
    is_off = (sold - planned).abs() > CHANCE_DEVIATIONS * np.sqrt(np.fmax(sold, planned))
    held_by = styles["held_by"].astype("str").str.replace(r"is_permanent,? ?|, is_permanent", "", regex=True)
    is_rejected = (styles["left_out"] == "excluded") & styles["review"].notna()
    return styles.assign(
        size_ids=styles["item_id"].map((sizes["product_id"] + " ").groupby(sizes["item_id"]).sum()),
        pace=np.select([is_off & (planned > WELL_OFF * sold), is_off & (sold > WELL_OFF * planned)], [-1, 1], 0),
        held_by=held_by.replace("", None).fillna(styles["left_out"].where(styles["left_out"].isin(RULE_WORDS))),
        review=review_words(styles["review"], styles["review_until_date"]),
        reason=styles["reason"].fillna(styles["left_out"].map(_LEFT_OUT)).mask(is_rejected, "It gets no cut."),
        **styles[["stock_value", "change_value", "units_so_far", "first_units_so_far", "cover"]].round(),
    )


def _details(warehouse: Warehouse, styles: pd.DataFrame) -> list[str]:
    key = ["event_id", "item_id"]
    warehouse.connection.register("shown_styles", styles[[*key, "stock_id", "full_price"]])
    found = warehouse.query(files(__package__).joinpath("details.sql").read_text(encoding="utf-8"))
    warehouse.connection.unregister("shown_styles")
    return as_chunks(styles[key].merge(found, "left", key)["details"].tolist())
