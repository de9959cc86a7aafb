"""Of a file that grows, only the new lines are parsed."""

import duckdb
import pandas as pd
import pytest
from sales_lines import LINES
from shops import settings

from sellthrough.inputs.kept import KeptCells
from sellthrough.inputs.read import read_input


def read_again(folder):
    """Returns the bytes that had to be parsed. The rows and notes must be those of a first reading."""
    kept, given = KeptCells(folder / "kept", is_afresh=False), settings(input_dir=str(folder))
    with duckdb.connect() as connection:
        warm, cold = (
            read_input(connection, "sales", given, kept=memory)
            .filter("severity is distinct from 'version'")
            .order("all")
            .df()
            for memory in (kept, None)
        )
    kept.drop_unused()
    pd.testing.assert_frame_equal(warm, cold)
    return kept.new_bytes


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "style", [{}, {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y"}], ids=["plain", "German"]
)
@pytest.mark.parametrize("ends_its_line", [True, False])
def test_only_new_lines_are_parsed_and_every_change_to_old_ones_is_seen(tmp_path, ending, style, ends_its_line):
    def text(rows):
        written = rows.to_csv(index=False, lineterminator=ending, **style)
        return (written if ends_its_line else written.removesuffix(ending)).encode()

    path, size = tmp_path / "sales.csv", 0
    for count in (900, 1000, 1000, 1200):
        written = path.write_bytes(text(LINES[:count]))
        assert read_again(tmp_path) == written - size
        size = written
    written = (tmp_path / "sales_2.csv").write_bytes(text(LINES[1100:]))
    assert read_again(tmp_path) == written
    for changed in (LINES[:1200].assign(qty=LINES.qty.mask(LINES.index == 5, 7)), LINES[1:1200], LINES[:1150]):
        assert path.write_bytes(text(changed)) == read_again(tmp_path)
    assert len(list((tmp_path / "kept").iterdir())) == 2


def test_a_last_line_that_grows_and_a_fault_in_new_lines_are_seen(tmp_path):
    for more in ("date,sku,price,qty\n2027-01-04,a,10,1", "2\n2027-01-05,a,10,1\n", "2027-01-06,a,10,x\n", "1,2\n"):
        with (tmp_path / "sales.csv").open("a") as file:
            file.write(more)
        read_again(tmp_path)
