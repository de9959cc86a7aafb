"""Which rows of sales count. An order that was cancelled, failed, expired or a test is no sale."""

import re

from sellthrough.common.columns import Column
from sellthrough.common.counting import ROWS_LIKE_THIS
from sellthrough.inputs import casts
from sellthrough.inputs.headers import key
from sellthrough.inputs.sheet import PART_ROWS, Note, Reading, Sheet, literal

STATUS, _ORDER_ID = Column("status", "text"), Column("order_id", "text")
# Headers, as keys.
_SAYS_STATUS = re.compile(
    r"(order|financial|payment|item|line|lineitem|orderline|transaction|post|invoice|sale)?status|(order|payment)state"
    r"|(bestell|auftrags)status|statut(decommande|delacommande)?|estado(del)?pedido|stato(dell)?ordine"
)
_MAY_SAY_VOID = re.compile(r"state|(transaction|event|line|document|order|sale)?type")
_SAYS_CANCELLED_ON = re.compile(r"(cancell?ed|voided)(at|on|date)|(cancel|cancell?ation)date|datecancell?ed")
_SAYS_FLAG = re.compile(r"(is)?(cancell?ed|void|voided|test|testorder)")
SAYS_ORDER = re.compile(r"(order|invoice|receipt|transaction|ticket)(id|no|number|ref)?")
# Cells, in lower case.
_VOID = (
    r"cancel|fail|expire|void|(^|[^a-z])test($|[^a-z])|draft|trash|delet|declin|reject|refus|error|abandon|fraud|unpaid"
    r"|(pending|awaiting)[\W_]*payment|^wc-pending|storn|abgebrochen|fehlgeschlagen|annul|[ée]chou|fallid|fallit"
    r"|mislukt|anulow|avbruten"
)
_NOT_QUITE = r"partial|teilweise|(^|[^a-z])(not|non|no)[^a-z]|request|refund|return|deliver"
SOLD = (
    r"^(wc|order|payment)?[\W_]*(complete|process|paid|ship|unship|deliver|fulfil|unfulfil|dispatch|refund|return|partial"
    r"|on[\W_]*hold|pending|authori[sz]ed|captured|closed|open|confirm|approv|invoic|success|sold|sale|ok|done|settled"
    r"|active|new|accept|receiv)"
)
_REFUNDED = r"(wc|order|fully)?[\W_]*(refunded|returned)"
_RETURN = "return row"  # our own word, for a row whose type says that its units came back


def _is_void(cell: str) -> str:
    is_plain = f"regexp_matches({cell}, '^(cancell?ed|voided)') or not regexp_matches({cell}, {literal(_NOT_QUITE)})"
    return f"(regexp_matches({cell}, {literal(_VOID)}) and ({is_plain}))"


def _is_unknown(cell: str) -> str:
    return f"not regexp_matches({cell}, {literal(SOLD)})"


