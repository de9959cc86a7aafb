from typing import Any

import pandas as pd

from sellthrough.engine.models import returns
from sellthrough.settings.variables import known_currencies


@returns({"currency": "string", "currency_decimals": "integer"})
def model(dbt: Any, session: Any) -> Any:
    return pd.DataFrame(known_currencies().items(), columns=["currency", "currency_decimals"])
