version: 2

models:
  - name: micro_parity
    description: >
      Women aged 15 and over by input, category, cluster, five-year age group (65 is open) and
      reported parity (NULL is unknown), with their births in the last year, their surviving
      children and unweighted counts of their inconsistent answers. `never_married_women` are those
      whom the row's women stand for in an ever-married sample; they are childless.

  - name: int_lifetime_fertility
    description: >
      Children ever born and surviving by input, category, cluster and age group, for every input
      with women in it. `women`, `children_ever_born` and `children_surviving` count only women whose
      two answers are known, plausible and consistent, with the childless and the never-married.
      `all_children_born` over `all_women` less `women_parity_unknown` is the mean parity before
      el-Badry's correction; `quality.mean_parity` has it after.
