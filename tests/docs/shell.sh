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

# Runs fabtrack-gem in the background, and returns once a line of its log matches the pattern in $1,
# with the match in BASH_REMATCH. It ends with the page's process group.
start_gem() {
  local log line pattern=$1
  shift
  mkfifo gem.log
  "$FABTRACK_BIN_DIR/fabtrack-gem" "$@" 2>gem.log &
  exec {log}<gem.log
  rm gem.log
  while read -r -u "$log" line; do
    echo "$line" >&2
    if [[ $line =~ $pattern ]]; then
      cat <&"$log" >&2 &
      return
    fi
  done
  return 1
}

# Stands for `fabtrack-gem simulate --listen ADDRESS ARGUMENT... &`, and sets TOOL_ADDRESS.
start_tool() {
  start_gem 'listening on ([0-9.:]+)' simulate --listen 127.0.0.1:0 "$@"
  export TOOL_ADDRESS=${BASH_REMATCH[1]}
}

# Stands for `fabtrack-gem --config FILE &`, with the page's daemon and tool in place of the file's.
# It returns once the daemon has a state from the tool.
start_gateway() {
  sed -i -e "s/^server: .*/server: ${GRPC_ADDRESS:?}/" \
    -e "s/connect: .*/connect: ${TOOL_ADDRESS:?}/" "$1"
  start_gem 'the link is up' --config "$1"
  grep -q -E ',(SBY|PRD|UDT),' < <(fabtrack watch --format csv)
}

trap stop_daemon EXIT
trap 'echo "failed: $BASH_COMMAND" >&2' ERR
