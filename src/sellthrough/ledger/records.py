"""The ledger as rows for the warehouse."""

from pathlib import Path

import pandas as pd

from sellthrough.demo import PUBLISHED_EVENT
from sellthrough.ledger.store import current, read_entry, read_ledger
from sellthrough.settings import Settings

_TEXTS = "product_id product_name product_group style_id item_id arm catalogue_arm ithax_held_by held_by reason"
_NUMBERS = (
    "full_price current_price unit_cost stock_units cover ithax_depth ithax_price depth price prior_price "
    "prior_price_depth expected_units forecast_units units_low units_high expected_profit ithax_profit "
    "offline_wape offline_bias listed_price listed_compare_at"
)
LEDGER_TYPES = {
    **dict.fromkeys(("event_id", "published_at", "model_fingerprint", "settings", "prior_price_rule"), "string"),
    **dict.fromkeys(("stock_value_target", "stock_depth_target", "tax_rate", "detectable_uplift"), "double"),
    "version": "integer",
    "is_current": "boolean",
    "start_date": "date",
    "weeks": "integer",
    **dict.fromkeys(_TEXTS.split(), "string"),
    **dict.fromkeys(_NUMBERS.split(), "double"),
}


def ledger_records(settings: Settings) -> list[tuple[str, pd.DataFrame]]:
    """Every version of every event, and the products of the current ones. The demo's and a shop's never mix."""
    entries = [read_entry(PUBLISHED_EVENT)] if settings.is_demo else []
    entries += [entry for entry in read_ledger(Path(settings.ledger_dir)) if entry.is_demo == settings.is_demo]
    latest, records = current(entries), []
    for at, entry in enumerate(entries):
        event_id = entry.event["event_id"]
        version = sum(other.event["event_id"] == event_id for other in entries[: at + 1])
        event = entry.event | {
            "version": version,
            "is_current": latest[event_id] is entry,
            "start_date": pd.Timestamp(entry.event["start_date"]),
            "published_at": entry.published_at,
            "settings": pd.Series(entry.settings).to_json(),
        }
        records.append(("event", pd.DataFrame([event])))
        if event["is_current"]:
            products = pd.DataFrame(entry.products).astype({"cover": float})
            records.append(("product", products.assign(event_id=event_id)))
    return records
