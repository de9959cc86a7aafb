"""Write every file of every event that has prices."""

from pathlib import Path

import pandas as pd

from sellthrough.exports.feeds import google_merchant, woocommerce
from sellthrough.exports.folder import CURRENT, new_exports
from sellthrough.exports.sale import Sale
from sellthrough.exports.shopify import shopify
from sellthrough.exports.workbook import write_workbook
from sellthrough.files import file_name
from sellthrough.settings import Settings

EXPORT_TYPES = {"event_id": "string", "path": "string"}


def export_events(
    events: pd.DataFrame, prices: pd.DataFrame, listing: pd.DataFrame, settings: Settings
) -> pd.DataFrame:
    written = []
    with new_exports(settings.output_dir) as exports:
        for event in events.itertuples():
            sale = Sale(
                event_id=event.event_id,
                start_date=event.start_date.date(),
                weeks=event.weeks,
                message=event.message,
                stock_value_target=event.stock_value_target,
                stock_depth_target=event.stock_depth_target,
                prices=prices[prices["event_id"] == event.event_id].sort_values("product_id"),
                currency=settings.currency or ("USD" if pd.isna(event.currency) else event.currency),
                time_zone=settings.time_zone,
                price_decimals=settings.price_decimals,
            )
            folder = exports / file_name(sale.event_id)
            texts = woocommerce(sale) | google_merchant(sale) | shopify(sale, listing)
            if event.is_over and not (texts := {name: text for name, text in texts.items() if "_restore" in name}):
                continue
            folder.mkdir()
            if not event.is_over:
                write_workbook(sale, folder / "prices.xlsx")
            for name, text in texts.items():
                (folder / name).write_text(text, encoding="utf-8", newline="")
            final = Path(settings.output_dir) / CURRENT / folder.name
            written += [(sale.event_id, str(final / path.name)) for path in sorted(folder.iterdir())]
    return pd.DataFrame(written, columns=list(EXPORT_TYPES))
