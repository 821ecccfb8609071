version: 2

models:
  - name: int_trend_findings
    description: Surveys whose TFR is significantly, and over 5%, away from the other surveys'.

  - name: survey_departures
    description: >
      Each survey's TFR against that of the other surveys of its population, in each year that they
      share and over all those years. It is measured before any correction.
    config:
      meta:
        grain: [dataset_id, dimension, category, year]
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: year, description: The calendar year; NULL in the row for all shared years.}
      - {name: year_from, description: The first year compared.}
      - {name: year_to, description: The last year compared.}
      - {name: tfr, description: "This survey's TFR; over several years, a mean weighted by precision."}
      - {name: others_tfr, description: "The other surveys' pooled TFR, with the same weights."}
      - {name: ratio, description: "`tfr` over `others_tfr`: 0.85 is 15% below the others."}
      - {name: std_error, description: Standard error of the ratio.}
      - {name: lower, description: "{{ doc('lower') }}"}
      - {name: upper, description: "{{ doc('upper') }}"}
      - {name: z_score, description: "The log ratio, in standard errors."}
      - {name: note, description: "{{ doc('note') }}"}
