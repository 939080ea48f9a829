# For logbook.csv, a made-up logbook with one date and two clock times. The night shift writes the
# small hours as 25:30, or as 00:45 under the date on which the stop began.
timezone: Asia/Taipei
default_state: UDT
between: PRD
covers: {from: 2025-03-13, to: 2025-03-17}
