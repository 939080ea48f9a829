#!/usr/bin/env bash
# `./dev demo --cluster`: three "machines" on loopback, each with a member of etcd and a daemon, and
# a simulated fab. With --once it kills the leader's machine, shows that all goes on, and ends.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/.."
once=${1:-}
bin=${FABTRACK_BIN_DIR:-$PWD/build/bin}
scratch=$(mktemp -d)
nodes=(a b c)
repair_seconds=20
declare -A port # By names such as a.grpc.
declare -A pid  # By names such as a.etcd.

clean_up() {
  if ((${#pid[@]} > 0)); then
    # The data is scratch, and the last member of etcd would take long to stop with no quorum.
    kill -9 "${pid[@]}" 2>/dev/null || true
    wait "${pid[@]}" 2>/dev/null || true
  fi
  rm -rf "$scratch"
}
pid=()
trap clean_up EXIT
trap 'exit 130' INT TERM

# Members must know each other's ports before they start, and keep them over a restart. These are
# below the range from which the kernel hands out ports, and no socket has them now.
choose_ports() {
  local node use next=$((20000 + RANDOM % 10000))
  for node in "${nodes[@]}"; do
    for use in etcd peer grpc http; do
      while grep -qs ":$(printf %04X "$next") " /proc/net/tcp /proc/net/tcp6; do
        next=$((next + 1))
      done
      port[$node.$use]=$next
      next=$((next + 1))
    done
  done
}

# Prints the addresses of one use on all machines, joined by commas.
addresses() {
  echo "127.0.0.1:${port[a.$1]},127.0.0.1:${port[b.$1]},127.0.0.1:${port[c.$1]}"
}

# Runs a command in the background as the process named $1, and notes its id for the user.
launch() {
  local name=$1
  shift
  "$@" >"$scratch/$name.log" 2>&1 &
  pid[$name]=$!
  echo "$!" >"$scratch/$name.pid"
}

# Waits until the log of the process named $1 has the text $2. Going by a port alone could send the
# demo to somebody's real server.
await_log() {
  until grep -qs "$2" "$scratch/$1.log"; do
    if ! kill -0 "${pid[$1]}" 2>/dev/null; then
      cat "$scratch/$1.log" >&2
      exit 1
    fi
    sleep 0.05
  done
}

start_etcd() {
  local node members=
  local client=http://127.0.0.1:${port[$1.etcd]} peer=http://127.0.0.1:${port[$1.peer]}
  for node in "${nodes[@]}"; do members+=,$node=http://127.0.0.1:${port[$node.peer]}; done
  launch "$1.etcd" etcd --name "$1" --data-dir "$scratch/$1.etcd" \
    --listen-client-urls "$client" --advertise-client-urls "$client" \
    --listen-peer-urls "$peer" --initial-advertise-peer-urls "$peer" \
    --initial-cluster "${members#,}" --initial-cluster-token "${scratch##*/}" \
    --pre-vote --snapshot-count 1000
}

start_daemon() {
  cat >"$scratch/$1.yaml" <<END
db: $scratch/$1.db
listen: 127.0.0.1:${port[$1.grpc]}
http: 127.0.0.1:${port[$1.http]}
banner: "Demo: this fab is simulated, and this is node $1 of a cluster."
cluster:
  name: demo
  node: $1
  etcd: [$(addresses etcd | sed 's/,/, /g')]
END
  launch "$1.daemon" "$bin/fabtrackd" --config "$scratch/$1.yaml"
}

fabtrack() { "$bin/fabtrack" --server "$(addresses grpc)" "$@"; }

# Prints a command as the user would type it, and runs it.
show() {
  printf '\n$ fabtrack %s\n' "$*"
  fabtrack "$@"
}

# Prints the names of the nodes that have the role $1.
nodes_with_role() {
  { fabtrack cluster status --format csv 2>/dev/null || true; } | sed -n "s/,[^,]*,$1,.*//p"
}

# Starts again whatever has been dead for a while, as if its machine were repaired.
repair_for_ever() {
  local name
  local -A died=()
  while sleep 1; do
    for name in {a,b,c}.{etcd,daemon}; do
      if kill -0 "${pid[$name]:-}" 2>/dev/null; then continue; fi
      unset "pid[$name]"
      died[$name]=${died[$name]:-$SECONDS}
      ((SECONDS - ${died[$name]} >= repair_seconds)) || continue
      unset "died[$name]"
      echo "Starting the ${name#*.} of machine ${name%.*} again."
      "start_${name#*.}" "${name%.*}"
    done
  done
}

choose_ports
for node in "${nodes[@]}"; do start_etcd "$node"; done
for node in "${nodes[@]}"; do await_log "$node.etcd" "ready to serve client requests"; done
for node in "${nodes[@]}"; do start_daemon "$node"; done
for node in "${nodes[@]}"; do await_log "$node.daemon" "listening on"; done
until leader=$(nodes_with_role leader) && [[ -n $leader ]]; do
  if ((SECONDS > 60)); then
    echo "No node has become the leader. The logs end with:" >&2
    tail "$scratch"/*.log >&2
    exit 1
  fi
  sleep 0.1
done
echo "Three daemons and three members of etcd run on this machine, with scratch databases."

show apply examples/e10/plant.yaml
show cluster status

if [[ -n $once ]]; then
  printf '\nKilling machine %s, which has the leader.\n' "$leader"
  kill -9 "${pid[$leader.etcd]}" "${pid[$leader.daemon]}"
  wait "${pid[$leader.etcd]}" "${pid[$leader.daemon]}" 2>/dev/null || true
  unset "pid[$leader.etcd]" "pid[$leader.daemon]"
  show import examples/e10/events.csv
  show metrics CT1 --from 2024-03-04T00:00Z --to 2024-03-04T12:00Z
  show cluster status
  exit 0
fi

show import examples/e10/events.csv
trap 'exit 0' INT TERM # From here on, Ctrl-C is the normal way out.
printf '\n$ fabtrack demo-fab --live --force &\n'
launch fab "$bin/fabtrack" --server "$(addresses grpc)" demo-fab --live --force

survivor=$([[ $leader == a ]] && echo b || echo a)
cat <<END

The cluster now tracks a simulated fab. Open the dashboard of node $survivor:

  http://127.0.0.1:${port[$survivor.http]}

In another terminal, kill machine $leader, which has the leader:

  alias fabtrack="$(printf %q "$bin/fabtrack") --server $(addresses grpc)"
  kill -9 \$(cat $(printf %q "$scratch")/$leader.*.pid)
  fabtrack cluster status

The dashboard goes on after a pause, and its page Cluster shows the new leader. After
$repair_seconds seconds the machine starts again and catches up. Kill two at once, and the third refuses
writes and says why. The dashboards of a, b and c are at $(addresses http | sed 's/,/, /g').

Ctrl-C stops it all and removes the databases.
END
repair_for_ever
