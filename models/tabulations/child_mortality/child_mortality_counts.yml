version: 2

models:
  - name: micro_child_deaths
    description: >
      Deaths and children at risk by category, cluster and five-year period, with a column for each
      age segment of the DHS method. The total is also split by the dimension `child_sex`.

  - name: micro_child_survival
    description: >
      Children born under 60 months before the interview, by category, cluster and the age interval
      in which they died or were last seen alive.

  - name: micro_preceding_births
    description: >
      Children of the delivery before the last, and those of them dead by the last, by input,
      category, cluster, window and kind of delivery. The median interval is the category's.

  - name: micro_child_record_checks
    description: >
      Unweighted children and deliveries by input, category, problem and survival, and by age at
      death where that is 10 to 14 months.

  - name: int_child_survival
    description: >
      The life table's counts: the given table for its dimensions, and otherwise birth histories.

  - name: int_preceding_births
    description: >
      Preceding births from one source for each dimension.

  - name: int_children_surviving
    description: >
      The counts for Brass's method by category, cluster and age group, from one source for each
      dimension: a given table, else `persons`, else `women`.

  - name: child_deaths
    description: >
      Deaths and children at risk behind `synthetic_cohort`, by period and age segment. A child only
      partly in the period counts half.
    config:
      meta:
        grain: [dataset_id, dimension, category, years_before_from, age_from_months]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: years_before_from, description: "{{ doc('years_before_from') }}"}
      - {name: years_before_to, description: "{{ doc('years_before_to') }}"}
      - {name: age_from_months, description: "The exact age at which the interval starts."}
      - {name: age_to_months, description: "The exact age at which it ends."}
      - {name: deaths, description: "Weighted deaths."}
      - {name: at_risk, description: "Weighted children who reached the segment alive."}
      - {name: unweighted_at_risk, description: "Those in the sample."}

  - name: preceding_births
    description: >
      The counts behind the preceding birth technique.
    config:
      meta:
        grain: [dataset_id, dimension, category, window_years, deliveries]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - name: window_years
        description: >
          Last deliveries within this many years before the interview count.
      - {name: deliveries, description: "`all`, or those `assisted` by a doctor, nurse or midwife."}
      - {name: source, description: "`birth_history`, `register` or `table`."}
      - {name: preceding_births, description: "Weighted children of the delivery before the last."}
      - {name: preceding_deaths, description: "Those dead by the last delivery."}
      - {name: unweighted_births, description: "Preceding births in the sample."}
      - {name: median_interval_months, description: "Median time between the two deliveries."}
      - name: mean_months_since_delivery
        description: >
          Mean time since the last delivery; half the window for a table.

  - name: children_surviving
    description: >
      The counts behind `brass_trussell`, by age group of women.
    config:
      meta:
        grain: [dataset_id, dimension, category, age_from]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: age_from, description: "{{ doc('age_from') }}"}
      - {name: source, description: "`table`, `persons` or `women`."}
      - name: women
        description: >
          Weighted women of known parity, with the childless and never-married.
      - name: mean_parity
        description: >
          Their mean number of children ever born, as the multipliers use it.
      - {name: is_corrected, description: "Whether el-Badry's correction is in both."}
      - name: children_reported_on
        description: >
          Weighted children of the women who also said how many survive.
      - {name: children_dead, description: "Those of them who have died."}
      - {name: share_dead, description: "`children_dead` over `children_reported_on`."}
      - {name: sample_size, description: "{{ doc('sample_size') }}"}

unit_tests:
  - name: twins_both_count_and_a_death_in_the_month_of_the_next_birth_is_before_it
    description: >
      Woman 1 had twins 30 months before an assisted delivery; one died at 30 months and the other
      at 31. Her first child does not count. Woman 2 had twins 24 months ago, after a child who lives.
    model: micro_preceding_births
    given:
      - input: source('microdata', 'subgroups')
        rows: [{dataset_id: a, input: women, subgroup_id: 1, dimension: total, category: total}]
      - input: ref('stg_deliveries')
        rows: []
      - input: ref('stg_children')
        format: csv
        rows: |
          dataset_id,subgroup_id,woman_id,weight,share,months_since_birth,is_dead,age_at_death_months,assisted_delivery
          a,1,1,2,1,23,false,,true
          a,1,1,2,1,53,true,30,
          a,1,1,2,1,53,true,31,
          a,1,1,2,1,80,true,0,
          a,1,2,1,1,24,false,,false
          a,1,2,1,1,24,false,,false
          a,1,2,1,1,44,false,,true
    expect:
      format: csv
      rows: |
        window_years,deliveries,preceding_births,preceding_deaths,unweighted_births,median_interval_months
        2,all,4,2,2,30
        2,assisted,4,2,2,30
        5,all,5,2,3,30
        5,assisted,4,2,2,30
