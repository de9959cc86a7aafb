"""The answers that say which rows an input has: join, fill_down, keep_rows and drop_rows. They act on its cells."""

from dataclasses import replace
from pathlib import Path

from sellthrough.common.counting import ROWS_LIKE_THIS
from sellthrough.inputs import casts, sources
from sellthrough.inputs.answers import is_among
from sellthrough.inputs.headers import key, place, place_of
from sellthrough.inputs.platforms.known import layout_of
from sellthrough.inputs.sheet import Note, Reading, Sheet, UnreadableError

_JOINED_BY = ("product_id", "location_id")


def with_chosen_rows(sheets: dict[Path, Sheet], reading: Reading) -> dict[Path, Sheet]:
    """An answer is for those of the input's files that have its column."""
    answers = reading.answers
    if answers.join:
        other = _open_joined(reading)
        sheets = {path: _joined(sheet.numbered(), other, reading) for path, sheet in sheets.items()}
    for header in answers.headers:
        if all(place(sheet, header) is None for sheet in sheets.values()):
            raise UnreadableError(f'The var input_answers names "{header}", and there is no such column. Correct it.')
    return {path: _kept(_filled_down(sheet, reading), path, reading) for path, sheet in sheets.items()}


def _filled_down(sheet: Sheet, reading: Reading) -> Sheet:
    """A row in which all these columns are empty belongs to the nearest row above in which any is filled."""
    places = {at for header in reading.answers.fill_down if (at := place(sheet, header)) is not None}
    if not places:
        return sheet
    is_first = f"coalesce({', '.join(casts.text(sheet, at) for at in places)}) is not null"
    rows = f"select *, count_if({is_first}) over (order by source_row) as block from ({sheet.numbered().query})"
    filled = ", ".join(f"first(c{at}) over (partition by block order by source_row) as c{at}" for at in places)
    return replace(sheet, query=f"select * exclude (block) replace ({filled}) from ({rows})", first_row=None)


def _kept(sheet: Sheet, path: Path, reading: Reading) -> Sheet:
    kept, dropped = is_among(sheet, reading.answers.keep_rows), is_among(sheet, reading.answers.drop_rows)
    if not (is_kept := " and ".join([*kept, *(f"not {condition}" for condition in dropped)])):
        return sheet
    answers, layout = reading.answers, layout_of(sheet.headers)
    for header in sorted({*answers.keep_rows, *answers.drop_rows} - {*answers.fill_down, *answers.as_is}):
        is_blank = " and ".join(is_among(sheet, {header: ""})) or "false"
        if layout and reading.connection.sql(f"from ({sheet.query}) where {is_blank} limit 1").fetchall():
            raise UnreadableError(
                f"This is empty on some rows. If {layout.name} has it on an order's or a product's first line alone, "
                "list it in the answer fill_down, with a column that every first line has. If not, list it in as_is.",
                column=header,
            )
    ((count,),) = reading.connection.sql(f"select count(*) from ({sheet.query}) where not ({is_kept})").fetchall()
    reading.notes.append(Note("meaning", f"The var input_answers leaves out {count:,} of the rows of {path.name}."))
    return replace(sheet, query=f"from ({sheet.numbered().query}) where {is_kept}", first_row=None)


def _open_joined(reading: Reading) -> Sheet:
    """Its faults stand under the name of the input's own file, so each says which file is meant."""
    (path,), own = sources.joined_files(reading.table, reading.settings), replace(reading, notes=[])
    if not path.exists():
        raise UnreadableError(f"The var input_answers joins {path}, which does not exist. Put it there.")

    def placed(note: Note) -> str:
        return f"In {path.name}{f', row {note.source_row}' * bool(note.source_row)}: {note.message}"

    try:
        return sources.open_file(path, own).numbered()
    except UnreadableError as error:
        raise UnreadableError(placed(error.note)) from None
    finally:
        reading.notes.extend(Note(note.severity, placed(note)) for note in own.notes)


