# The settings of fabtrackd. Restart it after a change. docs/security.md explains TLS and callers.
db: /var/lib/fabtrack/fab.db

# gRPC; and the dashboard, JSON and Prometheus. On loopback, every local user may do anything.
listen: 127.0.0.1:7410
http: 127.0.0.1:7411

# Any other address needs both TLS and callers. The user fabtrack must be able to read the key.
#tls_cert: /etc/fabtrack/daemon.pem
#tls_key: /etc/fabtrack/daemon.key

# `fabtrackd token NAME --roles ROLES --out FILE` prints an entry to put below.
#callers:
