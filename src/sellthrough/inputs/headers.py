"""Match a file's headers to an input's columns."""

import difflib
import re
import unicodedata
import zlib
from collections.abc import Collection, Sequence
from functools import cache, lru_cache

from sellthrough.common.columns import Column
from sellthrough.common.review import NEW_PRICE, REJECT, STAMP_TAB
from sellthrough.inputs.sheet import Note, Reading, Sheet, UnreadableError, UnrelatedError
from sellthrough.settings.tables import (
    ATTRIBUTE_PREFIX,
    LOOSELY_NAMED_TABLES,
    PLANNED_PREFIX,
    TABLES,
    TABLES_WITH_ATTRIBUTES,
    TARGETS,
    WEEK_ENDING,
)
from sellthrough.settings.variables import Settings

MAX_COLUMNS, MAX_ATTRIBUTES = 4000, 100
HEADER_WITHIN = 100  # rows
IGNORE = "ignore"
_NOT_A_FEATURE = re.compile(
    r"(^|_)(id|no|number|order|invoice|receipt|transaction|customer|client|phone|zip|postcode|email)($|_)"
)


@lru_cache(maxsize=10_000)
def key(header: str) -> str:
    """A header without its case, spacing, punctuation or unit in brackets."""
    plain = re.sub(r"\s*[(\[][^)\]]*[)\]]\s*$", "", unicodedata.normalize("NFKC", header)) or header
    return re.sub(r"[\W_]", "", plain.casefold())


def names_of(column: Column) -> list[str]:
    """The keys of its headers, in order of preference."""
    return _keys(f"{column.name}, {column.synonyms}, {column.last_resorts}")


@cache
def _keys(names: str) -> list[str]:
    return [key(name) for name in names.split(", ") if name]


def recognised(cells: Sequence[str], table: str, settings: Settings) -> int:
    """How much a row looks like the input's header."""
    if len(cells) > MAX_COLUMNS:
        raise UnreadableError(f"It has {len(cells):,} columns, and the limit is {MAX_COLUMNS:,}. Remove some.")
    known = {name for column in TABLES.get(table, ()) for name in names_of(column)}
    known |= {key(header) for header in settings.column_names.get(table, {})}
    return len(known & {key(cell[:200]) for cell in cells})


def check_related(headers: Sequence[str], table: str, settings: Settings) -> None:
    """A file that may have its name by chance has to show the required columns, or those that the user has mapped."""
    if table not in LOOSELY_NAMED_TABLES:
        return
    keys = {key(header[:200]) for header in headers}
    if keys >= {key(REJECT), key(NEW_PRICE)}:
        raise UnreadableError(
            f"This is a review of prices that has lost its hidden tab {STAMP_TAB}, so its plan is unknown. "
            "Fill in the exported prices.xlsx itself, and save it as xlsx."
        )
    # Without its scope, an event would take the whole catalogue.
    if keys & {key(header) for header in (*settings.column_names.get(table, {}), *["event_id"] * (table == "scope"))}:
        return
    missing = [column for column in TABLES[table] if column.is_required and not keys & set(names_of(column))]
    if missing:
        raise UnrelatedError(
            f"has no column {missing[0].name}, so it is not read as {table}. "
            f"If it is meant to be, add the column, or {_how(table, missing[0])}"
        )


def match_columns(
    headers: list[str], table: str, settings: Settings, notes: list[Note], passed_over: Collection[int] = ()
) -> dict[int, Column]:
    """The column at each position. Attributes have the kind `any` until their cells are seen."""
    recognised(headers, table, settings)
    keys = [IGNORE if at in passed_over else found for at, found in enumerate(mapped_keys(headers, table, settings))]
    matched: dict[int, Column] = {}
    faults = []
    planned = {key(name) for name in settings.known_in_advance} if table == "sales" else set()
    for column in TABLES[table]:
        hits = _hits(column, {at: found for at, found in enumerate(keys) if at not in matched}, planned)
        is_in_doubt = len(hits) > 1 and (hits[0][0] == hits[1][0] or (hits[0][0] > 0 and column.kind != "text"))
        if is_in_doubt and not column.is_loosely_named:
            rivals = " and ".join(f'"{headers[at]}"' for _, at in hits)
            faults.append(f"The columns {rivals} could each be {column.name}. Remove one, or {_how(table, column)}")
        elif hits:
            matched[hits[0][1]] = column
        elif column.is_required:
            faults.append(f"The column {column.name} is missing. Add it, or {_how(table, column)}")
    if faults:
        raise UnreadableError(" ".join(faults) + f" The headers are: {', '.join(headers)[:400]}.")
    rest = {at: header for at, header in enumerate(headers) if at not in matched and keys[at] not in (IGNORE, "")}
    if table in TABLES_WITH_ATTRIBUTES:
        return matched | _attributes(rest, table, settings, notes)
    unused = {key(column.name): column.name for column in TABLES[table] if column not in matched.values()}
    absent = [name for name in TARGETS if table == "events" and key(name) in unused]
    for header in rest.values():
        # A mistyped setting would otherwise fall back on its default without a word.
        if near := difflib.get_close_matches(key(header), unused, 1, 0.8):
            notes.append(Note("error", f"Did you mean {unused[near[0]]}? Rename or remove it.", None, header))
        elif absent:
            remedy = (
                f"If this is {' or '.join(absent)}, rename it. If not, add an empty column for each missing target."
            )
            notes.append(Note("error", f"events has no such column, and lacks a target. {remedy}", None, header))
        else:
            notes.append(Note("warning", f"{table} has no such column, so it is not used.", None, header))
    return matched


