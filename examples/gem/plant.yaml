# The cluster tool of `fabtrack-gem simulate`. A wafer goes through any one of its three chambers.
tools:
  - name: SIM-GEM-001
    tool_set: Simulated GEM
    modules:
      - {name: A, kind: processing}
      - {name: B, kind: processing}
      - {name: C, kind: processing}
    process_sets:
      - {name: Etch, steps: [[A, B, C]]}
