sellthrough:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: "{{ env_var('SELLTHROUGH_DB', 'sellthrough.duckdb') }}"
      threads: 2
      plugins:
        - module: sellthrough.lock_check
      config_options:
        autoinstall_known_extensions: false
        # Past this DuckDB spills to disk, which leaves room for the Python models.
        memory_limit: "{{ env_var('SELLTHROUGH_MEMORY', '2GB') }}"
    # Optional: see docs/spark.md. Other Spark settings come from spark-defaults.conf, as usual.
    spark:
      type: sellthroughspark
      method: session
      host: unused
      schema: "{{ env_var('SELLTHROUGH_SCHEMA', 'main') }}"
      threads: 4
      server_side_parameters:
        spark.master: "{{ env_var('SELLTHROUGH_SPARK_MASTER', 'local[*]') }}"
        spark.sql.session.timeZone: UTC
        spark.sql.execution.arrow.maxRecordsPerBatch: "100000"
