"""A column that sorts the rows of sales into kinds, of which some may be no sales."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.inputs.cells import EMPTY as NOTHING
from sellthrough.inputs.cells import FLAGS
from sellthrough.inputs.questions.lines import PRODUCT, Lines
from sellthrough.inputs.questions.question import Question, Setting, answer, are_currencies, words_of
from sellthrough.inputs.sales.evidence import LEAST_PAID, MOST_PAID
from sellthrough.inputs.sales.statuses import SOLD
from sellthrough.settings.answers import EMPTY, FILLED

SAYS_RETURN = re.compile(
    r"(?<!not )(?<!no )(?<!non-)(?<!free )\b(return(s|ed)?|refund(s|ed)?|retouren?|credit ?(note|memo))\b"
)
_SAYS_KIND = re.compile(r"((transaction|document|movement|entry|event|line|record) ?)?(type|kind)")
_MOST_KINDS, _MOST_CODES = 20, 6  # a column with more texts, or more numbers, is only filled or empty
_LEAST_SHARE = 0.02  # a kind with less of the units changes no plan
_MARKS = ["is_unpriced", "is_at_cost", "is_paid_out", "is_negative"]
_NO_SALES, _THE_SALES = "they are no sales", "they alone are the sales"
_RETURNS, _REFUNDED, _PACKS = "each is a return", "each was sold and later refunded", "they are packs (check the size)"


class _Oddity(NamedTuple):
    kinds: pd.Series  # which have it
    finding: str
    cases: list[str]  # what may be so
    is_sure: bool = True


def odd_kinds(lines: Lines) -> Iterator[Question]:
    rows = lines.rows[~lines.rows["is_void"] & (lines.rows["units"].abs() > 0) & lines.rows["listed_price"].notna()]
    rows = _measured(rows)
    for at in lines.unknown:
        cells, header = lines.cells.loc[rows.index, at], lines.header(at)
        is_measure = at in lines.numbers and (cells.nunique() > _MOST_CODES or (lines.numbers[at] % 1 > 0).any())
        is_free_text = cells.nunique() > _MOST_KINDS or is_measure
        is_filled = cells.notna() & (lines.numbers[at][rows.index] != 0 if at in lines.numbers else True)
        kind = is_filled.map({True: FILLED, False: ""}) if is_free_text else cells.fillna("")
        if not kind.nunique() > 1:
            continue
        # A brand or a colour is the same on all of a product's rows, and says nothing of which of them count.
        is_of_product = kind.groupby(rows["product_id"]).nunique().max() == 1
        kinds = _by_kind(rows.assign(kind=kind), header)
        if are_currencies(kinds.index.drop("", errors="ignore")):
            yield from _currencies(lines, at, kind, kinds)
            continue
        may_matter = (kinds["share"] >= _LEAST_SHARE * np.where(kinds["count"] > 1, 1, 5)) & ~(
            is_free_text & (kinds.index == "")
        )
        for is_odd, finding, cases, is_sure in _oddities(kinds, header, lines):
            if is_of_product and _PACKS not in cases:
                continue
            if odd := list(kinds.index[is_odd & may_matter]):
                settings = _settings(header, kinds.loc[odd], FILLED if is_free_text else odd)
                finding = f"have this as {' or '.join(name or EMPTY for name in odd)}, and {finding}."
                answers = {case: answer("sales", **settings[case]) for case in cases}
                yield lines.question(at, kind.isin(odd), finding, answers, is_sure)


def _currencies(lines: Lines, at: int, kind: pd.Series, kinds: pd.DataFrame) -> Iterator[Question]:
    """Prices cannot show which is the shop's own, as a discount looks like a rate of exchange."""
    header, names = lines.header(at), list(kinds["count"].sort_values(ascending=False, kind="stable").index)
    if kinds["top"].max() > 1.03 * kinds["top"].min():
        answers = {"an empty one is that of the row above": answer("sales", fill_down=[header])}
        answers = answers if "" in names and len(names) > 2 else {}
        answers |= {f"only {name or EMPTY} counts": answer("sales", keep_rows={header: [name]}) for name in names}
        yield lines.question(at, kind != names[0], "seem to be in another currency than the rest.", answers)


def _measured(rows: pd.DataFrame) -> pd.DataFrame:
    """A discount column explains a low price."""
    size, price = rows["units"].abs(), rows["price"].abs().where(rows["taken_off"] == 0)
    products, days = ([rows[name] for name in names] for names in (PRODUCT, [*PRODUCT, "week"]))
    is_weekly = rows["week"].dt.day_of_week.nunique() == 1 and not rows.duplicated([*PRODUCT, "week"]).any()
    return rows.assign(
        size=size,
        bulk=1 if is_weekly else size / size.groupby(products).transform("quantile", 0.5, "lower"),
        level=price / rows["regular"],
        day=size.groupby(days, dropna=False).ngroup(),
        of_the_days_highest=price / price.groupby(days).transform("max"),
        is_unpriced=(rows["price"].fillna(0) == 0) & (rows["taken_off"] == 0),
        is_at_cost=(price / rows["unit_cost"] - 1).abs() < 0.01,
        is_paid_out=(rows["price"] < 0) & (rows["units"] > 0),
        is_negative=rows["units"] < 0,
    )


