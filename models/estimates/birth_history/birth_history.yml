version: 2

models:
  - name: int_birth_history_fertility
    description: Rates, TFR, GFR and mean age from birth histories, for four periods before the interview.
  - name: int_birth_history_status
    description: Whether `birth_history` ran for each category, and what it assumed or lacks.
