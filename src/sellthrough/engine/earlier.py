"""What a model made in the last build, for one that keeps some of it."""

from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from sellthrough.engine.relations import as_view, is_spark, rows_of, send, to_pandas


def earlier_result(session: Any, relation: str, query: str = "select * from {}") -> pd.DataFrame:
    """What a model made in the last build, if anything."""
    return to_pandas(session.sql(query.format(relation))) if _exists(session, relation) else pd.DataFrame()


def earlier_values(session: Any, relation: str, column: str) -> set[str]:
    """The distinct texts in a column of what a model made in the last build."""
    if not _exists(session, relation) or column not in session.sql(f"select * from {relation}").columns:
        return set()
    return {value for (value,) in rows_of(session, f"select distinct {column} from {relation}") if value}


def with_earlier_rows(session: Any, rows: pa.Table, relation: str, column: str, kept: set[str]) -> Any:
    """And those of the last build that have one of these texts, which hold no quotation marks."""
    if not kept:
        return send(session, rows)
    new = as_view(session, send(session, rows), f"beside_earlier_{column}")
    texts = ", ".join(f"'{text}'" for text in sorted(kept))
    return session.sql(f"select * from {new} union all select * from {relation} where {column} in ({texts})")


def _exists(session: Any, relation: str) -> bool:
    if is_spark(session):
        return session.catalog.tableExists(relation)
    try:
        return bool(session.sql(f"from {relation}").columns)
    except duckdb.CatalogException:
        return False
