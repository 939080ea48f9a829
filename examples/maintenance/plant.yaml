# Two etchers whose chambers take turns at PM. The intervals, costs and limits are made up.
tools:
  - &etcher
    name: ETCH-01
    tool_set: Etch
    modules: [{name: Handler, kind: support}, {name: A}, {name: B}]
    key_group: Handler
    process_sets: {name: Oxide, steps: [[A, B]]}
  - {<<: *etcher, name: ETCH-02}

pm_programs:
  - name: etch-chambers
    tool_set: Etch
    modules: [A, B]
    release: availability
    pm_classes:
      - {name: wet-clean, productive_time: 400h, cycles: 9000, renews: true}
    health:
      pm_cost: 1
      breakdown_cost: 10
      limits:
        - {sensor: pressure_mtorr, target: 40, half_width: 2}

  - name: etch-tools
    tool_set: Etch
    release: buffer
    max_wip: 50
    pm_classes:
      - {name: annual, calendar_time: 52w, grace: 2w}
