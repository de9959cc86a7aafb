from typing import Any

import pandas as pd

from sellthrough.builds.record import BuildRecord
from sellthrough.engine.models import returns
from sellthrough.engine.relations import to_pandas


@returns({"is_current": "boolean"})
def model(dbt: Any, session: Any) -> Any:
    steps = dbt.ref("sellthrough__build_record")
    state = dbt.ref("int_sellthrough__build_state")
    # Through this ref, a whole build has put its history in the record by now.
    dbt.ref("sellthrough__history_built")
    BuildRecord.of(session, to_pandas(steps)).check_history(to_pandas(state).iloc[0])
    return pd.DataFrame({"is_current": [True]})
