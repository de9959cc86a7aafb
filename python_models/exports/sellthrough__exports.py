from typing import Any

from sellthrough.builds.record import BuildRecord
from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings, to_pandas
from sellthrough.exports.events import EXPORT_TYPES, export_events, withhold_exports


@returns(EXPORT_TYPES)
def model(dbt: Any, session: Any) -> Any:
    given = dbt.ref("sellthrough__settings")
    steps = dbt.ref("sellthrough__build_record")
    checksum = dbt.ref("sellthrough__plan_checksum")
    folders = dbt.ref("int_sellthrough__export_folders")
    prices = dbt.ref("int_sellthrough__export_prices")
    calendar = dbt.ref("int_sellthrough__export_calendar")
    listing = dbt.ref("raw_sellthrough__listing")
    reviews = dbt.ref("int_sellthrough__reviewed_products")
    settings, record = read_settings(given), BuildRecord.of(session, to_pandas(steps))
    if doubt := record.export_doubt(to_pandas(given)["settings"][0], to_pandas(checksum)["checksum"][0]):
        written = withhold_exports(settings, doubt)
    else:
        written = export_events(settings, *map(to_pandas, (folders, prices, calendar, listing, reviews)))
    return written
