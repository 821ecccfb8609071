version: 2

models:
  - name: stg_persons
    description: One row for each person.
    columns:
      - &exclusion
        name: exclusion
        description: Why the methods leave the record out; NULL if they use it.
      - &is_usable
        name: is_usable
        description: Whether there is no exclusion.
  - name: stg_links_by_line
    description: >
      Where the roster gives the mother's line, one row for each child under 15 and each older person
      with such a line: the outcome (`rule_code`, see macros/link_rules.sql) and the woman found.
  - name: stg_links_by_relationship
    description: >
      The same where it does not, by relationship to the head. Children of one household, kin and
      age share a row, which `records` counts.
  - name: stg_women
    description: One row for each woman with a birth history, childless or not.
    columns:
      - *exclusion
      - *is_usable
  - name: stg_births
    description: One row for each birth, with its mother's weight, cluster and dates.
    columns:
      - *exclusion
      - *is_usable
      - name: is_mother_usable
        description: Whether her age is known. Fertility needs it; child mortality does not.

  - name: stg_parities
    description: >
      One row for each woman aged 15 or over, in a roster or with a birth history: her parity, her
      surviving children and her births in the last 12 months. NULL is unknown. From the date of her
      last birth, `births_last_year` is the chance that it lies inside those months.
  - name: stg_parity_spells
    description: >
      One row for each parity that a woman has been at, from her own birth or her child's to her next
      child's. The month of interview is left out, and so are women whose history has an undated
      birth or fewer births than her children ever born. A twin's spell has no length.
