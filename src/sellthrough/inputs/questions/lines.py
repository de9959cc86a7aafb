"""A sample of the sales as they were read, beside the cells that they were read from."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from sellthrough.common.columns import Column
from sellthrough.inputs import casts
from sellthrough.inputs.cells import is_text, read_cells
from sellthrough.inputs.questions.question import Question, Setting
from sellthrough.inputs.sales.discounts import DISCOUNTS
from sellthrough.inputs.sales.evidence import REGULAR, SAMPLE_ROWS, beside_catalogue, listed_prices
from sellthrough.inputs.sales.prices import PriceRule
from sellthrough.inputs.sheet import Reading, Sheet

PRODUCT = ["product_id", "location_id"]  # the columns of `Lines.rows` that name one
_PLAIN_NUMBER = r"-?[0-9]+(\.[0-9]+)?"
_TRIED_TEXTS = 200  # before all of a column's texts are read as numbers


@dataclass(frozen=True)
class Lines:
    rows: pd.DataFrame  # by source_row
    cells: pd.DataFrame  # texts, by source_row and position
    sheet: Sheet
    places: dict[str, int]  # of the columns that are understood, by our name
    unknown: list[int]
    reading: Reading

    def header(self, at: int) -> str:
        return self.sheet.headers[at].strip()

    def question(
        self, at: int, rows: pd.Series, finding: str, answers: dict[str, Setting], is_sure: bool = True
    ) -> Question:
        """`finding` follows the count of the rows. No other unknown column is shown, as it may name a customer."""
        names = ("product_id", "week", "units_sold", "selling_price", "revenue")
        shown = list(dict.fromkeys([*(self.places[name] for name in names if name in self.places), at]))
        cells = self.cells.loc[rows.index[rows], shown].rename(columns=self.header)
        count = f"{rows.sum():,} of {len(self.rows):,} rows examined"
        return Question(self.header(at), f"{count} {finding}", cells, answers, is_sure)

    @cached_property
    def numbers(self) -> dict[int, pd.Series]:
        """The unknown columns that hold numbers."""
        found, column = {}, Column("other", "number")
        for at in self.unknown:
            plain = self.cells[at].where(self.cells[at].str.fullmatch(_PLAIN_NUMBER)).astype(float)
            texts = sorted(self.cells[at][plain.isna()].dropna().unique())
            for tried in (texts[:: len(texts) // _TRIED_TEXTS + 1], texts):
                cells = read_cells({column: tried}, self.sheet.delimiter, self.reading.settings)[column]
                if is_text(cells):
                    break
            else:
                written = self.cells[at].map({text: cell.value for text, cell in cells.items()}).astype(float)
                found[at] = plain.fillna(written)
        return {at: numbers for at, numbers in found.items() if numbers.notna().any()}

    @cached_property
    def orders(self) -> list[int]:
        """The unknown columns that could name an order, as a few lines of a day share each of their values."""
        cells, days = self.cells[self.rows["is_whole_day"]], self.rows["week"]
        sizes = {at: cells[at].groupby([cells[at], days[cells.index]]).size().mean() for at in self.unknown}
        return [at for at, size in sizes.items() if 1.02 < size < 20 and cells[at].notna().mean() > 0.9]


def sample_lines(
    rows: str, rule: PriceRule, sheet: Sheet, places: dict[str, int], unknown: list[int], reading: Reading
) -> Lines:
    """All the rows of some products, and all those of some days, so that both histories and orders are whole."""
    ((count,),) = reading.connection.sql(f"select count(*) from ({rows})").fetchall()
    every = 2 * count // SAMPLE_ROWS + 1
    drawn = (
        f"select *, hash(week) % {every} = 0 as is_whole_day, coalesce({', '.join(DISCOUNTS)}, 0) as taken_off, "
        f"coalesce(selling_price * units_sold, gross_revenue, revenue) as line_value from ({rows}) "
        f"where is_whole_day or hash(product_id) % {every} = 0 order by source_row limit {4 * SAMPLE_ROWS}"
    )
    priced = (
        "select source_row, product_id, location_id, week, is_void, units_sold as units, full_price, revenue, "
        "coalesce(selling_price, shelf_price, coalesce(revenue, gross_revenue) / nullif(units_sold, 0)) as price, "
        f"taken_off, line_value, is_whole_day from ({rule.applied(drawn, reading)})"
    )
    priced = beside_catalogue(priced, listed_prices(reading, "location_id" in places), reading)
    found = reading.connection.sql(f"select *, {REGULAR} as regular from ({priced})").df().fillna({"location_id": ""})
    reading.connection.register("drawn_rows", found[["source_row"]])
    texts = ", ".join(casts.text(sheet, at) for at in range(len(sheet.headers)))
    cells = f"select source_row, {texts} from ({sheet.numbered().query}) semi join drawn_rows using (source_row)"
    found, cells = (part.set_index("source_row").sort_index() for part in (found, reading.connection.sql(cells).df()))
    return Lines(
        found, cells.set_axis(range(len(sheet.headers)), axis=1).astype("str"), sheet, places, unknown, reading
    )
