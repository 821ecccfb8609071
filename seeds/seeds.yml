version: 2

seeds:
  - name: methods
    description: Every method. A build fails unless each has a status for every category.
    # The fast loader would read a [ in the project's path as a pattern.
    config: {fast: false}
    columns:
      - {name: method, description: Its name in `quality.method_status`.}
      - {name: estimates, description: What it estimates.}
      - {name: source, description: Where it is described; docs/methods has the citations.}
