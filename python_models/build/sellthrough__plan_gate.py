from typing import Any

from sellthrough.builds.gates import PLAN_GATE_TYPES, Build, pass_plan_gate
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns(PLAN_GATE_TYPES)
def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("sellthrough__settings")
    of_history = dbt.ref("sellthrough__history_gate")
    timeline = dbt.ref("int_sellthrough__timeline")
    ledger = dbt.ref("raw_sellthrough__ledger")
    findings = dbt.ref("int_sellthrough__sales_findings")
    # The gate reads these by name: first the levers, which it may read again, and then the views of them.
    dbt.ref("raw_sellthrough__levers")
    dbt.ref("int_sellthrough__requests")
    dbt.ref("int_sellthrough__price_conflicts")
    return pass_plan_gate(Build(session, settings), *map(to_pandas, (of_history, timeline, ledger, findings)))
