#!/usr/bin/env bash
# `./dev fuzz [SECONDS] [TARGET...]`: runs the fuzz targets that are named, or else all,
# for some seconds each, and stops at the first finding.
set -euo pipefail

seconds=60
if [[ ${1:-} == [0-9]* ]]; then
  seconds=$1
  shift
fi
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
  echo "fuzz: give the seconds for each target, such as 60" >&2
  exit 2
fi

known=(tests/fuzz/corpus/*)
known=("${known[@]##*/}")
(($# > 0)) || set -- "${known[@]}"
for target; do
  if [[ ! $target =~ ^[a-z]+$ || ! -d tests/fuzz/corpus/$target ]]; then
    echo "fuzz: there is no target \"$target\"; choose from: ${known[*]}" >&2
    exit 2
  fi
done

export UBSAN_OPTIONS=print_stacktrace=1
for target; do
  seeds=tests/fuzz/corpus/$target
  echo "fuzz: $target, for $seconds s"
  # New inputs go to the first folder, so that the next run goes on from them.
  mkdir -p "build-fuzz/corpus/$target"
  build-fuzz/bin/fuzzer --target="$target" -max_total_time="$seconds" -max_len=8192 -timeout=20 \
    -verbosity=0 -print_funcs=0 -print_final_stats=1 -artifact_prefix="build-fuzz/$target-" \
    "build-fuzz/corpus/$target" "$seeds"
done
echo "fuzz: nothing found"
