# The settings of fabtrack-gem, which docs/gem.md explains. List your tools below, then run
# `systemctl enable --now fabtrack-gem`. Any change takes a restart.
# For a cluster, give the addresses of all nodes, joined by commas.
server: 127.0.0.1:7410

# A daemon on another machine needs TLS, and a token with the role `ingest`. The user fabtrack-gem
# must be able to read these files.
#tls_ca: /etc/fabtrack/ca.pem
#token_file: /etc/fabtrack/gem.token

# What the daemon has not acked is kept here.
spool: /var/lib/fabtrack-gem
#spool_limit_mib: 1024

# Prometheus series, at /metrics. Anyone who reaches this address can read them.
metrics: 127.0.0.1:7412

# `fabtrack-gem discover HOST:PORT` lists a tool's IDs. These are those of `fabtrack-gem simulate`.
#tools:
#  - name: ETCH1
#    connect: 127.0.0.1:5000
#    clock: 1001
#    states:
#      - {event: 100, module: A, e116: {state: 10, task_type: 11}}
#    cycles: [{event: 200, module: A}]
#    alarms: [{ids: [7, 8], module: A, state: "5000"}]
