version: 2

models:
  - name: micro_own_children
    description: >
      Children under 15, and linked children of every age, by category, cluster, link rule, own age
      and mother's age. A linked child is in its mother's category, and any other in its own.

  - name: micro_single_age_parity
    description: >
      Women aged 15-49 with a plausible parity and their children ever born, by category, cluster
      and single age.

  - name: int_roster_categories
    description: >
      For each category, the inputs that give its population and its links, whether it holds whole
      households, and what its roster lacks.
    config: {meta: {grain: [dataset_id, dimension, category]}}

  - name: int_own_children
    description: >
      Children by category, cluster, own age and mother's age, from one input of each dataset: its
      `own_children` table, else its persons.

  - name: own_children
    description: >
      Children by their own and their mother's age. Those of 15 and over are here only if linked.
      A dimension that differs within households is the mother's, and has no unmatched rows.
    config: {meta: {grain: [dataset_id, dimension, category, mother_age, child_age]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: mother_age, description: Her age now in completed years; NULL for unmatched children.}
      - {name: child_age, description: Completed years.}
      - {name: children, description: Weighted children.}
      - {name: sample_size, description: Children in the file; a given table counts as unweighted.}
      - {name: input, description: "What was counted: `own_children` or `persons`."}

  - name: mother_links
    description: >
      Children under 15 by the rule that linked them to a mother or left them unmatched, for the
      total and for dimensions that hold whole households.
    config: {meta: {grain: [dataset_id, dimension, category, rule]}}
    columns:
      - {name: dataset_id, description: "{{ doc('dataset_id') }}"}
      - {name: population, description: "{{ doc('population') }}"}
      - {name: dimension, description: "{{ doc('dimension') }}"}
      - {name: category, description: "{{ doc('category') }}"}
      - {name: rule, description: The name of the rule.}
      - name: outcome
        description: "`linked`, `unmatched`, or `broken`: unmatched although a mother's line is given."
      - {name: children, description: Weighted children.}
      - {name: share, description: Their share of the category's children under 15.}
      - {name: sample_size, description: Children in the file.}
      - {name: meaning, description: The rule in a sentence.}
