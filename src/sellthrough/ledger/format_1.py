"""Read an entry of format 1, in which an event had one plan, with an end, and each entry superseded the last."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from sellthrough.ledger.entry import Entry


def from_format_1(entry: Entry, earlier: Sequence[Entry]) -> Entry:
    earlier = [other for other in earlier if other.is_demo == entry.is_demo]
    last = next((other for other in reversed(earlier) if other.event_id == entry.event_id), None)
    nothing = [None] * len(entry.products["product_id"])
    products = dict(entry.products) | {
        "struck_price": _struck_prices(entry),
        "own_price": _own_prices(entry, earlier),
        "own_from_date": nothing,
        "own_to_date": nothing,
        "is_released": [False] * len(nothing),
    }
    replaces = last.event["start_date"] if last and not _had_started(last, entry, earlier) else None
    return replace(entry, event=entry.event | {"is_permanent": False}, products=products, replaces=replaces)


def _had_started(run: Entry, successor: Entry, earlier: Sequence[Entry]) -> bool:
    """The format does not say how far the sales went, but the successor knows which prices it found in the shop."""
    if successor.start_date <= run.start_date:
        return False
    before, found = run.column("current_price"), successor.column("current_price")
    rivals = [other for other in earlier if other.event_id != run.event_id and other.start_date < successor.start_date]
    others = {pair for other in rivals for pair in other.column("price").items()}
    is_charged = [
        math.isclose(found[product], price, rel_tol=0.02)
        for product, price in run.column("price").items()
        if product in found
        and (product, price) not in others
        and not math.isclose(before[product], price, rel_tol=0.02)
    ]
    return run.has_started_by(successor.published_on) or sum(is_charged) > len(is_charged) / 2


def _struck_prices(entry: Entry) -> list[float | None]:
    if entry.event["prior_price_rule"] != "eu":
        return entry.products["full_price"]
    coins = 10 ** entry.settings["price_decimals"]
    return [prior and math.floor(prior * coins + 1e-6) / coins for prior in entry.products["prior_price"]]


def _own_prices(entry: Entry, earlier: Sequence[Entry]) -> list[float | None]:
    """Shopify's price at the time, unless it was the full price or that of an earlier event."""
    ours = {pair for other in earlier for pair in other.column("price").items()}
    rows = zip(*(entry.products[name] for name in ("product_id", "listed_price", "full_price")), strict=True)
    return [None if listed == full or (product, listed) in ours else listed for product, listed, full in rows]


def with_trial_columns(products: pd.DataFrame, event: dict[str, Any]) -> pd.DataFrame:
    """For an entry that lacks them: its arms tell the sides of the holdout, and its profits what was expected."""
    is_open = event["stock_value_target"] is None or event["stock_depth_target"] is None
    sides = {"holdout": "holdout", "optimized": "optimized", "supply_side": "optimized"}
    arms = products["catalogue_arm" if is_open else "arm"]
    products = products.assign(trial_arm=arms.map(sides), trial_unit=products["item_id"], is_bystander=False)
    if is_open or event["objective"] in ("recovery", "revenue"):
        return products
    known = products[["ithax_price", "ithax_profit", "unit_cost", "tax_rate"]].astype(float)
    margin = known["ithax_price"] / (1 + known["tax_rate"].fillna(event["tax_rate"] or 0)) - known["unit_cost"]
    return products.assign(
        reference_units=known["ithax_profit"] / (margin * products["exchange_rate"]).where(margin.abs() > 1e-6),
    )
