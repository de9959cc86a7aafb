version = "1.11.0"  # of the dbt-spark that this extends
