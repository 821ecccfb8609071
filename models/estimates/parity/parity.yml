version: 2

models:
  - name: int_parity_estimates
    description: >
      Every measure of each category's parity table, a row each, with el-Badry's verdict.
    config:
      meta:
        grain: [dataset_id, dimension, category, input, measure, age_from, parity]

  - name: int_births_last_year_fertility
    description: >
      Fertility from births in the last 12 months, shaped for `int_fertility`.

  - name: order_fertility_rates
    description: >
      Age-order-specific rates from births in the last 12 months, and each order's total over all
      ages.
    config:
      meta:
        grain: [dataset_id, dimension, category, age_from, birth_order]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: years_before_from, description: "{{ doc('years_before_from') }}"}
      - {name: years_before_to, description: "{{ doc('years_before_to') }}"}
      - {name: reference_date, description: "{{ doc('reference_date') }}"}
      - {name: age_from, description: "First age of the five-year group, at the census."}
      - {name: birth_order, description: "The mother's parity at the census."}
      - {name: is_open_order, description: "Whether the row holds all higher orders too."}
      - name: rate
        description: >
          Births of this order for each woman of the age group, whatever her parity.
      - {name: std_error, description: "{{ doc('std_error') }}"}
      - {name: lower, description: "{{ doc('lower') }}"}
      - {name: upper, description: "{{ doc('upper') }}"}
      - name: total_order_rate
        description: >
          Five times the sum of the order's seven rates, repeated at each age. Over the orders they
          sum to the TFR.
      - {name: total_std_error, description: "Standard error of the total order rate."}
      - {name: total_lower, description: "Lower end of the 95% interval of the total order rate."}
      - {name: total_upper, description: "Upper end of the 95% interval of the total order rate."}
      - {name: error_method, description: "{{ doc('error_method') }}"}
      - {name: births, description: "Weighted births, with their share of those of unknown order."}
      - {name: woman_years, description: "{{ doc('woman_years') }}"}
      - {name: sample_size, description: "Unweighted women whose recent births are known."}
      - name: is_corrected
        description: >
          Whether el-Badry's correction was applied to the parities behind the row.

  - name: parity_progression
    description: >
      Observed parity progression ratios of each age group, and Brass's projection of them to the
      end of childbearing.
    config:
      meta:
        grain: [dataset_id, dimension, category, age_from, parity]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: reference_date, description: "The dataset's date."}
      - {name: age_from, description: "{{ doc('age_from') }}"}
      - {name: age_to, description: "{{ doc('age_to') }}"}
      - {name: parity, description: "The ratio is for the step from this parity to the next."}
      - name: ppr
        description: >
          Of the women who have reached this parity, the share who have reached the next.
      - {name: std_error, description: "{{ doc('std_error') }}"}
      - {name: lower, description: "{{ doc('lower') }}"}
      - {name: upper, description: "{{ doc('upper') }}"}
      - name: cumulated_ppr
        description: >
          The share of all women who have reached the next parity.
      - {name: cumulated_std_error, description: "Standard error of `cumulated_ppr`."}
      - {name: cumulated_lower, description: "Lower end of the 95% interval of `cumulated_ppr`."}
      - {name: cumulated_upper, description: "Upper end of the 95% interval of `cumulated_ppr`."}
      - name: projected_ppr
        description: >
          The ratio at the end of childbearing, if current rates hold; from age 45, the observed
          one.
      - {name: projected_std_error, description: "Standard error of `projected_ppr`."}
      - {name: projected_lower, description: "Lower end of the 95% interval of `projected_ppr`."}
      - {name: projected_upper, description: "Upper end of the 95% interval of `projected_ppr`."}
      - name: cumulated_projected_ppr
        description: >
          The share of all women projected to reach the next parity; NULL above 1.
      - name: cumulated_projected_std_error
        description: >
          Standard error of `cumulated_projected_ppr`.
      - name: cumulated_projected_lower
        description: >
          Lower end of the 95% interval of `cumulated_projected_ppr`.
      - name: cumulated_projected_upper
        description: >
          Upper end of the 95% interval of `cumulated_projected_ppr`.
      - name: is_speculative
        description: >
          Whether under half of the fertility concerned comes by this age; NULL without a
          projection.
      - {name: is_complete, description: "Whether the women are 45 or over."}
      - name: is_corrected
        description: >
          Whether el-Badry's correction was applied to the parities behind the row.
      - {name: error_method, description: "{{ doc('error_method') }}"}
      - name: projected_error_method
        description: >
          `jackknife` over clusters, or `delta` from unweighted counts.
      - {name: sample_size, description: "Unweighted women who have reached this parity."}
      - name: input
        description: >
          Where the women come from: `persons`, `women` or a `parity` table.
      - {name: note, description: "Why there is no projected ratio."}

  - name: completed_family_size
    description: >
      The children that each cohort has had, or is projected to have, by the end of childbearing.
    config:
      meta:
        grain: [dataset_id, dimension, category, age_from]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: age_from, description: "{{ doc('age_from') }}"}
      - {name: age_to, description: "{{ doc('age_to') }}"}
      - name: cohort_birth_date
        description: >
          When the middle of the cohort was born, as a decimal year.
      - {name: mean_parity, description: "Children for each woman so far, after any correction."}
      - name: completed_family_size
        description: >
          Mean parity plus the births of all orders still to come at current rates.
      - {name: std_error, description: "{{ doc('std_error') }}"}
      - {name: lower, description: "{{ doc('lower') }}"}
      - {name: upper, description: "{{ doc('upper') }}"}
      - name: sum_of_cumulated_ratios
        description: >
          The sum of the cumulated projected ratios, as in Muthui's table 4.8. It leaves out the
          orders that are not projected.
      - {name: highest_order_summed, description: "The last order in that sum."}
      - {name: is_complete, description: "Whether the women are 45 or over."}
      - name: is_speculative
        description: >
          Whether under half of the fertility concerned comes by this age; NULL without a
          projection.
      - name: is_corrected
        description: >
          Whether el-Badry's correction was applied to the parities behind the row.
      - name: error_method
        description: >
          `jackknife` over clusters, or `delta` from unweighted counts.
      - {name: sample_size, description: "Unweighted women of known parity."}
      - {name: note, description: "{{ doc('note') }}"}

  - name: cohort_comparison
    description: >
      Each cohort's projected ratios beside those that a later dataset of its population observed
      for it.
    config:
      meta:
        grain: [dataset_id, dimension, category, later_dataset_id, age_from, parity]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: later_dataset_id, description: "The dataset that observed the cohort again."}
      - {name: years_between, description: "From the first date to the second."}
      - {name: age_from, description: "First age of the five-year cohort in the earlier dataset."}
      - {name: later_age_from, description: "That age at the later date."}
      - {name: parity, description: "The ratio is for the step from this parity to the next."}
      - {name: projected_ppr, description: "The projection from the earlier dataset."}
      - {name: observed_ppr, description: "The ratio observed in the later one."}
      - {name: difference, description: "Projected less observed."}
      - {name: std_error, description: "Standard error of the difference."}
      - {name: lower, description: "Lower end of the 95% interval of the difference."}
      - {name: upper, description: "Upper end of the 95% interval of the difference."}
      - name: is_speculative
        description: >
          Whether under half of the fertility concerned comes by this age; NULL without a
          projection.
      - name: is_complete
        description: >
          Whether the cohort was 45 or over at the later date. If not, its observed ratios will
          still rise.
      - name: is_interpolated
        description: >
          Whether the cohort lay across two age groups at the later date.
      - name: sample_size
        description: >
          Unweighted women who had reached the parity in the earlier dataset.
      - name: later_sample_size
        description: >
          The same in the later one, over the age groups used.

  - name: int_usable_histories
    description: >
      The categories in which at least nine mothers in ten have a whole, dated birth history, in
      surveys that reach the end of childbearing.

  - name: period_parity_progression
    description: >
      Feeney and Yu's period parity progression ratios, with the TFR that they imply.
    config:
      meta:
        grain: [dataset_id, dimension, category, years_before_from, parity]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: years_before_from, description: "{{ doc('years_before_from') }}"}
      - {name: years_before_to, description: "{{ doc('years_before_to') }}"}
      - {name: reference_date, description: "{{ doc('reference_date') }}"}
      - {name: parity, description: "The ratio is for the step from this parity to the next."}
      - {name: is_open_parity, description: "Whether the ratio pools this parity and all above it."}
      - name: ppr
        description: >
          The share who would go on, at the period's chances for each duration.
      - {name: std_error, description: "{{ doc('std_error') }}"}
      - {name: lower, description: "{{ doc('lower') }}"}
      - {name: upper, description: "{{ doc('upper') }}"}
      - name: tfr
        description: >
          The children that the period's ratios imply, repeated at each parity.
      - {name: tfr_std_error, description: "Standard error of the TFR."}
      - {name: tfr_lower, description: "Lower end of the 95% interval of the TFR."}
      - {name: tfr_upper, description: "Upper end of the 95% interval of the TFR."}
      - {name: error_method, description: "{{ doc('error_method') }}"}
      - {name: sample_size, description: "Unweighted women at risk, counted once for each year."}
      - {name: note, description: "{{ doc('note') }}"}

  - name: interval_parity_progression
    description: >
      Parity progression ratios from the mean lengths of open and closed birth intervals.
    config:
      meta:
        grain: [dataset_id, dimension, category, method, parity]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: method, description: "`srinivasan` or `yadava_bhattacharya`."}
      - {name: parity, description: "The ratio is for the step from this parity to the next."}
      - {name: ppr, description: "Of the women who reach this parity, the share who go on."}
      - {name: std_error, description: "{{ doc('std_error') }}"}
      - {name: lower, description: "{{ doc('lower') }}"}
      - {name: upper, description: "{{ doc('upper') }}"}
      - name: instantaneous_ppr
        description: >
          Srinivasan's own measure: of the women now at this parity, the share who will go on.
      - {name: mean_open_months, description: "Mean time since the last birth."}
      - name: mean_closed_months
        description: >
          Mean last closed interval of women at the next parity.
      - name: mean_final_months
        description: >
          Mean time from the last birth to age 45, for women past it.
      - name: error_method
        description: >
          `jackknife` over clusters, or `delta` from unweighted counts.
      - {name: sample_size, description: "Unweighted open intervals."}
      - {name: note, description: "{{ doc('note') }}"}

  - name: int_parity_status
    description: >
      The status of `births_last_year` and of observed and projected parity progression.

  - name: int_parity_history_status
    description: >
      The status of the parity methods that need birth histories.
