"""How the problems of the inputs are shown, and how a changed input is noticed."""

import duckdb
import pandas as pd

from sellthrough.engine.relations import content_hash
from sellthrough.problems.listing import warning_lines


def test_a_warning_does_not_hide_another_that_ends_in_the_same_words(corner):
    corner.sales += [
        ("stranger", "2024-01-01", 1, 100.0),
        ("other", "2024-01-01", 1, 100.0),
        (None, "2024-01-01", 1, 9.0),
    ]
    corner.sell(0)
    corner.write(events=pd.DataFrame({"event_id": ["a"], "start_date": "2024-01-15"}))
    problems = pd.DataFrame(list(corner.table("sellthrough__plan_gate").problems[0])).query("column == 'product_id'")
    lines = warning_lines(problems)
    assert problems.message.str.endswith(" left out.").tolist() == [True] * 3
    assert len(lines) == 2 and sum("(1 more in input_problems)" in line for line in lines) == 1


def test_every_column_of_an_input_table_is_hashed_even_beside_one_called_given():
    with duckdb.connect() as session:
        session.execute("create table orders as select 'gift' as given, 10 as price")
        before = content_hash(session, "orders")
        session.execute("update orders set price = 9")
        assert content_hash(session, "orders") != before
