from typing import Any

from sellthrough.frames import read_settings, to_engine
from sellthrough.inputs.read import LISTING_TYPES, read_shopify_listing


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return to_engine(session, read_shopify_listing(session, read_settings(settings)), LISTING_TYPES)
