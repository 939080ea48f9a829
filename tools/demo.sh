#!/usr/bin/env bash
# `./dev demo`: the standard's worked example, then a simulated fab, on a scratch daemon.
set -euo pipefail

once=${1:-}
scratch=$(mktemp -d)
daemon=
simulators=() # With the gateway.

clean_up() {
  if ((${#simulators[@]} > 0)); then
    kill "${simulators[@]}" 2>/dev/null || true
    wait "${simulators[@]}" || true
  fi
  if [[ -n $daemon ]]; then
    kill "$daemon" 2>/dev/null || true
    wait "$daemon" || true
  fi
  rm -rf "$scratch"
}
trap clean_up EXIT
trap 'exit 130' INT TERM

# Starts the daemon on the given ports, and sets `address` from its own log. Going by the port alone
# could send the example to somebody's real daemon.
start_daemon() {
  : >"$scratch/log"
  build/bin/fabtrackd --db "$scratch/demo.db" --listen "127.0.0.1:$1" --http "127.0.0.1:$2" \
    --banner "Demo: this fab is simulated, and CT1 is the standard's worked example." \
    2>"$scratch/log" &
  daemon=$!
  while kill -0 "$daemon" 2>/dev/null; do
    address=$(sed -n 's/.*listening on \(127\.0\.0\.1:[0-9]*\).*/\1/p' "$scratch/log")
    [[ -z $address ]] || return 0
    sleep 0.05
  done
  daemon=
  return 1
}

# Prints a command as the user would type it, and runs it.
show() {
  printf '\n$ fabtrack %s\n' "$*"
  build/bin/fabtrack --server "$address" "$@"
}

# Starts simulated tools that speak SECS/GEM, at free ports, and a gateway that is their host. Each
# is a copy of the tool in examples/gem.
start_gem_tools() {
  local count=3 number=0 ports=() port rename
  : >"$scratch/gem-log"
  printf '\n$ fabtrack-gem simulate --tools %d &\n' "$count"
  build/bin/fabtrack-gem simulate --listen 127.0.0.1:0 --tools "$count" 2>"$scratch/gem-log" &
  simulators+=("$!")
  while ((${#ports[@]} < count)); do
    kill -0 "${simulators[-1]}" 2>/dev/null || return 1
    sleep 0.05
    mapfile -t ports < <(sed -n 's/.*listening on 127\.0\.0\.1://p' "$scratch/gem-log")
  done

  echo "tools:" >"$scratch/gem-plant.yaml"
  printf 'server: %s\nspool: %s\ntools:\n' "$address" "$scratch/spool" >"$scratch/gem.yaml"
  for port in "${ports[@]}"; do
    number=$((number + 1))
    rename="1,/^tools:/d; s/SIM-GEM-001/SIM-GEM-00$number/; s/:5000$/:$port/"
    sed "$rename" examples/gem/plant.yaml >>"$scratch/gem-plant.yaml"
    sed "$rename" examples/gem/gem.yaml >>"$scratch/gem.yaml"
  done
  build/bin/fabtrack --server "$address" apply "$scratch/gem-plant.yaml" >/dev/null || return 1
  printf '$ fabtrack-gem --config gem.yaml &\n'
  build/bin/fabtrack-gem --config "$scratch/gem.yaml" 2>>"$scratch/gem-log" &
  simulators+=("$!")
}

# The usual ports only save typing, so a run that takes no commands leaves them free.
if ! { [[ -z $once ]] && start_daemon 7410 7411; } && ! start_daemon 0 0; then
cat "$scratch/log" >&2
  exit 1
fi
echo "fabtrackd is listening on $address, with a scratch database."

period=(--from 2024-03-04T00:00Z --to 2024-03-04T12:00Z)
show apply examples/e10/plant.yaml
show import examples/e10/events.csv
show history CT1 "${period[@]}"
show metrics CT1 CT1/IPS1 CT1/IPS2 "${period[@]}"
show metrics "${period[@]}"
[[ -z $once ]] || exit 0

trap 'exit 0' INT TERM # From here on, Ctrl-C is the normal way out.
printf '\n$ fabtrack demo-fab --live --force &\n'
build/bin/fabtrack --server "$address" demo-fab --live --force 2>>"$scratch/log" &
simulators+=("$!")
start_gem_tools || {
  cat "$scratch/gem-log" >&2
  exit 1
}

fabtrack=$(printf %q "$PWD/build/bin/fabtrack")
cat <<END

The daemon stays up, and now also tracks a simulated fab: the tools named SIM-*.
In another terminal, try:

  alias fabtrack="$fabtrack --server $address"
  fabtrack status
  fabtrack history CT1/A CT1/IPS2 ${period[*]}
  fabtrack metrics CT1/A ${period[*]} --format csv
  fabtrack amend CT1/A --from 2024-03-04T01:00Z --to 2024-03-04T01:10Z --state 5300 --why "a test"
  fabtrack amendments
  fabtrack metrics --tool-set "Simulated ETCH" --last 13w --by week
  fabtrack pareto --tool-set "Simulated ETCH" --last 13w
  fabtrack reliability SIM-ETCH-001 --last 13w --exposure uptime
  fabtrack watch

Its chambers wear out. Within a few seconds the daemon has fitted their model, and advises on PMs:

  fabtrack pm watch
  fabtrack pm list
  fabtrack health show
  fabtrack health show SIM-ETCH-001/A
  fabtrack health backtest --program SIM-ETCH-chambers

The tools SIM-GEM-* speak SECS/GEM, and reach the daemon through fabtrack-gem:

  fabtrack watch SIM-GEM-001/A SIM-GEM-001/B SIM-GEM-001/C

The dashboard shows the simulated fab live: $(sed -n 's/.*dashboard at //p' "$scratch/log")

Ctrl-C stops it and removes the database.
END
wait "$daemon" || {
  cat "$scratch/log" >&2
  exit 1
}
