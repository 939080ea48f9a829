# For scada_status.csv, a made-up status log of one unit; import it with --entity SCRUB1. Comments
# stand above the header, lengths run past 24 hours, and "-" is a stop that still lasts.
timezone: UTC
columns: {duration: Duration, reason: Message}
states: {Stop: UDT, Service: SDT, Warning: skip}
between: PRD
covers: {from: 2025-03-01, to: 2025-04-01}
