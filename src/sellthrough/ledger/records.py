"""The ledger as rows for the warehouse."""

from pathlib import Path

import pandas as pd

from sellthrough.demo.retailer import PUBLISHED_EVENT
from sellthrough.ledger.entry import PUBLISH, now
from sellthrough.ledger.memory import check_nothing_is_lost, remember
from sellthrough.ledger.runs import Run, runs_of
from sellthrough.ledger.store import read_entry, read_ledger
from sellthrough.settings.variables import Settings

_TEXTS = "product_id product_name product_group style_id item_id arm catalogue_arm ithax_held_by held_by reason"
_NUMBERS = (
    "full_price current_price unit_cost stock_units cover ithax_depth ithax_price depth price prior_price "
    "prior_price_depth expected_units forecast_units units_low units_high expected_profit ithax_profit "
    "offline_wape offline_bias listed_price listed_compare_at struck_price own_price"
)
_DEMO_MARK = "sellthrough__demo_"  # in the names of its input tables
_DATES = ("own_from_date", "own_to_date")
LEDGER_TYPES = {
    **dict.fromkeys(("event_id", "published_at", "model_fingerprint", "settings", "prior_price_rule"), "string"),
    **dict.fromkeys(("stock_value_target", "stock_depth_target", "tax_rate", "detectable_uplift"), "double"),
    **dict.fromkeys(("run_number", "version", "heir", "weeks", "days_looked_back"), "integer"),
    **dict.fromkeys(("is_permanent", "no_price_rises", "has_started_by_clock", "is_released"), "boolean"),
    **dict.fromkeys(("start_date", "ended_on", *_DATES), "date"),
    "fate": "string",
    **dict.fromkeys(_TEXTS.split(), "string"),
    **dict.fromkeys(_NUMBERS.split(), "double"),
}
# The records that stand for an entry each: a run, or a withdrawal.
ENTRIES_READ = "select event_id, published_at, settings from {} where record != 'product'"


def ledger_records(settings: Settings, read_before: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Every run with its products, and every withdrawal. The demo's and a shop's never mix."""
    entries = [entry for entry in read_ledger(Path(settings.ledger_dir)) if entry.is_demo == settings.is_demo]
    if settings.is_demo:
        entries.insert(0, read_entry(PUBLISHED_EVENT))
    else:
        if not settings.accept_ledger:
            check_nothing_is_lost(entries, entry_keys(read_before, is_demo=False), settings)
        remember(entries, settings)
    records = [
        ("withdrawal", pd.DataFrame([{"event_id": entry.event_id, "published_at": entry.published_at}]))
        for entry in entries
        if entry.action != PUBLISH
    ]
    records = [(kind, row.assign(settings=_DEMO_MARK if settings.is_demo else "")) for kind, row in records]
    for run in runs_of(entries):
        records += [("event", _event(run)), ("product", _products(run))]
    return records


def entry_keys(read: pd.DataFrame, is_demo: bool) -> list[str]:
    """Of the rows of ENTRIES_READ."""
    return [
        f"{row.event_id} at {row.published_at}" for row in read.itertuples() if (_DEMO_MARK in row.settings) == is_demo
    ]


def _event(run: Run) -> pd.DataFrame:
    entry = run.entry
    facts = {
        "run_number": run.number,
        "version": run.version,
        "fate": run.fate,
        "heir": run.heir,
        "start_date": pd.Timestamp(entry.start_date),
        "ended_on": pd.Timestamp(run.ended_on),
        "has_started_by_clock": entry.has_started_by(now().date()),
        "days_looked_back": entry.days_looked_back,
        "published_at": entry.published_at,
        "settings": pd.Series(entry.settings).to_json(),
    }
    return pd.DataFrame([entry.event | facts])


def _products(run: Run) -> pd.DataFrame:
    products = pd.DataFrame(run.entry.products).astype({"cover": float} | dict.fromkeys(_DATES, "datetime64[s]"))
    start_date = pd.Timestamp(run.entry.start_date)
    return products.assign(event_id=run.entry.event_id, start_date=start_date, run_number=run.number)
