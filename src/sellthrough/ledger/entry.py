"""One entry of the ledger. docs/publishing.md gives the format."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Any

PUBLISH, WITHDRAW, END = "publish", "withdraw", "end"
PRIOR_PRICE_DAYS = 30
# With its keys sorted, a file has these side by side, so a reader can skip them all at once.
TABLES = ("products", "products_checked", "products_foreseen")


Columns = Mapping[str, list[Any]]


class StoredColumns(Columns):
    """One of an entry's tables, which are parsed only if they are asked for. They are nearly all of its size."""

    def __init__(self, checksum: str, load: Callable[[], dict[str, Any]], table: str) -> None:
        self.checksum, self._load, self._table = checksum, load, table

    def __getitem__(self, name: str) -> list[Any]:
        return _loaded(self._load)[self._table][name]

    def __iter__(self) -> Iterator[str]:
        return iter(_loaded(self._load)[self._table])

    def __len__(self) -> int:
        return len(_loaded(self._load)[self._table])


@lru_cache(maxsize=3)  # so that a long ledger is never in memory all at once
def _loaded(load: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    return load()


@dataclass(frozen=True)
class Entry:
    """A run's plan; or, with no products, the withdrawal of a run or the end of an event from `start_date` on."""

    event: dict[str, Any]
    products: Columns
    settings: dict[str, Any]
    published_at: str
    is_demo: bool
    action: str = PUBLISH
    replaces: str | None = None  # the start date of the run that this one takes the place of
    # What later weeks are compared with. Formats 1 and 2 have none of these.
    products_checked: Columns = field(default_factory=dict)  # the whole catalogue, as far as it was believed
    products_foreseen: Columns = field(default_factory=dict)  # each change of depth on the plan's paths
    alerts: list[dict[str, Any]] = field(default_factory=list)

    @property
    def event_id(self) -> str:
        return self.event["event_id"]

    @property
    def start_date(self) -> date:
        return date.fromisoformat(self.event["start_date"])

    @property
    def last_date(self) -> date:
        return self.start_date + timedelta(weeks=self.event["weeks"], days=-1)

    @property
    def ended_on(self) -> date | None:
        """The first day without its prices, if the event had been ended from a later day when it was published."""
        return date.fromisoformat(day) if (day := self.event.get("ended_on")) else None

    @property
    def published_on(self) -> date:
        return date.fromisoformat(self.published_at[:10])

    @property
    def key(self) -> str:
        """What a build remembers the entry by."""
        return f"{self.event_id} at {self.published_at}"

    @property
    def days_looked_back(self) -> int:
        """How long before its start a price counts for its rules: the eve at least."""
        prior = PRIOR_PRICE_DAYS if self.event["prior_price_rule"] in ("eu", "eu_progressive") else 1
        return max(prior, 7 * int(self.event["min_weeks_between_changes"] or 0))

    def column(self, name: str) -> dict[str, Any]:
        """By product on sale."""
        rows = zip(self.products["product_id"], self.products["price"], self.products[name], strict=True)
        return {product: value for product, price, value in rows if price is not None}

    @property
    def locations(self) -> list[str | None]:
        """By row of `products`."""
        return self.products.get("location_id") or [None] * len(self.products["product_id"])

    def shared_with(self, other: "Entry") -> list[str]:
        """The products that both have on sale in some location. A row with none is of them all."""
        ours, theirs = self._on_sale(), other._on_sale()
        shared = ours.keys() & theirs.keys()
        return sorted(name for name in shared if ours[name] & theirs[name] or None in ours[name] | theirs[name])

    def _on_sale(self) -> dict[str, set[str | None]]:
        found: dict[str, set[str | None]] = {}
        for product, location, price in zip(
            self.products["product_id"], self.locations, self.products["price"], strict=True
        ):
            if price is not None:
                found.setdefault(product, set()).add(location)
        return found

    def has_started_by(self, today: date) -> bool:
        """By the clock, for when sales lag. A run that was over before it was published is a trial on past dates."""
        return self.published_on <= self.last_date and today > max(self.start_date, self.published_on)


def now() -> datetime:
    return datetime.now(UTC)


def time_stamp() -> str:
    return now().strftime("%Y-%m-%dT%H:%M:%SZ")
