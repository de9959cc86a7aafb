"""What was understood of the inputs, from their raw tables. `sellthrough check` prints it and the report shows it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sellthrough.common.counting import Count
from sellthrough.engine.relations import rows_of
from sellthrough.settings.tables import ATTRIBUTE_PREFIX, LEVER_TABLES, PLANNED_PREFIX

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
# These run on every engine.
_CATALOGUE = """
    select product_id, median(full_price) as listed_price from {products} where severity is null group by product_id"""
_SALES = f"""
    select
        count(*), min(week), max(week), count(distinct dayofweek(week)) = 1,
        sum(greatest(units_sold, 0)) filter (where listed_price is not null),
        sum(greatest(-units_sold, 0)) filter (where listed_price is not null),
        sum(abs({{returned_units}})) filter (where listed_price is not null),
        count(distinct product_id) filter (where listed_price is not null),
        sum(case when price < 0.98 * coalesce(full_price, listed_price) then units_sold else 0 end)
            filter (where units_sold > 0 and listed_price is not null and price > 0)
        / sum(units_sold) filter (where units_sold > 0 and listed_price is not null and price > 0),
        count(*) filter (where listed_price is null),
        mode() within group (order by product_id) filter (where listed_price is null)
    from (select *, coalesce(selling_price, shelf_price) as price from {{sales}}) as sales
    left join ({_CATALOGUE}) as catalogue using (product_id)
    where severity is null and units_sold is not null"""
_PRODUCTS = """
    select
        count(distinct product_id), count(distinct location_id), count(distinct product_group),
        sum(greatest(stock_units, 0)), sum(greatest(stock_units, 0) * full_price * coalesce(rates.rate, 1)),
        count(distinct product_id) filter (where least(nullif(sale_price, 0), current_price) < full_price)
    from {products}
    left join (select location_id, max(exchange_rate) as rate from {locations} group by 1) as rates
        using (location_id)
    where severity is null"""


class Finding(NamedTuple):
    input: str
    topic: str
    text: str


def summarise(session: Any, history: dict[str, str], levers: str | None) -> list[Finding]:
    """The arguments name the raw tables. An input that the shop does not have is not mentioned."""
    raw = history | {
        table: f"(select * from {levers} where input = '{table}') as own" for table in LEVER_TABLES if levers
    }

    def of_each(columns: str, rest: str) -> str:
        return " union all ".join(f"select '{table}' as input, {columns} from {raw[table]} {rest}" for table in raw)

    counts = dict(rows_of(session, of_each("count(*)", "where severity is null")))
    every_note = of_each("severity, message, problem_column, problem_value, source_row", "where severity is not null")
    all_notes = rows_of(
        session,
        f"select input, severity, message, problem_column from ({every_note}) as notes "
        "order by try_cast(problem_value as integer) nulls last, source_row nulls last, message",
    )
    findings = []
    for table in raw:
        notes = [note[1:] for note in all_notes if note[0] == table]
        if any(severity == "source" and name != table for severity, name, _ in notes):
            found = list(_from_notes(notes, counts[table]))
            found += [*_contents(session, table, raw), *_unlocks(session, table, raw)] if counts[table] else []
            findings += [Finding(table, *entry) for entry in found]
        if unread := [name for severity, name, _ in notes if severity == "unread"]:
            findings.append(Finding("other files", "Not read", ", ".join(unread)))
    return findings


def _from_notes(notes: list[tuple[str, ...]], count: int) -> Iterator[tuple[str, str]]:
    def of(kind: str) -> list[tuple[str, str]]:
        return [(message, header) for severity, message, header in notes if severity == kind]

    layout = "".join(f", as {name}" for name, _ in of("layout"))
    yield (
        "Read from",
        f"{of('source')[0][0]}{layout}" + f": {Count(count):# row|# rows}" * (bool(count) or not of("error")),
    )
    if not count and not of("error"):  # a template
        return
    for name, header in of("column"):
        if not name.startswith(ATTRIBUTE_PREFIX):
            yield "Column", f"{name}: {header}"
    for topic, is_planned in (("Attributes", False), ("Known in advance", True)):
        extra = [(name, header) for name, header in of("column") if name.startswith(ATTRIBUTE_PREFIX)]
        if headers := [header for name, header in extra if name.startswith(PLANNED_PREFIX) == is_planned]:
            yield topic, ", ".join(headers)
    yield from (("Not used", headers) for headers, _ in of("unused"))
    yield from (("Meaning", message) for message, _ in of("meaning"))
    yield from (
        ("Left out", message.replace("Rows like this one", "Some rows"))
        for message, _ in of("warning")
        if " left out" in message and "\n" not in message
    )


def _contents(session: Any, table: str, raw: dict[str, str]) -> Iterator[tuple[str, str]]:
    if table == "products":
        products, locations, groups, units, value, reduced = rows_of(session, _PRODUCTS.format(**raw))[0]
        places = f", at {locations:,} locations" if locations else ""
        yield (
            "Products",
            f"{products:,} in {Count(max(groups, 1)):# group|# groups}{places}; {reduced:,} list a lower price",
        )
        yield "Stock", f"{units or 0:,.0f} units, worth {value or 0:,.0f} at full price"
    elif table == "sales":
        has_refunds = "returned_units" in session.sql(f"select * from {raw[table]}").columns  # not so in release 0.2
        (totals,) = rows_of(session, _SALES.format(**raw, returned_units="returned_units" if has_refunds else "0"))
        count, first, last, is_weekly, units, taken_off, refunded, products, discounted, strangers, stranger = totals
        if count and first:
            grain = "weeks, dated by their first day" if is_weekly else "days or order lines"
            weeks = Count((last - first).days // 7 + 1)
            yield "Span", f"{first} to {last}, which is {weeks:# week|# weeks}. The rows are {grain}"
        if units:
            returned = max(taken_off, refunded or 0)
            yield "Units", f"{units - returned:,.0f} net of returns, of {products:,} products"
            yield "Returns", _returns(units, taken_off, returned)
        if discounted is not None:
            yield "Sold at a discount", f"{discounted:.0%} of the units"
        if strangers and rows_of(session, f"select 1 from {raw['products']} where severity is null limit 1"):
            example = f", such as {stranger}" if stranger else ""
            yield "Left out", f"The catalogue lacks the product of {Count(strangers):# row|# rows}{example}."


def _returns(sold: float, taken_off: float, returned: float) -> str:
    if not returned:
        return "The sales show none, so only a return_rate in products or in the vars allows for them"
    found = f"{returned:,.0f} of the {sold:,.0f} units sold came back, which is {returned / sold:.0%}."
    if returned > taken_off:
        return f"{found} With return_rate: auto, each group's rate is learnt from them"
    return f"{found} They are rows of their own and are taken off the sales, so no further rate is learnt"


def _unlocks(session: Any, table: str, raw: dict[str, str]) -> Iterator[tuple[str, str]]:
    gains = {f"{name}: {gain}": columns for (own, name, *columns), gain in _UNLOCKS.items() if own == table}
    if gains:
        counts = ", ".join(f"count(coalesce({', '.join(columns)}))" for columns in gains.values())
        for gain, count in zip(gains, rows_of(session, f"select {counts} from {raw[table]}")[0], strict=True):
            if not count:
                yield "Would unlock", gain