class Statuses:
    """All the columns that speak of a row's state, as one more column of the sheet. `keys` are the headers'."""

    def __init__(self, sheet: Sheet, keys: list[str], reading: Reading) -> None:
        self._reading, self._given = reading, sheet
        planned = {key(name) for name in reading.settings.known_in_advance}
        order = next((at for at, found in enumerate(keys) if SAYS_ORDER.fullmatch(found)), None)
        tried = {at: self._cell(at, found, order is not None) for at, found in enumerate(keys) if found not in planned}
        cells = {at: cell for at, cell in tried.items() if cell}
        self._header = " and ".join(sheet.headers[at] for at in cells)
        self.places = [at for at in cells if not _MAY_SAY_VOID.fullmatch(keys[at])]  # of no other use
        self.sheet = sheet
        self.columns: dict[int, Column] = {}
        if cells:
            # The one that says most comes first.
            telling = [
                f"case when {test(cell)} then {cell} end" for test in (_is_void, _is_unknown) for cell in cells.values()
            ]
            telling += [f"case when {cell} = '{_RETURN}' then {cell} end" for cell in cells.values()]
            self.sheet = sheet.with_cells(len(keys), f"coalesce({', '.join((*telling, *cells.values()))})")
            self.columns = {len(keys): STATUS}
        self._has_status = any(_SAYS_STATUS.fullmatch(keys[at]) for at in cells)
        if order is not None and (self._has_status or any(_SAYS_CANCELLED_ON.fullmatch(keys[at]) for at in cells)):
            self.sheet = self.sheet.with_cells(len(keys) + 1, casts.text(sheet, order))
            self.columns[len(keys) + 1] = _ORDER_ID

    def _cell(self, at: int, found: str, has_orders: bool) -> str | None:
        text = f"lower({casts.text(self._given, at)})"
        if _SAYS_STATUS.fullmatch(found):
            return text
        if _MAY_SAY_VOID.fullmatch(found):
            return (
                f"case when regexp_full_match({text}, 'void(ed)?|cancel(l?ed|l?ation)?') then {text} "
                f"when {text} in ('return', 'refund') then '{_RETURN}' end"
            )
        if _SAYS_CANCELLED_ON.fullmatch(found):
            return f"case when regexp_matches({text}, '[1-9]') then 'cancelled' end"
        # Outside a list of orders, a 1 may count cancelled units, and a test may be one of prices.
        is_sure = has_orders or found.startswith("is")
        if _SAYS_FLAG.fullmatch(found) and (is_sure or found != "test"):
            yes = "'true', 't', 'yes', 'y', 'x'" + ", '1'" * is_sure
            return f"case when {text} in ({yes}) then '{'test' if 'test' in found else 'cancelled'}' end"
        return None

    def with_voids_marked(self, rows: str) -> str:
        """In the column is_void."""
        if not self.columns:
            return f"select *, false as is_void from ({rows})"
        rows = self._filled_down(rows) if _ORDER_ID in self.columns.values() else rows
        found = self._reading.connection.sql(
            f"select left(status, 40), {_is_void('status')}, {_is_unknown('status')}, count(*), min(source_row) "
            f"from ({rows}) where status is not null group by all order by 4 desc, 1"
        ).fetchall()
        void = [entry for entry in found if entry[1]]
        unknown = [entry for entry in found if entry[2] and not entry[1]]
        for entries, words in (
            (void, "and are left out. If they are sales, map the column to ignore in the var column_names."),
            (unknown, "which is not known, and count as sales. Remove those that are none."),
        ):
            if entries:
                count, statuses = sum(entry[3] for entry in entries), " or ".join(entry[0] for entry in entries[:8])
                message = f"{ROWS_LIKE_THIS.format(count=count)} have the status {statuses}, {words}"
                self._reading.notes.append(Note("warning", message, min(entry[4] for entry in entries), self._header))
        return f"select *, coalesce({_is_void('status')}, false) as is_void from ({rows})"

    def _filled_down(self, rows: str) -> str:
        """Where every order has a status on one line alone, that is the whole order's. So is a day of cancelling.

        An order may be in several files, each with its own copy, or go on from one file into the next.
        """
        copy = f"order_id, source_row // {PART_ROWS}"
        copies = f"select order_id, count(status) as given, count(*) as lines from ({rows}) group by {copy}"
        orders = f"select max(given) as given, sum(lines - given) as blanks from ({copies}) where order_id != ''"
        ((is_once,),) = self._reading.connection.sql(
            f"select bool_and(given between {int(self._has_status)} and 1) and max(blanks) > 0 "
            f"from ({orders} group by order_id)"
        ).fetchall()
        # A till may start its numbers anew each month.
        of_order = f"coalesce(max(status) over (partition by {copy}), max(status) over (partition by order_id, week))"
        whole = f"case when order_id is null then status else {of_order} end"
        return f"select * replace ({whole} as status) from ({rows})" if is_once else rows

    def with_returns(self, rows: str) -> str:
        """A till may write a return's units as a positive number. A refunded order was sold, and came back."""
        if not self.columns:
            return rows
        units, price = (
            f"case when status = '{_RETURN}' then {sign}abs({name}) else {name} end as {name}"
            for sign, name in (("-", "units_sold"), ("", "selling_price"))
        )
        returned = (
            f"if(regexp_full_match(status, '{_REFUNDED}'), greatest(units_sold, 0), returned_units) as returned_units"
        )
        return f"select * replace ({units}, {price}, {returned}) from ({rows})"
