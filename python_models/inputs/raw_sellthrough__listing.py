from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.inputs.read import RAW_LISTING_TYPES, read_listing


@returns(RAW_LISTING_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return read_listing(session, read_settings(settings))
