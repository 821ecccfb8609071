version: 2

models:
  - name: method_status
    description: For every dataset, category and method, whether it ran, and what it assumed or lacks.
    config: {meta: {grain: [dataset_id, dimension, category, method]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: method, description: "The method of estimation."}
      - {name: status, description: "`ok`; `flagged`, where estimates exist but have the weakness that the reason names; or `not_run`."}
      - {name: reason, description: "What the method assumed, or what to supply so that it can run."}

  - name: findings
    description: Problems found in the data, and what the readers assumed. A finding never stops a build.
    config: {meta: {grain: [dataset_id, dimension, category, check_name]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: check_name, description: "The check that raised it."}
      - {name: severity, description: "`info`, `warning` or `serious`."}
      - {name: records, description: "Unweighted records affected, where they can be counted."}
      - {name: message, description: "What the problem is, and which estimates it is likely to bias in which direction."}
