version: 2

models:
  - name: micro_record_checks
    description: >
      Records and their weights by input and reason for exclusion, with the persons who repeat
      another's household and line. Persons are not split by reason.

  - name: int_record_findings
    description: >
      Women and births left out, and duplicate keys in rosters.

  - name: record_account
    description: >
      What became of the rows of each input. `records` adds up to `records_read`. A method may still
      pass over a used record, as when a woman is too old or her parity unknown.
    config: {meta: {grain: [dataset_id, input, reason]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - name: input
        description: >
          `persons`, `women`, `births`, `deliveries`, or the name of a given table.
      - {name: outcome, description: "`used` or `left_out`."}
      - {name: reason, description: "Why the records were left out; NULL for those used."}
      - {name: records, description: "Unweighted records, or rows of a table."}
      - name: records_read
        description: >
          All the rows of the input; the same in each of its rows here.
