from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.inputs.platforms.shopify.listing import LISTING_TYPES
from sellthrough.inputs.read import read_shopify_listing


@returns(LISTING_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return read_shopify_listing(session, read_settings(settings))
