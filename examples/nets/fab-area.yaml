# The fab area of Zimmermann, Westphal and Gramlich: five stockers on a one-way monorail loop.
# The paper gives no times or machine counts, so all are assumed: this shows the method, and is no
# reproduction of its figures. Times are in minutes, and a token is a lot of 25 wafers.
time_unit: 1m
parameters: {vehicles: 3, capacity: 30, segment: 15, handling: 4}

templates:
  # A vehicle runs to the next stocker.
  - name: segment
    ports: [from, to]
    transitions:
      - {name: run, delay: segment, servers: infinite, takes: {from: 1}, gives: {to: 1}}

  # A stocker takes a lot from the vehicle at its door.
  - name: unload
    ports: [door, store, bay]
    transitions:
      - {name: lift, delay: handling, servers: infinite, takes: {door: 1}, gives: {bay: 1, store: 1}}

  # An empty vehicle in its bay takes a finished lot, but only if the next stocker has room.
  - name: load
    ports: [bay, store, track, room, next_room]
    places: {name: crane, carries: true}
    transitions:
      - {name: start, priority: 2, weight: 4, takes: {bay: 1, store: 1, next_room: 1}, gives: {crane: 1, room: 1}}
      - {name: lower, delay: handling, servers: infinite, takes: {crane: 1}, gives: {track: 1}}

places:
  - {name: s103}
  - {name: s98}
  - {name: s92}
  - {name: s91}
  - {name: s102}
  # A lot keeps its room in a stocker from when a vehicle takes it there until the next one takes it away.
  - {name: room103, tokens: capacity}
  - {name: room98, tokens: capacity}
  - {name: room92, tokens: capacity}
  - {name: room91, tokens: capacity}
  - {name: room102, tokens: capacity}
  - {name: door98}
  - {name: door92}
  - {name: door91}
  - {name: door102}
  - {name: bay103}
  - {name: bay98}
  - {name: bay92}
  - {name: bay91}
  - {name: track103}
  - {name: track98}
  - {name: track92}
  - {name: track91}
  - {name: track102}

transitions:
  - {name: enter, weight: 1, takes: {room103: 1}, gives: {s103: 1}}
  - {name: leave, weight: 1, takes: {s102: 1}, gives: {room102: 1}}

  - {name: to98, template: segment, ports: {from: track103, to: door98}}
  - {name: to92, template: segment, ports: {from: track98, to: door92}}
  - {name: to91, template: segment, ports: {from: track92, to: door91}}
  - {name: to102, template: segment, ports: {from: track91, to: door102}}
  - {name: to103, template: segment, ports: {from: track102, to: bay103}}

  - {name: unload98, template: unload, ports: {door: door98, store: s98, bay: bay98}}
  - {name: unload92, template: unload, ports: {door: door92, store: s92, bay: bay92}}
  - {name: unload91, template: unload, ports: {door: door91, store: s91, bay: bay91}}
  - {name: unload102, template: unload, ports: {door: door102, store: s102, bay: track102}}

  - {name: load103, template: load, ports: {bay: bay103, store: s103, track: track103, room: room103, next_room: room98}}
  - {name: load98, template: load, ports: {bay: bay98, store: s98, track: track98, room: room98, next_room: room92}}
  - {name: load92, template: load, ports: {bay: bay92, store: s92, track: track92, room: room92, next_room: room91}}
  - {name: load91, template: load, ports: {bay: bay91, store: s91, track: track91, room: room91, next_room: room102}}

  # An empty vehicle passes each door, and each bay that has no lot for it.
  - {name: pass98, weight: 1, takes: {door98: 1}, gives: {bay98: 1}}
  - {name: pass92, weight: 1, takes: {door92: 1}, gives: {bay92: 1}}
  - {name: pass91, weight: 1, takes: {door91: 1}, gives: {bay91: 1}}
  - {name: pass102, weight: 1, takes: {door102: 1}, gives: {track102: 1}}
  # One in five passes the entry regardless, so that the stockers after it can drain.
  - {name: skip103, priority: 2, weight: 1, takes: {bay103: 1}, gives: {track103: 1}}
  - {name: skip98, weight: 1, takes: {bay98: 1}, gives: {track98: 1}}
  - {name: skip92, weight: 1, takes: {bay92: 1}, gives: {track92: 1}}
  - {name: skip91, weight: 1, takes: {bay91: 1}, gives: {track91: 1}}

  - name: MP
    takes: {s98: 1}
    gives: {s98: 1}
    machines: {count: 3, process: {exponential: 110}, time_to_failure: {exponential: 3000}, repair: {exponential: 240}, aggregate: true}
  - name: POL
    takes: {s92: 1}
    gives: {s92: 1}
    machines: {count: 3, process: {exponential: 140}, time_to_failure: {exponential: 3000}, repair: {exponential: 240}, aggregate: true}
  - name: INS
    takes: {s92: 1}
    gives: {s92: 1}
    machines: {count: 1, process: {uniform: {min: 20, max: 40}}}
  - name: SNK
    takes: {s91: 1}
    gives: {s91: 1}
    machines: {count: 2, process: {exponential: 70}, time_to_failure: {exponential: 5000}, repair: {exponential: 180}, aggregate: true}
  - name: DEF
    takes: {s91: 1}
    gives: {s91: 1}
    machines: {count: 1, process: 25}

