# For notifications.csv, made-up notifications of a maintenance system. Dates and times of day have
# columns of their own, and a repair that is not finished ends on 00.00.0000.
timezone: Europe/Berlin
columns:
  start: [Malfunction start, Start time]
  end: [Malfunction end, End time]
  reason: Description
  labels: Notification
default_state: UDT
between: PRD
covers: {from: 2025-03-01, to: 2025-04-01}
