name: natalis
version: "0.1.0"
config-version: 2
profile: natalis
require-dbt-version: [">=1.11.0", "<1.12.0"]

model-paths: [models]
macro-paths: [macros]
seed-paths: [seeds]
test-paths: [tests/sql]
clean-targets: [target]

flags:
  send_anonymous_usage_stats: false
  log_level_file: info

query-comment: null

on-run-start:
  - "{{ read_study() }}"

on-run-end:
  - "{{ publish(results) }}"

models:
  natalis:
    +materialized: checked_table
