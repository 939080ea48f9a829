# From Crespo Marquez, Gupta and Ignizio; the policy empty-buffer is an addition.
horizon_minutes: 40000
arrivals_per_minute: 0.428
failures_per_minute: 0.000145
repair_minutes: 800
pm_minutes: 200
stages:
  - name: TSet1
    stocker: {capacity: 200, initial: 5}
    tools:
      - {process_minutes: 4, initial_age_minutes: 0}
      - {process_minutes: 4, initial_age_minutes: 50}
  - name: TSet2
    stocker: {capacity: 200, initial: 5}
    tools: [{process_minutes: 2, initial_age_minutes: 100}]
policies:
  - {name: age, rule: age, earliest_minutes: 1440}
  - {name: buffer, rule: buffer, earliest_minutes: 1440, latest_minutes: 2880, max_wip: [124, 138]}
  - {name: availability, rule: availability, earliest_minutes: 1440, latest_minutes: 1940}
  - {name: empty-buffer, rule: buffer, earliest_minutes: 1440, latest_minutes: 2880, max_wip: [0, 0]}
