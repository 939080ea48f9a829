#!/usr/bin/env bash
# `./dev demo`: the standard's worked example, then a simulated fab, on a scratch daemon.
set -euo pipefail

once=${1:-}
scratch=$(mktemp -d)
daemon=
simulator=

clean_up() {
  [[ -z $simulator ]] || kill "$simulator" 2>/dev/null || true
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
simulator=$!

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

The dashboard shows the simulated fab live: $(sed -n 's/.*dashboard at //p' "$scratch/log")

Ctrl-C stops it and removes the database.
END
wait "$daemon" || {
  cat "$scratch/log" >&2
  exit 1
}
