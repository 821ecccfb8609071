version: 2

models:
  - name: stg_children
    description: >
      Dated births with their survival, for datasets that record it. `problem` names a doubtful
      record. A dead child without a usable age at death has a row for each age at which it may have
      died, with `share` summing to 1 and `weight` multiplied by it; any other child has one row.
      `is_dead` is NULL where survival is unknown.

  - name: stg_deliveries
    description: >
      A register's deliveries that follow an earlier birth, in months before the dataset's date, or
      without one, before the last delivery. An undated delivery is placed at that date.

unit_tests:
  - name: a_death_without_a_usable_age_is_spread_over_the_ages_the_child_could_have_reached
    description: >
      Undated children died at 0, 0, 0, 4 and 30 months. Child 1 was born 10 months ago and its age
      at death is blank; child 2 was born 2 months ago and is said to have died at 12 months.
    model: stg_children
    given:
      - input: ref('stg_births')
        format: csv
        rows: |
          dataset_id,woman_id,weight,birth_cmc,interview_cmc,alive,age_at_death_months,is_usable
          a,1,2,1190,1200,false,,true
          a,2,2,1198,1200,false,12,true
          a,3,2,1190,1200,true,0,true
          a,4,2,1190,1200,,,true
          a,5,2,,1200,false,0,false
          a,5,2,,1200,false,0,false
          a,5,2,,1200,false,0,false
          a,5,2,,1200,false,4,false
          a,5,2,,1200,false,30,false
    expect:
      format: csv
      rows: |
        woman_id,is_dead,age_at_death_months,weight,problem
        1,true,0,1.5,age_at_death_unknown
        1,true,4,0.5,age_at_death_unknown
        2,true,0,2,death_after_interview
        3,false,,2,alive_with_age_at_death
        4,,,2,survival_unknown
