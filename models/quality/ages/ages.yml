version: 2

models:
  - name: int_covered_ages
    description: >
      Persons by category, sex and closed age group, for exactly the ages that the dataset covers.
      Open groups and unknown ages are left out.

  - name: age_indices
    description: >
      Whipple's and Myers's indices of age heaping. Every category has a row for each sex; an index
      that cannot be computed is NULL, and `note` says why.
    config: {meta: {grain: [dataset_id, dimension, category, sex]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: sex, description: "{{ doc('sex') }}"}
      - name: whipple
        description: >
          Preference for 0 and 5 at ages 23-62: 100 is none, 500 is total.
      - name: whipple_grade
        description: >
          The UN's grade: `highly accurate` under 105, `fairly accurate` under 110, `approximate`
          under 125, `rough` under 175, else `very rough`.
      - name: myers
        description: >
          Myers's blended index at ages 10-79: 0 is no preference, 90 is total.
      - name: whipple_23_47
        description: >
          Whipple's index at ages 23-47, which a survey of women covers.
      - name: myers_available_ages
        description: >
          Myers's index over the whole decades of 10-79 that the data give in single ages, if three
          or more.
      - {name: myers_age_from, description: "The first age in `myers_available_ages`."}
      - {name: myers_age_to, description: "The first age beyond it."}
      - name: age_sex_accuracy
        description: >
          The UN's age-sex accuracy index at ages 0-74, in the row for `both`. It is not corrected
          for sample size.
      - name: sample_size
        description: >
          Unweighted persons behind `whipple`, or else behind `whipple_23_47`.
      - {name: note, description: "{{ doc('note') }}"}

  - name: digit_preference
    description: >
      The share of each last digit of age in Myers's blended population.
    config: {meta: {grain: [dataset_id, dimension, category, sex, digit]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: sex, description: "{{ doc('sex') }}"}
      - {name: digit, description: "The last digit of age."}
      - {name: percent, description: "Its percentage of the blended population."}
      - {name: deviation, description: "`percent` less 10: above 0 where the digit is preferred."}
      - {name: blended_persons, description: "Weighted persons times Myers's blending weights."}
      - {name: age_from, description: "The first age used."}
      - {name: age_to, description: "The first age beyond those used."}
      - {name: sample_size, description: "{{ doc('sample_size') }}"}

  - name: age_sex_ratios
    description: >
      Age ratios and sex ratios for each five-year age group that the dataset covers whole.
    config: {meta: {grain: [dataset_id, dimension, category, sex, age_from]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: sex, description: "{{ doc('sex') }}"}
      - {name: age_from, description: "{{ doc('age_from') }}"}
      - {name: age_to, description: "{{ doc('age_to') }}"}
      - {name: persons, description: "Weighted persons."}
      - name: age_ratio
        description: >
          100 times the group over the mean of itself and its two neighbours.
      - name: age_ratio_un
        description: >
          100 times the group over the mean of its two neighbours.
      - name: sex_ratio
        description: >
          Males per 100 females in the age group; the same in the row of each sex.
      - {name: sample_size, description: "{{ doc('sample_size') }}"}
