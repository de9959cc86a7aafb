"""The problems of `prices`, the shop's record of its prices."""

from collections.abc import Iterator

from sellthrough.problems.given import Given
from sellthrough.problems.keys import unknown_products, with_other_row
from sellthrough.problems.problem import Problem, errors, warnings
from sellthrough.problems.sales import summed

_ROWS = "from {prices} where severity is null and product_id is not null"
_PLACES = f"select product_id, location_id, count(*) as count, min(source_row) as source_row {_ROWS} group by 1, 2"
_BACKWARDS = f"select to_date, source_row {_ROWS} and to_date < from_date"


def check_record(given: Given) -> Iterator[Problem]:
    places = given.query(_PLACES)
    if places.empty:
        return
    for column in ("price", "full_price"):
        yield from _two_on_a_day(given, column)
    yield from errors("prices", "to_date", given.query(_BACKWARDS), "This is before from_date. Correct one of them.")
    if len(known := given.products["product_id"]):
        strangers = summed(places[~places["product_id"].isin(known)], "product_id")
        yield from unknown_products("prices", strangers, known)
    is_elsewhere = places["location_id"].notna() & ~places["location_id"].isin(given.catalogue["location_id"])
    fate = "are left out" if given.is_by_location else "count for the whole chain"
    words = f"No product has this location, so its rows ({{count}} in all) {fate}."
    yield from warnings("prices", "location_id", summed(places[is_elsewhere], "location_id"), words)


def _two_on_a_day(given: Given, column: str) -> Iterator[Problem]:
    day = f"(partition by product_id, from_date{', location_id' * given.is_by_location} order by source_row)"
    rows = given.query(f"""
        select * from (
            select product_id, from_date, {column}, source_row,
                first_value(source_row) over {day} as first_row, first_value({column}) over {day} as first_price
            {_ROWS} and from_date is not null and {column} is not null
        ) as rivals where {column} != first_price""")
    words = (
        f"Row {{first_row}} gives {{product_id}} another {column} from {{from_date}}. Keep one row per product and "
        "date: the last change of that day, for one location."
    )
    return errors("prices", column, with_other_row(rows, "first_row"), words)
