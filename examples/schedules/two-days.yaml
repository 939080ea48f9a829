# A made-up problem: two days of PMs for two cluster etchers and two wet benches, by the hour.
slots: 48
overdue_cost: 100
crews:
  # Three technicians by day and one by night. A list repeats until the last slot.
  - name: etch
    technicians: [3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
tool_sets:
  - name: Etch
    weight: 2
    max_tools_in_pm: 1
    demand: [1.6]
    tools:
      - &etcher
        name: ETCH1
        modules: [{name: Handler, kind: support}, {name: A}, {name: B}]
        key_group: [Handler]
        process_sets: [{name: Oxide, steps: [[A, B]]}]
      - {<<: *etcher, name: ETCH2}
  - name: Wet
    demand: [1.8, 1.8, 1.8, 1.8, 1.8, 1.8, 1.8, 1.8, 0.9, 0.9, 0.9, 0.9]
    tools: [{name: WET1}, {name: WET2}]
tasks:
  - {name: ETCH1 handler, entity: ETCH1/Handler, duration: 4, crew: etch, technicians: 2,
     earliest: 0, due: 6, latest: 30, early_cost: 0.02, late_cost: 0.05}
  - {name: ETCH1 A clean, entity: ETCH1/A, duration: 4, crew: etch,
     earliest: 0, due: 18, latest: 36, early_cost: 0.02, late_cost: 0.05}
  - {name: ETCH2 A clean, entity: ETCH2/A, duration: 5, crew: etch,
     earliest: 12, due: 26, latest: 40, early_cost: 0.03, late_cost: 0.05}
  - {name: ETCH2 B clean, entity: ETCH2/B, duration: 5, crew: etch,
     earliest: 12, due: 26, latest: 40, early_cost: 0.02, late_cost: 0.05}
  - {name: WET1 bath, entity: WET1, duration: 4, crew: etch, technicians: 2,
     earliest: 12, due: 18, latest: 36, early_cost: 0.02, late_cost: 0.05}
  - {name: WET2 filter, entity: WET2, duration: 3, crew: etch,
     earliest: 24, due: 40, latest: 45, early_cost: 0.02, late_cost: 0.05}
