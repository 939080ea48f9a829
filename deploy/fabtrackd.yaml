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

# One of three daemons that survive the loss of a machine, as docs/cluster.md explains.
#cluster:
#  name: fab1
#  node: a
#  advertise: fab-a.example.com:7410
#  etcd: [fab-a.example.com:2379, fab-b.example.com:2379, fab-c.example.com:2379]
#  peer_ca: /etc/fabtrack/ca.pem
#  etcd_ca: /etc/fabtrack/ca.pem

# `fabtrackd token NAME --roles ROLES --out FILE` prints an entry to put below.
#callers:
