from typing import Any

from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas
from sellthrough.inputs.attributes import MATCH_TYPES, products_kept_out


@returns(MATCH_TYPES)
def model(dbt: Any, session: Any) -> Any:
    dbt.ref("input_problems")  # the gate may read the levers again
    products = dbt.ref("raw_sellthrough__products")
    levers = dbt.ref("raw_sellthrough__levers")
    return products_kept_out(products, to_pandas(levers))
