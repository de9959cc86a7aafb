from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import read_settings
from sellthrough.inputs.read import WOOCOMMERCE_ID_TYPES, read_woocommerce_ids


@returns(WOOCOMMERCE_ID_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    return read_woocommerce_ids(session, read_settings(settings))
