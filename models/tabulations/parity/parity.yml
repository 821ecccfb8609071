version: 2

models:
  - name: micro_parity
    description: >
      Women aged 15 and over by input, category, jackknife group, five-year age group (65 is open) and
      reported parity (NULL is unknown), with their births in the last year, their surviving
      children and unweighted counts of their inconsistent answers. `never_married_women` are those
      whom the row's women stand for in an ever-married sample; they are childless.

  - name: int_lifetime_fertility
    description: >
      Children ever born and surviving by input, category, cluster and age group, for every input
      with women in it. `women`, `children_ever_born` and `children_surviving` count only women whose
      two answers are known, plausible and consistent, with the childless and the never-married.
      `all_children_born` over `all_women` less `women_parity_unknown` is the mean parity before
      el-Badry's correction; `quality.mean_parity` has it after. In a dataset of over 2,000
      clusters, `cluster_id` stands for a group of them.

  - name: int_parity_inputs
    description: >
      Which input gives each dimension its parities and its births in the last year, so that no
      woman counts twice, and how its blanks are read. One that has both is preferred; then a table,
      a roster and birth histories, in that order.
    config:
      meta:
        grain: [dataset_id, dimension, input]

  - name: int_parity
    description: >
      The cells of the chosen inputs, by jackknife group, with the never-married as childless women.

  - name: parity
    description: >
      Women by age group and reported parity, with their births in the last 12 months. A mother's
      parity is the order of her birth. A dataset has two inputs here only where one gives parities
      and the other births.
    config:
      meta:
        grain: [dataset_id, dimension, category, input, age_from, parity]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - name: input
        description: >
          Where the women come from: `persons`, `women` or a `parity` table.
      - {name: age_from, description: "{{ doc('age_from') }}"}
      - {name: age_to, description: "{{ doc('age_to') }}"}
      - {name: parity, description: "Children ever born, as reported; NULL is unknown."}
      - {name: is_open_parity, description: "Whether the row holds all higher parities too."}
      - name: is_implausible
        description: >
          Whether the parity is too high for the age. Estimates take it as unknown.
      - name: women
        description: >
          Weighted women; in an ever-married sample, parity 0 includes the never-married.
      - name: women_without_answer
        description: >
          Those whose births in the last 12 months are unknown.
      - name: births_last_year
        description: >
          Weighted births to the others; NULL where there are no others.
      - {name: unweighted_women, description: "Women in the sample."}
      - name: unweighted_without_answer
        description: >
          Those whose births in the last 12 months are unknown.
      - {name: unweighted_births, description: "{{ doc('unweighted_births') }}"}

  - name: micro_parity_durations
    description: >
      Women at risk of a next birth and having it, by jackknife group, period, parity and duration.

  - name: parity_durations
    description: >
      Women at risk of their next birth and having it, summed over the five years of each period.
      The weighted counts include stand-ins for women too old to be interviewed.
    config:
      meta:
        grain: [dataset_id, dimension, category, years_before_from, parity, duration]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: years_before_from, description: "{{ doc('years_before_from') }}"}
      - {name: years_before_to, description: "{{ doc('years_before_to') }}"}
      - {name: parity, description: "The parity that they are at; 10 holds all higher ones."}
      - name: duration
        description: >
          Years from the year of the last birth, 0 being that same year; at parity 0, from the year
          of her own.
      - name: at_risk
        description: >
          Weighted women at the parity when a year began, or reaching it in that year.
      - {name: progressing, description: "Those who had their next birth in that year."}
      - name: unweighted_at_risk
        description: >
          Women at risk in the sample, counted once for each year.
      - {name: unweighted_progressing, description: "Their births."}

  - name: micro_birth_intervals
    description: >
      Sums of the first four powers of birth intervals, in months, by jackknife group and parity.
      Kinds: `open_recent`, under 10 years since the last birth; `open_under_45`, since the last
      birth of women under 45; `closed`, between a woman's last two births, at the earlier parity;
      `final`, from the last birth to age 45, for women past it.

unit_tests:
  - name: a_mother_is_at_risk_from_the_year_of_one_birth_to_the_year_of_the_next
    description: >
      Her first birth was 30 months before the interview and her second 3 months before it, so she
      is at parity 1 for durations 0 to 2, and at parity 2 for duration 0. Her weight is 2,
      and the survey's oldest woman is 48.
    model: micro_parity_durations
    given:
      - input: ref('stg_women')
        rows: [{dataset_id: a, cluster_id: 7, birth_cmc: 720, interview_cmc: 1300, is_usable: true}]
      - input: source('microdata', 'subgroups')
        rows: [{dataset_id: a, subgroup_id: 1, dimension: total, all_women_factor: 1}]
      - input: ref('stg_parity_spells')
        format: csv
        rows: |
          dataset_id,subgroup_id,jackknife_group,weight,woman_birth_cmc,interview_cmc,parity,start_cmc,end_cmc
          a,1,7,2,1000,1300,1,1270,1297
          a,1,7,2,1000,1300,2,1297,
    expect:
      format: csv
      rows: |
        years_before_from,parity,duration,at_risk,progressing,unweighted_at_risk
        0,1,0,2,0,1
        0,1,1,2,0,1
        0,1,2,2,2,1
        0,2,0,2,0,1
