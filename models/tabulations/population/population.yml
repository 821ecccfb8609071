version: 2

models:
  - name: micro_population
    description: >
      Persons by cluster, and women with birth histories, by input, category, sex and single age.
      An unknown sex or age is NULL.

  - name: int_population
    description: >
      The population by category, cluster, sex and age, from one input of each dataset: its `age_sex`
      table, else its persons, else its women. `both` includes persons of unknown sex.

  - name: population
    description: >
      Persons by sex and age. Ages are single except in open groups and where a table gave groups;
      the row with neither bound holds persons of unknown age.
    config: {meta: {grain: [dataset_id, dimension, category, sex, age_from, age_to]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: sex, description: "`male`, `female` or `both`, which includes other and unknown sex."}
      - {name: age, description: "Single age in completed years, or the first age of the open group; NULL for any other group or an unknown age."}
      - {name: age_from, description: "{{ doc('age_from') }}"}
      - {name: age_to, description: "{{ doc('age_to') }}"}
      - {name: persons, description: Weighted persons.}
      - {name: sample_size, description: Persons in the file; a given table counts as unweighted.}
      - {name: input, description: "What was counted: `age_sex`, `persons` or `women`."}