def place(sheet: Sheet, *headers: str) -> int | None:
    """Of the first that the sheet has. A header to the letter comes first, since a key has lost what is in brackets."""
    exact, keys = [header.strip() for header in sheet.headers], list(map(key, sheet.headers))
    for header in headers:
        if header in exact:
            return exact.index(header)
        if key(header) in keys and "(" not in header:
            return keys.index(key(header))
    return None


def place_of(name: str, headers: list[str], reading: Reading) -> int | None:
    """Where one column is, among headers that may be only some of the input's."""
    mapped = {key(header): key(to) for header, to in reading.settings.column_names.get(reading.table, {}).items()}
    keys = [mapped.get(key(header), key(header)) for header in headers]
    names = [found for column in TABLES[reading.table] if column.name == name for found in names_of(column)]
    return next((keys.index(found) for found in names if found in keys), None)


def _hits(column: Column, keys: dict[int, str], planned: set[str]) -> list[tuple[int, int]]:
    """The rank of the name and the position, for each header that could be the column."""
    hits = [
        (rank, at)
        for rank, name in enumerate(names_of(column))
        for at, found in keys.items()
        if found == name and not (found in planned and (column.is_passing or (column.is_loosely_named and rank)))
    ]
    last_resorts = _keys(column.last_resorts)
    return [hit for hit in hits if keys[hit[1]] not in last_resorts] or [
        hit for hit in hits if keys[hit[1]] not in planned
    ][:1]


def _how(table: str, column: Column) -> str:
    return f"name it in the var column_names: {{{table}: {{Your header: {column.name}}}}}."


def mapped_keys(headers: list[str], table: str, settings: Settings) -> list[str]:
    """Each header's key, or that of the name which column_names gives it."""
    # Data frames save their index under these names.
    keys = ["" if re.fullmatch(r"__index_level_\d+__|Unnamed: \d+", header) else key(header) for header in headers]
    renamed, names = list(keys), [*(column.name for column in TABLES[table]), IGNORE]
    names += [WEEK_ENDING] * (table == "sales")
    discounts = settings.answers(table).order_discount
    of_orders = {header: IGNORE for header in discounts if key(header) in keys}  # which is read apart
    for header, name in (settings.column_names.get(table, {}) | of_orders).items():
        exact = [at for at, found in enumerate(headers) if found.strip() == header]
        places = exact or [at for at, found in enumerate(keys) if found == key(header)]
        if name not in names or not places:
            raise UnreadableError(
                f'The var column_names maps "{header}" to "{name}". '
                f"Map one of the file's headers to one of {', '.join(names)}."
            )
        renamed = [IGNORE if old == new == key(name) else new for old, new in zip(keys, renamed, strict=True)]
        renamed[places[0]] = key(name)
    return renamed


def _attributes(headers: dict[int, str], table: str, settings: Settings, notes: list[Note]) -> dict[int, Column]:
    planned = {key(name): name for name in settings.known_in_advance} if table == "sales" else {}
    for missing in sorted(planned.keys() - {key(header) for header in headers.values()}):
        notes.append(Note("error", "It is in known_in_advance, but is no extra column here.", None, planned[missing]))
    found: dict[int, Column] = {}
    for at, header in sorted(headers.items(), key=lambda item: key(item[1])):
        words = re.sub(r"[\W_]+", "_", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", header).casefold()).strip("_")
        if table == "sales" and key(header) not in planned and _NOT_A_FEATURE.search(words):
            continue
        name = (PLANNED_PREFIX if key(header) in planned else ATTRIBUTE_PREFIX) + words
        if not name.isascii() or len(name) > 60 or name in (column.name for column in found.values()):
            name = name.encode("ascii", "ignore").decode()[:50] + f"x{zlib.crc32(f'{header}{len(found)}'.encode()):x}"
        found[at] = Column(name, "any")
    if len(found) > MAX_ATTRIBUTES:
        raise UnreadableError(f"It has {len(found)} extra columns, and the limit is {MAX_ATTRIBUTES}. Remove some.")
    return found
