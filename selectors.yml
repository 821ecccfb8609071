selectors:
  - name: warehouse
    description: >
      What `dbt build` runs unless it is given a selection. Unit tests check the SQL against fixed
      rows, whatever the study, and are left to `dbt test`.
    default: "{{ (flags.WHICH == 'build') | as_bool }}"
    definition:
      union:
        - fqn:*
        - exclude: ["resource_type:unit_test"]