def _joined(sheet: Sheet, other: Sheet, reading: Reading) -> Sheet:
    """A product that the other file has once for each store gets a row for each. One that it lacks has no stock."""
    name, width = str(reading.answers.join), len(sheet.headers)
    pairs = _join_columns(sheet, other, reading)
    added = [at for at in range(len(other.headers)) if at not in pairs.values()]
    stock, location = (place_of(column, other.headers, reading) for column in ("stock_units", "location_id"))
    lacking = {stock: "'0'", location: f"min(other.c{location}) over ()"}
    cells = "".join(
        f", if(other.key_0 is null, {lacking.get(at, 'null')}, other.c{at}) as c{width + number}"
        for number, at in enumerate(added)
    )
    keys = ", ".join(f"{casts.text(other, at)} as key_{number}" for number, at in enumerate(pairs.values()))
    own_keys = ", ".join(f"{casts.text(sheet, at)} as key_{number}" for number, at in enumerate(pairs))
    both = (
        f"(select *, {own_keys} from ({sheet.query})) as own "
        f"left join (select *, {keys} from ({other.query})) as other "
        f"on {' and '.join(f'own.key_{number} = other.key_{number}' for number in range(len(pairs)))}"
    )
    if (sheet.delimiter == ";") != (other.delimiter == ";"):
        raise UnreadableError(f"This and {name} may write numbers in different ways. Give both the same delimiter.")
    _check_matches(both, other, stock in added, reading)
    reading.notes.append(Note("meaning", f"{name} is joined by {', '.join(sheet.headers[at] for at in pairs)}."))
    if shared := [other.headers[at] for at in added if key(other.headers[at]) in map(key, sheet.headers)]:
        words = (
            f'Both files have {", ".join(shared)}. To use that of {name}, map "{name}: {shared[0]}" in column_names.'
        )
        reading.notes.append(Note("warning", words))
    headers = [f"{name}: " * (other.headers[at] in shared) + other.headers[at] for at in added]
    reading.notes.extend(Note("joined", name, None, header.strip()) for header in headers)
    query = f"select {', '.join(f'own.c{at}' for at in range(width))}{cells}, own.source_row from {both}"
    return replace(
        sheet, query=query, headers=[*sheet.headers, *headers], types=[*sheet.types, *(other.types[at] for at in added)]
    )


def _check_matches(both: str, other: Sheet, has_stock: bool, reading: Reading) -> None:
    """`both` joins the input's rows, as `own`, to those of the other file."""
    name = reading.answers.join
    ((count, lacks, row, repeats, matched, given),) = reading.connection.sql(
        "select count(other.key_0), count(*) - count(other.key_0), min(own.source_row) filter (other.key_0 is null), "
        "count(*) - count(distinct own.source_row), count(distinct other.source_row), "
        f"(select count(*) from ({other.query})) from {both}"
    ).fetchall()
    if has_stock and matched < count:
        raise UnreadableError(f"Several rows would get the same stock from {name}. Give both files the location.")
    if not count or (repeats and reading.table != "products"):
        fault = "has several rows for one of these" if count else "has none of these ids"
        raise UnreadableError(f"{name} {fault}. Correct it, or name other columns in the answer join_by.")
    if lacks:
        words = f"{ROWS_LIKE_THIS.format(count=lacks)} are not in {name}."
        reading.notes.append(Note("warning", words + " They count as having no stock." * has_stock, row))
    if unmatched := given - matched:
        reading.notes.append(
            Note("warning", f"Rows of {name} that match none here ({unmatched:,} in all) are left out.")
        )


def _join_columns(sheet: Sheet, other: Sheet, reading: Reading) -> dict[int, int]:
    """The product's id, unless join_by names another. Where both files have locations, those too."""
    ids, locations = ([place_of(name, one.headers, reading) for one in (sheet, other)] for name in _JOINED_BY)
    for own, others in reading.answers.join_by.items():
        ids = [place(sheet, own), place(other, others)]
    if None in ids:
        raise UnreadableError(
            f"It is not clear by which columns {reading.answers.join} is joined. Name this file's and that file's in "
            f"the var input_answers: {{{reading.table}: {{join_by: {{This header: That header}}}}}}."
        )
    return {own: others for own, others in (ids, locations) if own is not None and others is not None}
