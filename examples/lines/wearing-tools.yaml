# Tools that wear, so that PMs prevent failures, and a search for the best policy. All is made up.
horizon_minutes: 40000
arrivals_per_minute: 0.45
weibull: {shape: 3, scale_minutes: 4000}
repair_minutes: {lognormal: {mean: 800, cv: 0.5}}
pm_minutes: {triangular: {min: 150, mode: 180, max: 270}}
stages:
  - name: Etch
    stocker: {capacity: 200}
    tools: {count: 2, process_minutes: {uniform: {min: 3.5, max: 4.5}}}
  - name: Clean
    stocker: {capacity: 200}
    tools: {process_minutes: 2}
policies:
  - {name: daily, rule: age, earliest_minutes: 1440}
  - {name: run-to-failure}
search:
  rule: buffer
  earliest_minutes: [1000, 1500, 2000]
  latest_minutes: [2000, 3000]
  max_wip: [[0, 50], [0, 50]]
