"""Which rows of sales count. An order that was cancelled, failed, expired or a test is no sale."""

import re

from sellthrough.inputs import casts
from sellthrough.inputs.headers import key
from sellthrough.inputs.sheet import Note, Reading, Sheet, literal

_STATUS = re.compile(
    r"(order|financial|payment|item|line|lineitem|orderline|transaction|post|invoice|sale)?status|(order|payment)state"
    r"|(bestell|auftrags)status|statut(decommande|delacommande)?|estado(del)?pedido|stato(dell)?ordine"
)
_CANCELLED_ON = re.compile(r"(cancell?ed|voided)(at|on|date)|(cancel|cancell?ation)date|datecancell?ed")
_FLAG = re.compile(r"(is)?(cancell?ed|void|voided|test|testorder)")
_ORDER = re.compile(r"order|invoice|receipt|transaction")
_START = r"^(wc|order|payment|auto|checkout)?[\W_]*"
_VOID = _START + (
    r"(cancel($|led|ed|l?ad[oa])|fail|expire|void|test($|[\W_]*order)|draft|trash|declin|reject|abandon|fraud|unpaid"
    r"|pending[\W_]*payment|awaiting[\W_]*payment|storn|abgebrochen|fehlgeschlagen|annul|[ée]chou|fallid|fallit"
    r"|geannuleerd|mislukt|anulow|avbruten)|^wc-pending"
)
_SOLD = _START + (
    r"(complete|process|paid|ship|unship|deliver|fulfil|unfulfil|dispatch|refund|return|partial|on[\W_]*hold|pending"
    r"|authori[sz]ed|captured|closed|open|confirm|approv|invoic|success|sold|sale|ok|done|settled|active|new|payment)"
)


def with_status(sheet: Sheet, keys: list[str], reading: Reading) -> tuple[Sheet, list[int]]:
    """With one more column for all that speak of an order's state, and the places of those. `keys` are the headers'."""
    planned = {key(name) for name in reading.settings.known_in_advance}
    has_orders = any(map(_ORDER.search, keys))
    cells = {}
    for at, found in enumerate(keys):
        text = f"lower({casts.text(sheet, at)})"
        if found in planned:
            continue
        if _STATUS.fullmatch(found):
            cells[at] = text
        elif _CANCELLED_ON.fullmatch(found):
            cells[at] = f"case when regexp_matches({text}, '[1-9]') then 'cancelled' end"
        elif _FLAG.fullmatch(found) and (has_orders or found.startswith("is")):
            word = "test" if "test" in found else "cancelled"
            cells[at] = f"case when {text} in ('true', 't', 'yes', 'y', '1') then '{word}' end"
    if not cells:
        return sheet, []
    voids = (f"case when regexp_matches({cell}, {literal(_VOID)}) then {cell} end" for cell in cells.values())
    return sheet.with_cells(len(keys), f"coalesce({', '.join((*voids, *cells.values()))})"), list(cells)


def without_voids(rows: str, header: str, reading: Reading) -> str:
    found = reading.connection.sql(
        f"select left(status, 40), regexp_matches(status, {literal(_VOID)}), regexp_matches(status, {literal(_SOLD)}), "
        f"count(*), min(source_row) from ({rows}) where status is not null group by all order by 4 desc, 1"
    ).fetchall()
    void = [entry for entry in found if entry[1]]
    unknown = [entry for entry in found if not entry[1] and not entry[2]]
    for entries, words in (
        (void, "and are left out. If they are sales, map the column to ignore in the var column_names."),
        (unknown, "which is not known, and count as sales. Remove those that are none."),
    ):
        if entries:
            count, statuses = sum(entry[3] for entry in entries), " or ".join(entry[0] for entry in entries[:8])
            message = f"{count:,} row(s), of which this is the first, have the status {statuses}, {words}"
            reading.notes.append(Note("warning", message, min(entry[4] for entry in entries), header))
    return f"from ({rows}) where not coalesce(regexp_matches(status, {literal(_VOID)}), false)"
