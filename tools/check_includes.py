"""Checks that includes run one way: server -> storage -> core, and clients -> the API."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

PROJECT = ("clients/", "core/", "fabtrack/", "proto/", "server/", "storage/", "tests/")
API = ("fabtrack/", "proto/")
MACROS = "core/base/status_macros.h"
GRPC = ("grpc/", "grpcpp/")

# By the start of a file's path, the project's headers that it may include. The first match counts.
ALLOWED = {
    "core/": ("core/",),
    "storage/": ("storage/", "core/"),
    "server/access/": ("server/access/", "core/", *API),
    "server/": ("server/", "storage/", "core/", *API),
    "proto/": (*API, MACROS),
    # --db hosts the services in the command line's own process.
    "clients/cli/hosted_daemon.cc": ("clients/", *API, MACROS, "server/daemon.h"),
    "clients/": ("clients/", *API, MACROS),
    "examples/": ("clients/cpp/", "core/", *API),
    "tests/": PROJECT,
}

# By folder, the libraries that it must do without.
BARRED = {
    "core": (*GRPC, "google/protobuf/", "sqlite3.h", "spdlog/", "absl/time/clock.h", "filesystem",
             "fstream", "iostream"),
    "storage": (*GRPC, "google/protobuf/"),
    "proto": (*GRPC, "sqlite3.h"),
    "clients": ("sqlite3.h",),
}


def faults(path: str) -> Iterator[str]:
    allowed = next((ALLOWED[start] for start in ALLOWED if path.startswith(start)), ())
    barred = (*BARRED.get(path.split("/")[0], ()), "../")
    for number, line in enumerate(Path(path).read_text(encoding="utf-8").splitlines(), 1):
        if include := re.match(r'\s*#\s*include\s*["<](.*?)[">]', line):
            header = include[1]
            upstream = header.startswith(PROJECT) and not header.startswith(allowed)
            if upstream or header.startswith(barred):
                yield f"{path}:{number}: may not include {header}; see tools/check_includes.py"


if __name__ == "__main__":
    sys.exit("\n".join(fault for path in sys.argv[1:] for fault in faults(path)) or None)
