"""What was understood of the inputs, from their raw tables. `sellthrough check` prints it and the report shows it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from sellthrough.settings.tables import ATTRIBUTE_PREFIX, PLANNED_PREFIX, REVIEWS, TABLES

# By input and the columns of which any would do.
_UNLOCKS = {
    (
        "sales",
        "selling_price or revenue",
        "selling_price",
        "shelf_price",
    ): "the response to price, without which no price is optimised",
    ("sales", "opening_stock", "opening_stock"): "telling an empty shelf from a week in which nobody bought",
    ("products", "unit_cost", "unit_cost"): "profit as an objective, and min_margin",
    ("products", "product_group", "product_group"): "a response to price, targets and exclusions for each group",
    (
        "products",
        "current_price or sale_price",
        "current_price",
        "sale_price",
    ): "today's markdowns, so that no price is raised",
    ("products", "style_id", "style_id"): "one discount for all the sizes of a style",
    ("products", "exit_date", "exit_date"): "clearing a season for the most cash",
    ("products", "launch_date", "launch_date"): "telling a new product from a dead one",
    ("products", "salvage_value", "salvage_value"): "the worth of what a season leaves",
    ("products", "return_rate", "return_rate"): "a season's plan that sells returned units again",
}
_CATALOGUE = """
    select product_id, median(full_price) as listed_price from raw_sellthrough__products
    where severity is null group by product_id"""
_SALES = f"""
    select
        count(*), min(week), max(week), count(distinct dayofweek(week)) = 1,
        sum(units_sold) filter (listed_price is not null),
        count(distinct product_id) filter (listed_price is not null),
        weighted_avg(
            (coalesce(selling_price, shelf_price) < 0.98 * coalesce(full_price, listed_price))::int,
            case when units_sold > 0 and listed_price is not null and coalesce(selling_price, shelf_price) > 0
                then units_sold end
        ),
        count(*) filter (listed_price is null),
        mode(product_id order by product_id) filter (listed_price is null)
    from raw_sellthrough__sales left join ({_CATALOGUE}) using (product_id)
    where severity is null and units_sold is not null"""
_PRODUCTS = """
    select
        count(distinct product_id), count(distinct location_id), count(distinct product_group),
        sum(greatest(stock_units, 0)), sum(greatest(stock_units, 0) * full_price * coalesce(rates.rate, 1)),
        count(distinct product_id) filter (least(nullif(sale_price, 0), current_price) < full_price)
    from raw_sellthrough__products
    left join (select location_id, max(exchange_rate) as rate from raw_sellthrough__locations group by 1) as rates
        using (location_id)
    where severity is null"""


class Finding(NamedTuple):
    input: str
    topic: str
    text: str


def summarise(connection: DuckDBPyConnection) -> list[Finding]:
    """An input that the shop does not have is not mentioned."""
    findings = []
    for table in TABLES:
        notes = connection.sql(
            f"select severity, message, problem_column from raw_sellthrough__{table} where severity is not null "
            "order by try_cast(problem_value as integer), source_row, message"
        ).fetchall()
        (count,) = _row(connection, f"select count(*) from raw_sellthrough__{table} where severity is null")
        if count and table != REVIEWS:
            found = [*_from_notes(notes, count), *_contents(connection, table), *_unlocks(connection, table)]
            findings += [Finding(table, *entry) for entry in found]
        if unread := [name for severity, name, _ in notes if severity == "unread"]:
            findings.append(Finding("other files", "Not read", ", ".join(unread)))
    return findings


def _row(connection: DuckDBPyConnection, query: str) -> tuple[Any, ...]:
    return connection.sql(query).fetchall()[0]


def _from_notes(notes: list[tuple[str, str, str]], count: int) -> Iterator[tuple[str, str]]:
    def of(kind: str) -> list[tuple[str, str]]:
        return [(message, header) for severity, message, header in notes if severity == kind]

    layout = "".join(f", as {name}" for name, _ in of("layout"))
    yield "Read from", f"{of('source')[0][0]}{layout}: {count:,} row(s)"
    for name, header in of("column"):
        if not name.startswith(ATTRIBUTE_PREFIX):
            yield "Column", f"{name}: {header}"
    for topic, is_planned in (("Attributes", False), ("Known in advance", True)):
        extra = [(name, header) for name, header in of("column") if name.startswith(ATTRIBUTE_PREFIX)]
        if headers := [header for name, header in extra if name.startswith(PLANNED_PREFIX) == is_planned]:
            yield topic, ", ".join(headers)
    yield from (("Meaning", message) for message, _ in of("meaning"))
    yield from (
        ("Left out", message.replace(", of which this is the first,", ""))
        for message, _ in of("warning")
        if " left out" in message
    )


def _contents(connection: DuckDBPyConnection, table: str) -> Iterator[tuple[str, str]]:
    if table == "products":
        products, locations, groups, units, value, reduced = _row(connection, _PRODUCTS)
        places = f", at {locations:,} locations" if locations else ""
        yield (
            "Products",
            f"{products:,} in {max(groups, 1):,} group(s){places}; {reduced:,} list a lower price",
        )
        yield "Stock", f"{units or 0:,.0f} units, worth {value or 0:,.0f} at full price"
    elif table == "sales":
        count, first, last, is_weekly, units, products, discounted, strangers, stranger = _row(connection, _SALES)
        if count and first:
            grain = "weeks, dated by their first day" if is_weekly else "days or order lines"
            yield "Span", f"{first} to {last}, which is {(last - first).days // 7 + 1:,} week(s). The rows are {grain}"
            yield "Units", f"{units or 0:,.0f} net of returns, of {products:,} products"
        if discounted is not None:
            yield "Sold at a discount", f"{discounted:.0%} of the units"
        if strangers:
            example = f", such as {stranger}," if stranger else ""
            yield "Left out", f"{strangers:,} row(s){example} are of no product in the catalogue."


def _unlocks(connection: DuckDBPyConnection, table: str) -> Iterator[tuple[str, str]]:
    for (own_table, name, *columns), gain in _UNLOCKS.items():
        has_any = f"from raw_sellthrough__{table} where coalesce({', '.join(columns)}) is not null limit 1"
        if own_table == table and not connection.sql(has_any).fetchall():
            yield "Would unlock", f"{name}: {gain}"
