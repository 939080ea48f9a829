# shellcheck shell=bash
# Starts the shell in which test_commands.py runs the commands of one page.
# The folder build/bin of the page has the shims, and FABTRACK_BIN_DIR the real programs.
set -e -o pipefail
shopt -s expand_aliases inherit_errexit
export PATH=$PWD/build/bin:$PATH
daemon=

stop_daemon() {
  local stopping=$daemon
  daemon=
  if [[ $stopping ]]; then
    kill "$stopping"
    wait "$stopping"
  fi
}

# Stands for `fabtrackd ARGUMENT... &`. It replaces the page's daemon, and returns once the new one
# is ready, with its addresses in GRPC_ADDRESS and HTTP_ADDRESS.
start_daemon() {
  local log line
  stop_daemon
  mkfifo daemon.log
  "$FABTRACK_BIN_DIR/fabtrackd" "$@" --listen 127.0.0.1:0 --http 127.0.0.1:0 2>daemon.log &
  daemon=$!
  exec {log}<daemon.log
  rm daemon.log
  while read -r -u "$log" line; do
    echo "$line" >&2
    if [[ $line =~ dashboard\ at\ https?://([0-9.:]+) ]]; then
      export HTTP_ADDRESS=${BASH_REMATCH[1]}
    elif [[ $line =~ listening\ on\ ([0-9.:]+) ]]; then
      export GRPC_ADDRESS=${BASH_REMATCH[1]}
      cat <&"$log" >&2 &
      return
    fi
  done
  daemon=
  return 1
}

trap stop_daemon EXIT
trap 'echo "failed: $BASH_COMMAND" >&2' ERR
