natalis:
  target: warehouse
  outputs:
    warehouse:
      type: duckdb
      path: "{{ env_var('NATALIS_OUT', 'warehouse') }}/work.duckdb"
      # Most of them only wait, for a tabulation's turn or for an estimator.
      threads: 8
      module_paths: [python_udfs]
      plugins:
        - module: natalis.plugin
