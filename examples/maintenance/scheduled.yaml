# Has the daemon plan the PMs of plant.yaml's etchers. Apply it after that file.
# All figures are made up.
shifts:
  - {name: Day, start: "07:00"}
  - {name: Night, start: "19:00"}

crews:
  - name: etch
    shifts: {Day: 2, Night: 1}
    exceptions:
      - {from: 2030-12-25T00:00:00Z, to: 2030-12-26T00:00:00Z, technicians: 0}

pm_programs:
  - name: etch-tools
    tool_set: Etch
    release: scheduled
    max_tools_in_pm: 1
    pm_classes:
      - {name: weekly, calendar_time: 7d, early: 1d, grace: 2d, duration: 2h, crew: etch}
      - name: quarterly
        calendar_time: 3mo
        early: 1w
        grace: 1w
        duration: 8h
        crew: etch
        technicians: 2
        shifts: Day
        covers: weekly
