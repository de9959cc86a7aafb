"""The catalogue as it was read, for the questions about its attributes."""

import re
from collections.abc import Mapping

import pandas as pd

from sellthrough.inputs.questions.question import Question, Setting, mapping, words_of
from sellthrough.inputs.sales.other_columns import SAYS_DISCOUNT

_SAYS_SALE = re.compile(r"\b(on ?)?sale\b|promo|offer|special|clearance")


class Catalogue:
    """A column goes by our name for it, and `headers` are by that name."""

    def __init__(self, rows: pd.DataFrame, headers: dict[str, str]) -> None:
        self.rows, self.headers, self.price = rows, headers, rows["full_price"]
        self.known = rows.reindex(columns=["full_price", "current_price", "sale_price", "unit_cost"]).astype(float)
        self.today = self.known.drop(columns="unit_cost").where(self.known > 0).min(axis=1)
        self.has_sale_price = self.known["sale_price"].between(0, self.price, "neither")

    def words(self, name: str) -> str:
        return words_of(self.headers[name])

    def says_sale(self, name: str) -> bool:
        return bool(_SAYS_SALE.search(self.words(name)) or SAYS_DISCOUNT.search(self.words(name)))

    def mapped(self, name: str, to: str) -> Setting:
        return mapping("products", {self.headers[name]: to})

    def question(
        self, name: str, rows: pd.Series, finding: str, answers: Mapping[str, Setting], is_sure: bool = True
    ) -> Question:
        """`finding` follows the count of the rows."""
        names = [own for own in ("product_id", "full_price", "sale_price", name) if own in self.headers]
        shown = self.rows.loc[rows.index[rows]].set_index("source_row")[names].rename(columns=self.headers)
        return Question(
            self.headers[name], f"Some rows ({rows.sum():,} in all) {finding}", shown, dict(answers), is_sure
        )
