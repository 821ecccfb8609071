version: 2

models:
  - name: micro_births_exposure
    description: Births and woman-years from birth histories, by category, calendar year and age group.

  - name: micro_cluster_cohorts
    description: >
      Women by subgroup, cluster and year of birth, with the part of any calendar year that they
      live before the month of their birthday. The jackknife derives each cluster's exposure from it.

  - name: micro_cluster_births
    description: Births by subgroup, cluster, calendar year and mother's age group, for the jackknife.

  - name: int_trend_microdata
    description: >
      One row for each survey whose trend comes from microdata, with the factor that scales its
      weights to its number of women. A given `births_exposure` table takes precedence.

  - name: births_exposure
    description: >
      Births and woman-years by calendar year and five-year age group: the 15 years before that of a
      survey's first interview, or the years of a given table. Weights are scaled to the survey's
      number of women. One dataset's rows can be given to another study as `births_exposure`.
    config:
      meta:
        grain: [dataset_id, dimension, category, year, age_from]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: year, description: "The calendar year, from January."}
      - {name: age_from, description: "{{ doc('age_from') }}"}
      - {name: births, description: "{{ doc('births') }}"}
      - {name: woman_years, description: "{{ doc('woman_years') }}"}
      - {name: unweighted_births, description: "{{ doc('unweighted_births') }}"}
      - {name: unweighted_woman_years, description: "{{ doc('unweighted_woman_years') }}"}

unit_tests:
  - name: calendar_years_start_in_january_and_stop_before_the_survey
    description: >
      Born in April 1993 and interviewed in June 2010, she turns 15 with nine months of 2008 left.
      She gives birth in December 2008, January 2009 and January 2010. Her weight is 2.
    model: micro_births_exposure
    given:
      - input: source('microdata', 'fieldwork')
        rows: [{dataset_id: a, has_births: true, is_mothers_only: false, first_interview_cmc: 1326}]
      - input: source('microdata', 'subgroups')
        rows: [{dataset_id: a, subgroup_id: 1, dimension: total, all_women_factor: 1}]
      - input: ref('stg_women')
        format: csv
        rows: |
          dataset_id,subgroup_id,weight,birth_cmc,interview_cmc,is_usable
          a,1,2,1120,1326,true
      - input: ref('stg_births')
        format: csv
        rows: |
          dataset_id,subgroup_id,weight,birth_cmc,mother_birth_cmc,interview_cmc,is_usable,is_mother_usable
          a,1,2,1308,1120,1326,true,true
          a,1,2,1309,1120,1326,true,true
          a,1,2,1321,1120,1326,true,true
    expect:
      format: csv
      rows: |
        year,age_from,births,woman_years
        2008,15,2,1.5
        2009,15,2,2
