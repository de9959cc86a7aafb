"""The words for what int_sellthrough__sales_findings and int_sellthrough__price_conflicts have found."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.common.counting import ROWS_LIKE_THIS
from sellthrough.problems.problem import ERROR, WARNING, Problem, problems
from sellthrough.settings.tables import REVIEWS

_SOME = "Products such as {example} ({count} in all)"

# By input and column, and then by kind.
_WORDS: dict[tuple[str, str | None], dict[str, str]] = {
    ("sales", "week"): {
        "short_last_week": "The last week is cut short on this day. Cover counts back from it, and the model leaves "
        "the week out.",
        "quiet_last_week": "The last week sold {count}% of the usual units{example}. If it is incomplete or misdated, "
        "cover is too high: remove it, or give daily sales.",
        "repeated_weeks": "Some rows ({count} in all) repeat a product and week, and are added to it. If they are "
        "copies, remove them.",
    },
    ("sales", "selling_price"): {
        "above_full_price": f"{ROWS_LIKE_THIS} lie above the full price, and count as no discount.",
        "few_prices": "This group has too little price variation to learn its response from, so its curves lean on "
        "other groups. Run it at several depths to learn more.",
        "no_prices": "The sales have no price column, so past markdowns are not seen. Add selling_price or revenue, "
        "or map the column that holds one in the var column_names.",
    },
    ("sales", "product_id"): {
        "split_prices": "Products like this one ({count} in all) were last sold at very different prices in "
        "different locations. The rules take one price for the chain, so a plan may raise it somewhere. Give products "
        "a row per location, or the lowest as current_price. If the regular prices differ, give sales a full_price.",
    },
    ("products", "location_id"): {
        "idle_location": "This location has stock and no sales, and is priced as a new store. If it is a warehouse, "
        "put it in a stock_pool with those that it serves.",
        "published_by_location": "{event_id} is published by location, and its prices are still to come or in force. "
        "Give products and sales their location_id again.",
    },
    ("products", "current_price"): {
        "unrestored": f"{_SOME} still show a price of {{event_id}}, which is over. Import its restore file, and "
        "export them again.",
        "awaits_own_price": f"{_SOME} had a markdown before {{event_id}} and show none now. Its restore file brings "
        "that back.",
        "rise": f"{_SOME} will cost less on the eve of {{event_id}} than it has published. Publish it again with "
        "--replace.",
        "newer_markdown": f"{_SOME} have a markdown that is newer than {{event_id}}. Under the EU rule its restore "
        "file makes that markdown their regular price. Publish it again with --replace, so that their full price is "
        "remembered.",
        "undercut": f"{_SOME} cost less than {{event_id}} has published. The upload files keep the lower price.",
        "overcharged": f"{_SOME} cost more than {{event_id}} has published, and it has started. The published price "
        "is taken to hold: import its files, export the catalogue again, or end it with sellthrough withdraw.",
    },
    ("products", "sale_price"): {
        "own_sale_inside": f"{_SOME} have a sale scheduled during {{event_id}}. Its upload files overwrite that.",
    },
    ("products", "full_price"): {
        "shown_as_full_price": f"{_SOME} show a price of {{event_id}} as their full price. The one from before the "
        "event is used. To lower a full price for good, choose one that no event has shown.",
    },
    ("prices", "price"): {
        "record_overruled": f"{_SOME} sold at a price that this record does not give, so the sales count for those "
        "days. Add the missing changes.",
        "record_too_high": f"{_SOME} cost less in products than this record says. The price in products counts. "
        "Export the record again.",
        "record_too_low": f"{_SOME} cost more in products than this record says. The rules take the lower price, and "
        "restore files set the one in products. Export both again.",
        "record_unrestored": f"{_SOME} show a price of an event that is not running. The rules take it as the current "
        "one, and no restore file brings it back. Import the restore file, and export the record again.",
    },
    ("prices", "from_date"): {
        "record_ahead": f"{_SOME} change price after the sales end. A cut counts from its date. A rise counts only "
        "where products gives no current price.",
    },
    (REVIEWS, "New price"): {
        "full_price_typed": "The full price only keeps a product out of the event, so the markdown that the shop has "
        "made stays. End that in the shop.",
    },
    (REVIEWS, "Reject"): {
        "review_of_two_minds": "This says no, but the tab Prices has a decision on {example}. Empty one of the two.",
    },
    (REVIEWS, None): {
        "review_lost": "Its run was published without {count} of its decisions, such as that on {example}, so they do "
        "not bind this plan. Type those that you still want into the new prices.xlsx.",
        "review_unpublished": "{event_id} was published without {count} of these decisions, and the upload files "
        "hold the published prices. Run sellthrough publish with --replace, and build again.",
    },
}
_ERRORS = ("published_by_location", "review_of_two_minds")


def worded(findings: pd.DataFrame) -> Iterator[Problem]:
    kinds = {kind: (*place, words) for place, of_place in _WORDS.items() for kind, words in of_place.items()}
    for kind, rows in findings.astype({"count": "Int64"}).groupby("kind"):
        table, column, words = kinds[kind]
        yield from problems(ERROR if kind in _ERRORS else WARNING, table, column, rows, words)
