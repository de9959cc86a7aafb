from typing import Any

from sellthrough.engine.frames import read_settings, to_engine
from sellthrough.inputs.read import read_shopify_listing
from sellthrough.inputs.shopify.listing import LISTING_TYPES


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return to_engine(session, read_shopify_listing(session, read_settings(settings)), LISTING_TYPES)
