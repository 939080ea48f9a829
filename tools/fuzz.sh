#!/usr/bin/env bash
# `./dev fuzz`: runs each fuzz target for some seconds, and stops at the first finding.
set -euo pipefail

seconds=${1:-60}
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
  echo "fuzz: give the seconds for each target, such as 60" >&2
  exit 2
fi

export UBSAN_OPTIONS=print_stacktrace=1
for seeds in tests/fuzz/corpus/*; do
  target=${seeds##*/}
  echo "fuzz: $target, for $seconds s"
  # New inputs go to the first folder, so that the next run goes on from them.
  mkdir -p "build-fuzz/corpus/$target"
  build-fuzz/bin/fuzzer --target="$target" -max_total_time="$seconds" -max_len=8192 -timeout=20 \
    -verbosity=0 -print_funcs=0 -print_final_stats=1 -artifact_prefix="build-fuzz/$target-" \
    "build-fuzz/corpus/$target" "$seeds"
done
echo "fuzz: nothing found"
