"""The ledger as rows for the warehouse. The demo's entries and a shop's never mix."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from sellthrough.common.files import code_hash
from sellthrough.common.frames import nest, stock_ids, to_arrow
from sellthrough.ledger.entry import PUBLISH, Entry, StoredColumns, now
from sellthrough.ledger.format_1 import with_trial_columns
from sellthrough.ledger.memory import check_nothing_is_lost, remember
from sellthrough.ledger.runs import Run, runs_of
from sellthrough.ledger.store import entry_numbered, read_ledger
from sellthrough.settings.variables import DEMO_MARK, Settings

ENTRY_TYPES = {
    **dict.fromkeys(("action", "event_id", "published_at", "fate", "settings"), "string"),
    **dict.fromkeys(("model_fingerprint", "prior_price_rule", "objective", "holdout_by"), "string"),
    **dict.fromkeys(("currency", "data_version", "accepted_alerts"), "string"),
    **dict.fromkeys(("stock_value_target", "stock_depth_target", "tax_rate", "detectable_uplift"), "double"),
    **dict.fromkeys(("holdout_share", "min_margin"), "double"),
    "compared_with": "integer",
    **dict.fromkeys(("file_number", "run_number", "version", "heir", "weeks", "days_looked_back"), "integer"),
    **dict.fromkeys(("is_permanent", "no_price_rises", "has_started_by_clock"), "boolean"),
    **dict.fromkeys(("start_date", "ended_on", "sales_until"), "date"),
}
_TEXTS = (
    "event_id product_id product_name product_group style_id item_id arm catalogue_arm ithax_held_by held_by reason "
    "location_id price_zone currency trial_arm trial_unit department review review_answer"
)
_NUMBERS = (
    "full_price current_price unit_cost stock_units cover ithax_depth ithax_price depth price prior_price "
    "prior_price_depth expected_units forecast_units units_low units_high expected_profit ithax_profit "
    "offline_wape offline_bias listed_price listed_compare_at struck_price own_price exchange_rate tax_rate "
    "reference_price reference_units loss_per_unit salvage_value return_rate review_price "
    "first_units first_revenue first_leftover first_cash"
)
_DATES = ("own_from_date", "own_to_date", "shop_cut_date", "start_date", "exit_date", "review_until_date")
_WITHOUT_LOCATIONS = {"exchange_rate": 1.0, "tax_rate": None}
_STEP_TYPES = {"week": "date", "price": "double"}
PRODUCT_TYPES = {
    "run_number": "integer",
    "reading": "string",  # changes with the run's file and with the code that reads it
    **dict.fromkeys(("is_released", "is_bystander", "is_reviewed_by_style"), "boolean"),
    **dict.fromkeys(_TEXTS.split(), "string"),
    **dict.fromkeys(_NUMBERS.split(), "double"),
    **dict.fromkeys(_DATES, "date"),
    "first_units_to_come": "array<double>",
    "steps": _STEP_TYPES,  # of its path
}
# Of raw_sellthrough__ledger. In a warehouse of release 0.1 it holds the products too, which have no time.
ENTRIES_READ = "select event_id, published_at, settings from {} where published_at is not null"


def entry_rows(settings: Settings, demo_entries: list[Entry], read_before: pd.DataFrame) -> pd.DataFrame:
    """`read_before` are the rows of ENTRIES_READ that the last build left."""
    entries = _own_entries(settings, demo_entries)
    if not settings.is_demo:
        if not settings.accept_ledger:
            check_nothing_is_lost(list(entries.values()), entry_keys(read_before, is_demo=False), settings)
        remember(list(entries.values()), settings)
    runs = iter(runs_of(list(entries.values())))
    rows = []
    for file_number, entry in entries.items():
        row = entry.event | {
            "holdout_by": entry.event.get("holdout_by", "product_unmatched"),
            "currency": entry.event.get("currency", entry.settings.get("currency")),
            "file_number": file_number,
            "action": entry.action,
            "start_date": pd.Timestamp(entry.start_date),
            "sales_until": pd.Timestamp(entry.event.get("sales_until")),
            "accepted_alerts": " ".join(alert["alert_id"] for alert in entry.alerts if alert["is_accepted"]) or None,
            "published_at": entry.published_at,
            "settings": pd.Series(entry.settings).to_json(),
        }
        rows.append(row | _what_became_of(next(runs)) if entry.action == PUBLISH else row)
    return pd.DataFrame(rows)


def product_rows(
    settings: Settings, demo_entries: list[Entry], entries_read: pd.DataFrame, known: set[str]
) -> tuple[pa.Table, set[str]]:
    """Those of the runs among `entries_read`, even if more have been published since.

    `known` are the values of `reading` in the last build's rows. Returns the other runs' rows, and those to keep.
    """
    runs = runs_of(list(_own_entries(settings, demo_entries).values()))[: entries_read["run_number"].count()]
    code = code_hash(Path(__file__).parent)
    tables, kept = [to_arrow(pd.DataFrame(), PRODUCT_TYPES)], set()
    for run in runs:
        stored = run.entry.products
        reading = f"{run.number} {stored.checksum[:16]} {code[:8]}" if isinstance(stored, StoredColumns) else None
        if reading and reading in known and not settings.is_full_refresh:
            kept.add(reading)
        else:
            tables.append(to_arrow(_products(run).assign(reading=reading), PRODUCT_TYPES))
    return pa.concat_tables(tables), kept


def published_entry(settings: Settings, demo_entries: list[Entry], file_number: int) -> Entry:
    return entry_numbered(Path(settings.ledger_dir), file_number) if file_number > 0 else demo_entries[file_number - 1]


def entry_keys(read: pd.DataFrame, is_demo: bool) -> list[str]:
    """Of the rows of ENTRIES_READ."""
    return [
        f"{row.event_id} at {row.published_at}" for row in read.itertuples() if (DEMO_MARK in row.settings) == is_demo
    ]


def _own_entries(settings: Settings, demo_entries: list[Entry]) -> dict[int, Entry]:
    """By the number of the file. The demo starts with entries that are in no such file, and whose last is 0."""
    stored = enumerate([*demo_entries, *read_ledger(Path(settings.ledger_dir))], 1 - len(demo_entries))
    return {number: entry for number, entry in stored if entry.is_demo == settings.is_demo}


def _what_became_of(run: Run) -> dict[str, object]:
    return {
        "run_number": run.number,
        "version": run.version,
        "fate": run.fate,
        "heir": run.heir,
        "ended_on": pd.Timestamp(run.ended_on),
        "has_started_by_clock": run.entry.has_started_by(now().date()),
        "days_looked_back": run.entry.days_looked_back,
    }


def _products(run: Run) -> pd.DataFrame:
    entry = run.entry
    products = pd.DataFrame(_WITHOUT_LOCATIONS | dict(entry.products), range(len(entry.products["product_id"])))
    if "trial_arm" not in products:
        products = with_trial_columns(products, entry.event)
    products = products.assign(event_id=entry.event_id, run_number=run.number)
    products = products.assign(start_date=entry.event["start_date"]).reindex(columns=list(PRODUCT_TYPES))
    products["steps"] = _steps(entry, products)
    return products.astype(dict.fromkeys(_NUMBERS.split(), float) | dict.fromkeys(_DATES, "datetime64[s]"))


def _steps(entry: Entry, products: pd.DataFrame) -> pd.arrays.ArrowExtensionArray:
    steps = pd.DataFrame(dict(entry.products_foreseen)).reindex(columns=["stock_id", *_STEP_TYPES])
    steps = steps.assign(row=pd.Index(stock_ids(products)).get_indexer(steps["stock_id"])).query("row >= 0")
    steps = steps.sort_values(["row", "week"]).astype({"week": "datetime64[s]"})
    return nest(steps, np.bincount(steps["row"], minlength=len(products)), _STEP_TYPES)
