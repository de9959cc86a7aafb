from typing import Any

from sellthrough.builds.gates import Build
from sellthrough.engine.models import returns
from sellthrough.problems.markets import MARKET_TYPES, markets


@returns(MARKET_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    dbt.ref("sellthrough__history_gate")
    return markets(Build(session, settings).given())