work_plans:
  - name: Lots
    steps:
      - {transition: enter, gives: {s103: L.1}}
      - {transition: load103, takes: {s103: L.1, bay103: V.empty}, gives: {track103: V.full}}
      - {transition: to98, takes: {track103: V.full}, gives: {door98: V.full}}
      - {transition: unload98, takes: {door98: V.full}, gives: {s98: L.1, bay98: V.empty}}
      - {transition: MP, takes: {s98: L.1}, gives: {s98: L.m}}
      - {transition: load98, takes: {s98: L.m, bay98: V.empty}, gives: {track98: V.full}}
      - {transition: to92, takes: {track98: V.full}, gives: {door92: V.full}}
      - {transition: unload92, takes: {door92: V.full}, gives: {s92: L.m, bay92: V.empty}}
      - {transition: POL, takes: {s92: L.m}, gives: {s92: L.p}}
      - {transition: INS, takes: {s92: L.p}, gives: {s92: L.i}}
      - {transition: load92, takes: {s92: L.i, bay92: V.empty}, gives: {track92: V.full}}
      - {transition: to91, takes: {track92: V.full}, gives: {door91: V.full}}
      - {transition: unload91, takes: {door91: V.full}, gives: {s91: L.i, bay91: V.empty}}
      - {transition: SNK, takes: {s91: L.i}, gives: {s91: L.s}}
      - {transition: DEF, takes: {s91: L.s}, gives: {s91: L.d}}
      - {transition: load91, takes: {s91: L.d, bay91: V.empty}, gives: {track91: V.full}}
      - {transition: to102, takes: {track91: V.full}, gives: {door102: V.full}}
      - {transition: unload102, takes: {door102: V.full}, gives: {s102: L.d, track102: V.empty}}
      - {transition: leave, takes: {s102: L.d}}
  - name: Empty vehicles
    tokens: {place: track102, token: V.empty, count: vehicles}
    steps:
      - {transition: to103, takes: {track102: V.empty}, gives: {bay103: V.empty}}
      - {transition: skip103, takes: {bay103: V.empty}, gives: {track103: V.empty}}
      - {transition: to98, takes: {track103: V.empty}, gives: {door98: V.empty}}
      - {transition: pass98, takes: {door98: V.empty}, gives: {bay98: V.empty}}
      - {transition: skip98, takes: {bay98: V.empty}, gives: {track98: V.empty}}
      - {transition: to92, takes: {track98: V.empty}, gives: {door92: V.empty}}
      - {transition: pass92, takes: {door92: V.empty}, gives: {bay92: V.empty}}
      - {transition: skip92, takes: {bay92: V.empty}, gives: {track92: V.empty}}
      - {transition: to91, takes: {track92: V.empty}, gives: {door91: V.empty}}
      - {transition: pass91, takes: {door91: V.empty}, gives: {bay91: V.empty}}
      - {transition: skip91, takes: {bay91: V.empty}, gives: {track91: V.empty}}
      - {transition: to102, takes: {track91: V.empty}, gives: {door102: V.empty}}
      - {transition: pass102, takes: {door102: V.empty}, gives: {track102: V.empty}}

measures:
  - {name: wafers_per_week, value: 25 * 10080 * throughput(leave)}
  - {name: lots_in_area, value: 5 * capacity - mean(room103 + room98 + room92 + room91 + room102)}

sweep:
  maximise: wafers_per_week
  axes:
    - {parameter: vehicles, values: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}
    - {parameter: capacity, values: [20, 40, 60, 80, 100]}