def _by_kind(rows: pd.DataFrame, header: str) -> pd.DataFrame:
    """What most rows of each kind are like."""
    is_shared = rows["kind"].groupby(rows["day"]).transform("nunique") > 1
    by_kind = rows.assign(is_shared=is_shared, beside=rows["of_the_days_highest"].where(is_shared)).groupby("kind")
    kinds = by_kind[["level", "bulk", "beside"]].median().join(by_kind[_MARKS].mean() > 0.8)
    says_return = [bool(SAYS_RETURN.search(words_of(kind))) for kind in kinds.index]
    if SAYS_RETURN.search(words_of(header)) and not any(says_return):
        says_return = [FLAGS.get(kind.lower(), kind.lower() not in ("", *NOTHING)) for kind in kinds.index]
    return kinds.assign(
        count=by_kind.size(),
        share=by_kind["size"].sum() / rows["size"].sum(),
        top=by_kind["level"].quantile(0.9),
        beside=kinds["beside"].where(by_kind["is_shared"].mean() > 0.3),
        says_return=says_return,
    )


def _oddities(kinds: pd.DataFrame, header: str, lines: Lines) -> Iterator[_Oddity]:
    """The most telling comes first."""
    is_return, is_negative = kinds["says_return"], kinds["is_negative"]
    answers, says_kind = lines.reading.answers, bool(_SAYS_KIND.fullmatch(words_of(header)))
    yield _Oddity(kinds["is_paid_out"], "have positive units and a negative price", [_RETURNS, _NO_SALES])
    if header not in answers.refunded:
        is_past = re.search("(?i)refunded|returned", " ".join([header, *kinds.index]))
        yield _Oddity(is_return & ~is_negative, "have positive units", [_REFUNDED, _RETURNS][:: 1 if is_past else -1])
    if kinds["level"].min() < 1.3:
        yield _Oddity(kinds["level"] > 1.8, "cost far more than the catalogue's price", [_PACKS, _NO_SALES])
    yield _Oddity(kinds["is_unpriced"] & ~kinds["is_unpriced"].all() & ~is_return, "have no price", [_NO_SALES])
    is_outflow = is_negative & (kinds["share"] > 0.38) & ~is_return
    yield _Oddity(is_outflow, "are negative, and too many for returns", [_NO_SALES, _THE_SALES])
    # An outlet is cheap, and a trade customer buys many. Only a delivery is both, on a day of ordinary sales.
    is_cheap = ((kinds["is_at_cost"] & ~kinds["is_at_cost"].all()) | (kinds["beside"] <= 0.65)) & ~is_return
    is_bulk = (kinds["bulk"] >= 3) & (not answers.multiply_units) & ~kinds.index.str.lower().isin(FLAGS)
    is_sure = (is_cheap & is_bulk & kinds["beside"].notna()) | ((is_cheap | is_bulk) & says_kind)
    finding = "have a far lower price, or far more units, than a product's other rows"
    yield _Oddity(is_sure, finding, [_NO_SALES])
    yield _Oddity((is_cheap & ~kinds.index.str.lower().isin(FLAGS)) | is_bulk, finding, [_NO_SALES], is_sure=False)
    if says_kind:  # of an invoice and its order, only one is the sale
        others = ~is_return & ~kinds.index.isin(["", FILLED])
        sold = kinds["share"][others & kinds.index.str.lower().str.match(SOLD)]
        others &= kinds.index != (sold.idxmax() if len(sold) else None)
        yield _Oddity(others, "count as sales, though they are a kind of their own", [_NO_SALES], is_sure=False)


def _settings(header: str, odd: pd.DataFrame, values: str | list[str]) -> dict[str, Setting]:
    packs = {kind: _pack_size(kind, top) for kind, top in odd["top"].dropna().items()}
    return {
        _NO_SALES: {"drop_rows": {header: values}},
        _RETURNS: {"returns": {header: values}},
        _REFUNDED: {"refunded": {header: values}},
        _PACKS: {"multiply_units": {header: packs}},
        _THE_SALES: {"keep_rows": {header: values}, "multiply_units": -1},
    }


def _pack_size(name: str, price_in_units: float) -> int:
    """It is in the name, as in Box of 12 or 2 x 6, if the price bears that out."""
    named = [int(number) for number in re.findall(r"[1-9]\d*", name)]
    sizes = [size for size in (*named, math.prod(named)) if LEAST_PAID < price_in_units / size < MOST_PAID]
    return min(sizes, key=lambda size: abs(size - price_in_units), default=round(price_in_units))
