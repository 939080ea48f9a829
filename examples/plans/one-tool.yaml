# From Morrison, Kim and Kalir, with the arrival rate that their results need.
tools: 1
arrivals_per_hour: 0.13
arrival_cv: 1
service_hours: 3.75
service_cv: 0.05
pm_classes:
  - {name: PM1, cycle_hours: 240, work_hours: 66, setup_hours: 3, cv: 0.70710678}
  - {name: PM2, cycle_hours: 720, work_hours: 30, setup_hours: 4, cv: 0.70710678}
