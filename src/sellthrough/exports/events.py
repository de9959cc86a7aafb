"""Write every folder of upload files."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from sellthrough.common.days import FOREVER, date_of, with_days
from sellthrough.exports.folder import CURRENT, event_folder, new_exports, note_published, retire_exports
from sellthrough.exports.google import google_merchant
from sellthrough.exports.places import PRICE_LISTS, by_place, price_lists
from sellthrough.exports.sale import Sale
from sellthrough.exports.shopify import shopify
from sellthrough.exports.woocommerce import BY_HAND, DATED_RESTORE, ON_START_DATE, woocommerce
from sellthrough.exports.workbook.book import Review, write_workbook
from sellthrough.settings.variables import Settings

EXPORT_TYPES = {"event_id": "string", "path": "string"}
# Each turns a sale into texts, by file name.
FORMATS = (woocommerce, google_merchant, shopify)
log = logging.getLogger(__name__)


def export_events(
    settings: Settings,
    folders: pd.DataFrame,
    prices: pd.DataFrame,
    calendar: pd.DataFrame,
    listing: pd.DataFrame,
    reviews: pd.DataFrame,
) -> pd.DataFrame:
    folders, calendar = with_days(folders), with_days(calendar)
    folders = folders.fillna({"last_price_day": FOREVER})
    calendar = calendar.fillna({"to_day": FOREVER, "uncut_to_day": FOREVER})
    listing, woocommerce_ids = listing.dropna(subset="handle"), listing.dropna(subset="shop_id")
    written = []
    with new_exports(settings.output_dir) as exports:
        for row in folders.sort_values("folder").itertuples():
            sale = replace(_sale(row, prices, calendar, listing, settings), woocommerce_ids=woocommerce_ids)
            texts = _texts(sale)
            if not texts:
                continue
            folder = exports / event_folder(sale.event_id, row.suffix)
            folder.mkdir()
            if row.suffix or pd.notna(row.run_number):
                note_published(exports, folder.name)
            if sale.has_prices:
                decisions = reviews[reviews["plan_stamp"] == row.plan_stamp]
                review = Review(row.plan_stamp, decisions, settings.review_weeks, row.season_cash, row.cash_with_no_cut)
                uses = {_kind(name): _when_to_use(_kind(name), sale) for name in texts}
                if len(listing) and not any(name.startswith("shopify") for name in texts):
                    uses["Shopify"] = "There is no import, as the locations' prices differ. Use the price lists."
                    log.info("%s: %s", folder.name, uses["Shopify"])
                write_workbook(sale, uses, review, folder / "prices.xlsx")
            for name, text in texts.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_text(text, encoding="utf-8", newline="")
            for name in sorted(set(map(_kind, texts))):
                if name.startswith((ON_START_DATE, BY_HAND, DATED_RESTORE)) and listing.empty:
                    log.info("%s/%s: %s", folder.name, name, _when_to_use(name, sale))
            final = Path(settings.output_dir) / CURRENT / folder.name
            paths = sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
            written += [(sale.event_id, str(final / path)) for path in paths]
    return pd.DataFrame(written, columns=list(EXPORT_TYPES))


def _texts(sale: Sale) -> dict[str, str]:
    """By path within the sale's folder."""
    texts = price_lists(sale)
    for place, part in by_place(sale):
        texts |= {place + name: text for write in FORMATS for name, text in write(part).items()}
    return texts


def _kind(path: str) -> str:
    """The name that all the files of one use share."""
    parts = path.split("/")
    return parts[0] if path.startswith(PRICE_LISTS) else parts[-1]


def withhold_exports(settings: Settings, doubt: str) -> pd.DataFrame:
    retire_exports(settings.output_dir)
    log.info("No upload files are written. %s", doubt)
    return pd.DataFrame(columns=list(EXPORT_TYPES))


def _sale(folder: Any, prices: pd.DataFrame, calendar: pd.DataFrame, listing: pd.DataFrame, settings: Settings) -> Sale:
    return Sale(
        event_id=folder.event_id,
        today=folder.next_day,
        start_day=folder.start_day,
        last_price_day=folder.last_price_day,
        has_prices=folder.has_prices,
        has_restore=folder.has_restore,
        is_cancelled=folder.suffix in ("withdrawn", "ended"),
        has_forerunner=folder.has_forerunner,
        message=folder.message,
        stock_value_target=folder.stock_value_target,
        stock_depth_target=folder.stock_depth_target,
        products=prices[prices["folder"] == folder.folder].sort_values("stock_id"),
        calendar=calendar[calendar["folder"] == folder.folder],
        shopify_listing=listing,
        currency=folder.currency,
        time_zone=settings.time_zone,
        price_decimals=folder.price_decimals,
        only_zone=folder.only_zone,
    )


def _when_to_use(name: str, sale: Sale) -> str:
    if "_by_hand" in name:
        return "Set these prices by hand: an import would alter or miss the products."
    if name.startswith(DATED_RESTORE):
        return "Import on the day in its name, when a markdown of the shop's own starts or ends."
    if "_restore" in name:
        return f"Import on {date_of(sale.restore_day)}, before the prices of any event that starts then."
    if name == "woocommerce.csv":
        return f"Import on any day from {date_of(sale.today)} to {date_of(sale.first_day)}."
    if name == ON_START_DATE:
        return f"Import on {date_of(sale.first_day)} and no sooner: these products have another price until then."
    if name.startswith("google"):
        currency = "each location's currency" if sale.products["currency"].notna().any() else sale.currency
        return f"Upload on {date_of(sale.first_day)}. In {currency}, with times in {sale.time_zone or 'UTC'}."
    return f"Import on {date_of(sale.first_day)}."
