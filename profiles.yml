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
        memory_limit: "{{ env_var('SELLTHROUGH_MEMORY', '3GB') }}"
