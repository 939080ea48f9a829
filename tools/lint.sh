#!/usr/bin/env bash
# `./dev lint`: runs every linter, on the files given or else on all, and fails if any does.
set -euo pipefail

if (($# > 0)); then
  listing=$(realpath -e --relative-to=. -- "$@")
else
  listing=$(git ls-files --cached --others --exclude-standard)
fi

cpp=() protos=() scripts=() python=() typed=() web=() alerts=()
while read -r file; do
  [[ -f $file ]] || continue
  case $file in
    *.cc | *.h) cpp+=("$file") ;;
    *.proto) protos+=("--path=$file") ;;
    tests/*.py) python+=("$file") ;;
    *.py) python+=("$file") typed+=("$file") ;;
    *.sh | dev | .ci/run | deploy/debian/p*) scripts+=("$file") ;;
    clients/web/* | tests/clients/web/* | *.mjs) web+=("$file") ;;
    */alerts*.yaml) alerts+=("$file") ;;
  esac
done <<<"$listing"

failed=()
check() {
  echo "lint: $1"
  "${@:2}" || failed+=("$1")
}

# The Python client imports modules that exist only in its wheel, so their types are generated here.
check_types() {
  local stubs=build/mypy/stubs
  rm -rf "$stubs" && mkdir -p "$stubs" &&
    protoc --proto_path=proto --mypy_out="quiet:$stubs" proto/fabtrack/v1/*.proto &&
    touch "$stubs/fabtrack/v1/__init__.pyi" &&
    MYPYPATH=clients/python/src:$stubs /usr/bin/python3 -m mypy --strict --cache-dir=build/mypy \
      --config-file=clients/python/pyproject.toml --no-warn-unused-configs "$@"
}

# Installing promtool's package would start a Prometheus server, so it is only unpacked.
check_alerts() {
  local promtool=build/prometheus/usr/bin/promtool
  if [[ ! -x $promtool ]]; then
    mkdir -p build/prometheus &&
      (cd build/prometheus && apt-get -qq download prometheus && dpkg-deb -x prometheus_*.deb .)
  fi
  "$promtool" check rules --lint-fatal deploy/prometheus/alerts.yaml &&
    "$promtool" test rules tests/deploy/alerts_test.yaml
}

if ((${#alerts[@]} > 0)); then
  check promtool check_alerts
fi
if ((${#web[@]} > 0)); then
  check "tsc and biome" npm --prefix clients/web run --silent lint
fi
if ((${#scripts[@]} > 0)); then
  check shellcheck shellcheck "${scripts[@]}"
fi
# Debian's own Python, since another on the PATH may lack them.
if ((${#python[@]} > 0)); then
  check flake8 /usr/bin/python3 -m flake8 --max-line-length=100 "${python[@]}"
fi
if ((${#typed[@]} > 0)); then
  check mypy check_types "${typed[@]}"
fi
if ((${#protos[@]} > 0)); then
  if [[ ! tools/node_modules/.package-lock.json -nt tools/package-lock.json ]]; then
    (cd tools && npm ci --ignore-scripts --no-audit --no-fund)
  fi
  check "buf lint" tools/node_modules/.bin/buf lint "${protos[@]}"
  check "buf format" tools/node_modules/.bin/buf format --diff --exit-code "${protos[@]}"
  check "buf breaking" tools/node_modules/.bin/buf breaking proto --against proto/released.binpb
fi
if ((${#cpp[@]} > 0)); then
  check clang-format clang-format-19 --dry-run --Werror "${cpp[@]}"
  check includes python3 tools/check_includes.py build/folders.txt "${cpp[@]}"
  check clang-tidy python3 tools/tidy.py "${cpp[@]}"
fi

if ((${#failed[@]} > 0)); then
  printf 'lint: %s failed\n' "${failed[@]}" >&2
  exit 1
fi
echo "lint: clean"
