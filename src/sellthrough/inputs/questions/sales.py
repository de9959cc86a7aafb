"""The questions about the columns of sales, in the order in which they are asked."""

from collections.abc import Iterator

from sellthrough.inputs.questions import orders, quantities
from sellthrough.inputs.questions.adverts import adverts
from sellthrough.inputs.questions.kinds import odd_kinds
from sellthrough.inputs.questions.lines import Lines
from sellthrough.inputs.questions.question import SAYS_RULE, Question, mapping, words_of
from sellthrough.inputs.sales.discounts import DISCOUNTS


def questions_on_sales(lines: Lines, is_discount_settled: bool) -> Iterator[Question]:
    """Each answer changes the rows that the later questions see."""
    yield from _other_id(lines)
    yield from orders.first_lines(lines)
    yield from orders.parents(lines)
    yield from quantities.packs(lines)
    yield from quantities.units_not_kept(lines)
    yield from odd_kinds(lines)
    known = [lines.places[name] for name in DISCOUNTS[1:] if name in lines.places and not is_discount_settled]
    for at in (*known[:1], *(at for at in lines.numbers if not SAYS_RULE.search(words_of(lines.header(at))))):
        yield from orders.discount(lines, at)
    yield from adverts(lines)


def _other_id(lines: Lines) -> Iterator[Question]:
    ids, own = set(lines.reading.others.catalogue()["product_id"]), lines.places["product_id"]
    own_share = lines.cells[own].isin(ids).mean()
    others = lines.unknown if own_share < 0.5 else []
    for at in sorted(others, key=lambda at: -len(ids.intersection(lines.cells[at].dropna()))):
        is_listed = lines.cells[at].isin(ids)
        if is_listed.mean() > 0.5 or (is_listed.any() and not own_share):
            finding = f"have an id of the catalogue here, and {lines.header(own)} seldom has."
            answers = {"it is the id": mapping("sales", {lines.header(at): "product_id"})}
            yield lines.question(at, is_listed, finding, answers)
