# Made-up figures for a large, busy tool set. The formula would split its PMs, but that does not pay.
name: Wet benches
tools: 20
arrivals_per_hour: 50
service_hours: 0.3
service_cv: 0.2
pm_classes:
  - {name: weekly, cycle_hours: 168, work_hours: 7.5, setup_hours: 1, cv: 0.1}
  - {name: monthly, cycle_hours: 720, work_hours: 15, setup_hours: 1.5, cv: 0.1}
  - {name: quarterly, cycle_hours: 2184, work_hours: 30, setup_hours: 3, cv: 0.1}
breakdowns: {cycle_hours: 170, repair_hours: 4}
