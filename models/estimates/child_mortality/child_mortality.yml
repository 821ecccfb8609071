version: 2

models:
  - name: int_synthetic_cohort_mortality
    description: >
      The DHS rates for each category and period.

  - name: int_actuarial_mortality
    description: >
      The same rates from the life table of recent births.

  - name: int_preceding_birth_mortality
    description: >
      The share of preceding children dead, with the errors of its differences from the life table
      and from all deliveries.
    config:
      meta:
        grain: [dataset_id, dimension, category, window_years, deliveries]

  - name: int_brass_mortality
    description: >
      Brass's estimates for each family and age group of mothers. Where the parities cannot be used,
      one row without a family says why.

  - name: int_child_mortality_levels
    description: >
      Dated under-five mortality that reverse survival and own children can take when a study gives
      none. `preference` ranks the methods, 1 first. Brass's estimates are those of the study's
      family, or West, without women aged 15-19.
    config:
      meta:
        grain: [dataset_id, dimension, category, method, years_before]

  - name: int_child_mortality_status
    description: >
      Whether each mortality method ran for each category, and what it assumed or lacks.

  - name: int_child_mortality_findings
    description: >
      Doubtful records of survival, and deaths heaped at 12 months.

  - name: child_mortality
    description: >
      Probabilities of dying in childhood by every method. The dimension `child_sex` splits the
      total. Brass's estimates refer to a moment, which differs by `family` and `mother_age_from`.
    config:
      meta:
        grain:
          [dataset_id, dimension, category, method, years_before_from, years_before_to,
           age_from_months, age_to_months, family, mother_age_from]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: method, description: "{{ doc('method') }}"}
      - name: years_before_from
        description: >
          The near end of the period, in years before the dataset's date. For the preceding birth
          technique, the period is the window of last deliveries.
      - name: years_before_to
        description: >
          Its far end; the same as the near end for `brass_trussell`.
      - name: reference_date
        description: >
          The time that the estimate refers to, as a decimal year: the period's mid-point, or for
          the preceding birth technique three quarters of a birth interval before the last
          deliveries.
      - {name: age_from_months, description: "The exact age at which the interval starts."}
      - {name: age_to_months, description: "The exact age at which it ends."}
      - name: measure
        description: >
          The name of the interval: `neonatal`, `post_neonatal`, `infant`, `under_two`, `child`,
          `under_five`, or `under_3` to `under_20` in years.
      - name: probability
        description: >
          Of dying in the interval, for a child alive at its start. Post-neonatal mortality is
          infant less neonatal mortality, as in DHS reports.
      - {name: std_error, description: "{{ doc('std_error') }}"}
      - {name: lower, description: "{{ doc('lower') }}"}
      - {name: upper, description: "{{ doc('upper') }}"}
      - {name: error_method, description: "{{ doc('error_method') }}"}
      - name: sample_size
        description: >
          Unweighted children at risk at the start of the interval.
      - name: fewest_at_risk
        description: >
          The fewest unweighted children at risk in any part of it.
      - name: is_small_sample
        description: >
          Whether it rests on fewer than 250 unweighted children at risk.
      - {name: is_unreliable, description: "True for Brass's estimates from women aged 15-19."}
      - name: source
        description: >
          `birth_history`, `register`, `table`, or for Brass `persons` or `women`.
      - {name: family, description: "For Brass: the Coale-Demeny family assumed."}
      - name: mother_age_from
        description: >
          For Brass: the first age of the mothers' five-year group.
      - {name: multiplier, description: "For Brass: Trussell's k(i)."}
      - name: is_converted
        description: >
          For Brass: true where the age group's own q(x) was carried to age 1 or 5 along the
          family's tables.
      - {name: note, description: "{{ doc('note') }}"}

  - name: actuarial_life_table
    description: >
      The life table of children born in the five years before the interview, in the columns of
      Wakibi's table 3.1.
    config:
      meta:
        grain: [dataset_id, dimension, category, age_from_months]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: age_from_months, description: "The exact age at which the interval starts."}
      - {name: age_to_months, description: "The exact age at which it ends."}
      - {name: entering, description: "Weighted children alive at its start."}
      - {name: alive, description: "Those last seen alive within it."}
      - {name: dead, description: "Those who died within it."}
      - {name: at_risk, description: "`entering` less half of `alive`."}
      - {name: unweighted_at_risk, description: "The same, in the sample."}
      - {name: probability_dying, description: "nqx: `dead` over `at_risk`."}
      - {name: probability_surviving, description: "npx."}
      - {name: survivors, description: "l(x) at the start of the interval, of 1 born."}
      - {name: dead_by_start, description: "1 - l(x), the thesis's last column."}
      - {name: dead_by_end, description: "The probability of dying before the interval ends."}

  - name: preceding_birth_evaluation
    description: >
      The preceding birth technique against the life table's q(2), and assisted against all
      deliveries. Tests are two-sided, at 5% unless named otherwise.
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
      - {name: share_dead, description: "The share of preceding children dead."}
      - {name: sample_size, description: "{{ doc('sample_size') }}"}
      - name: is_small_sample
        description: >
          Whether it rests on fewer than 250 unweighted children at risk.
      - {name: life_table_q2, description: "Under-two mortality by `actuarial`."}
      - {name: percent_difference, description: "100 x (`share_dead` - q(2)) / q(2)."}
      - name: difference_std_error
        description: >
          Error of `share_dead` - q(2): jackknifed where both come from the same clusters, and
          otherwise as if they were independent, which overstates it.
      - {name: z_score, description: "The difference over that error."}
      - name: is_significant
        description: >
          Whether the difference passes 1.96 such errors. Use this test.
      - name: thesis_std_error
        description: >
          Wakibi's error: the standard deviation of q(2) over the dataset's categories and total,
          over the root of their number. It measures inequality between categories, not sampling
          error.
      - name: is_significant_by_thesis
        description: >
          Whether the difference passes 1.96 of Wakibi's errors.
      - {name: is_significant_by_thesis_at_10, description: "Whether it passes 1.64 of them."}
      - name: thesis_chi_square
        description: >
          Wakibi's statistic over all categories of this window and kind of delivery. It is made of
          rates per 1,000, so it has no chi-square distribution.
      - name: percent_difference_from_all
        description: >
          For assisted deliveries: the percentage difference from the share dead for all deliveries.
      - name: z_score_against_all
        description: >
          That difference over its error, allowing for the one being part of the other.
      - {name: is_significant_against_all, description: "Whether it passes 1.96 errors."}
      - {name: note, description: "{{ doc('note') }}"}
