"""All that touches dbt, DuckDB's relations or Spark."""
