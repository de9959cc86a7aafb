from typing import Any

from sellthrough.demo.retailer import demo_retailer
from sellthrough.engine.relations import to_engine


def model(dbt: Any, session: Any) -> Any:
    return to_engine(session, demo_retailer().products())
