version: 2

models:
  - name: micro_births_by_year
    description: >
      Births in birth histories by category, calendar year and sex.

  - name: int_age_reporting_indicators
    description: >
      Tests of age heaping, and of unknown age or sex.

  - name: int_age_structure_indicators
    description: >
      Tests for omitted children, and of age and sex ratios.

  - name: int_birth_indicators
    description: >
      Tests of the sex ratio at birth, and for displaced births.

  - name: int_schedule_indicators
    description: >
      Tests of the shape of the latest fertility schedule.

  - name: int_indicators
    description: >
      Each check's clearest test in each category, judged against sampling error and the number of
      tests.

  - name: int_indicator_findings
    description: >
      The indicators that lie outside their usual range.

  - name: indicators
    description: >
      The measure behind each check of ages, sexes, births and fertility schedules, whether or not
      it raised a finding. A check that the data do not allow has no row.
    config: {meta: {grain: [dataset_id, dimension, category, check_name]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: check_name, description: "The check, as in `quality.findings`."}
      - name: detail
        description: >
          What was measured; of several digits or ages, the furthest out.
      - {name: value, description: "The measure: an index, ratio or percentage."}
      - name: std_error
        description: >
          Its approximate sampling error, as the test uses it; NULL for an exact count.
      - {name: usual_from, description: "The lowest usual value; NULL if there is no such limit."}
      - {name: usual_to, description: "The highest usual value; NULL if there is no such limit."}
      - {name: z_score, description: "Standard errors beyond the usual range; negative within it."}
      - name: critical_z
        description: >
          The `z_score` that makes a finding, given the number of tests.
      - {name: severity, description: "That of the finding; NULL where none was raised."}
      - {name: sample_size, description: "{{ doc('sample_size') }}"}
