# The settings of fabtrackd. After a change of `callers` or the certificates, which docs/security.md
# explains, run `systemctl reload fabtrackd`. Any other change takes a restart.
db: /var/lib/fabtrack/fab.db

# Backups belong on another disk, which the unit must be given with ReadWritePaths=.
#backup_dir: /srv/backups/fabtrack
#backup_every: 1d
#backup_keep: 7

# gRPC; and the dashboard, JSON and Prometheus. On loopback, every local user may do anything.
listen: 127.0.0.1:7410
http: 127.0.0.1:7411

# Any other address needs both TLS and callers. The user fabtrack must be able to read the key.
#tls_cert: /etc/fabtrack/daemon.pem
#tls_key: /etc/fabtrack/daemon.key

# `fabtrackd token NAME --roles ROLES --out FILE` prints an entry to put below.
#callers:
