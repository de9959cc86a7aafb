from typing import Any

from sellthrough.frames import read_settings, to_pandas, to_records
from sellthrough.planning.event import assemble_events
from sellthrough.planning.run import select_all
from sellthrough.planning.selection import SELECTION_TYPES


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    terms = dbt.ref("int_sellthrough__events")
    bands = dbt.ref("int_sellthrough__event_bands")
    groups = dbt.ref("int_sellthrough__group_targets")
    products = dbt.ref("int_sellthrough__event_products")
    events = assemble_events(read_settings(settings), *map(to_pandas, (terms, bands, groups, products)))
    return to_records(session, select_all(events), SELECTION_TYPES)
