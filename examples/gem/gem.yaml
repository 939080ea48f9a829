# Takes the states of `fabtrack-gem simulate` to a daemon that has plant.yaml.
server: 127.0.0.1:7410
spool: gem-spool
tools:
  - name: SIM-GEM-001
    connect: 127.0.0.1:5000
    clock: 1001
    states:
      - {event: 100, module: A, e116: {state: 10, task_type: 11}}
      - {event: 101, module: B, arams: 13}
      - {event: 102, module: C, variable: 20, values: {1: GEM IDLE, 4: GEM EXECUTING}}
      - {event: 103, module: C, state: SBY}
    cycles:
      - {event: 200, module: A}
      - {event: 201, module: B}
      - {event: 202, module: C}
    readings:
      - {event: 200, module: A, sensors: {pressure: 30}}
      - {event: 201, module: B, sensors: {pressure: 31}}
      - {event: 202, module: C, sensors: {pressure: 32}}
    alarms:
      - {ids: [7, 8], module: A, state: "5000"}
