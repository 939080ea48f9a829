"""Checks that each file includes only what its folder's CMakeLists.txt declares, with no cycle.

Usage: check_includes.py FOLDER_LIST FILE...

CMake writes FOLDER_LIST (see cmake/targets.cmake). Each of its lines has a folder, and then the
folders and libraries that one of the folder's targets declares.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

# For the headers that start so: what a folder must declare to include them.
PROVIDERS = {
    "boost/": "Boost::headers",
    "CLI/": "CLI11::CLI11",
    "Eigen/": "Eigen3::Eigen",
    "expat.h": "PkgConfig::expat",
    "fabtrack/v1/": "proto",
    "google/protobuf/": "proto",
    "grpc/": "gRPC::grpc++",
    "grpcpp/": "gRPC::grpc++",
    "nlopt.h": "PkgConfig::nlopt",
    "openssl/": "OpenSSL::Crypto",
    "prometheus/": "prometheus-cpp::core",
    "pugixml.hpp": "pugixml::pugixml",
    "simdjson.h": "simdjson::simdjson",
    "spdlog/": "spdlog::spdlog",
    "sqlite3.h": "SQLite::SQLite3",
    "systemd/": "PkgConfig::systemd",
    "uchardet.h": "PkgConfig::uchardet",
    "utf8proc.h": "PkgConfig::utf8proc",
    "xlsxwriter.h": "PkgConfig::xlsxwriter",
    "xxhash.h": "PkgConfig::xxhash",
    "yaml-cpp/": "yaml-cpp",
    "zip.h": "PkgConfig::libzip",
}

# What the design keeps out of a folder, whatever the folder declares. The first match counts.
BARRED = {
    "core/": ("grpc", "google/", "sqlite3.h", "spdlog/", "absl/time/clock.h", "filesystem",
              "fstream", "iostream"),
    "proto/": ("grpc", "sqlite3.h"),
    "storage/": ("grpc", "fabtrack/v1/"),
    "import/": ("grpc", "sqlite3.h", "storage/"),
    "server/grpc/": (),
    "server/node/": (),
    "server/daemon.cc": (),
    "server/cluster/etcd_client.cc": (),
    "server/": ("grpc",),
    # --db hosts the services in the command line's own process. All else goes through the API.
    "clients/cli/support/hosted_daemon.cc": ("sqlite3.h", "storage/"),
    # A cluster is formed while no daemon runs.
    "clients/cli/commands/cluster_file.cc": ("sqlite3.h", "storage/"),
    # The gateway's spool is a SQLite file of its own.
    "clients/gem/spool/spool_file.cc": ("storage/", "server/"),
    "clients/": ("sqlite3.h", "storage/", "server/"),
}

# Its own CMakeLists.txt is a user's project, which links the installed libraries.
STAND_INS = {"examples/hosts": "tests/deploy"}


def read_declarations(path: Path) -> dict[str, set[str]]:
    declared: dict[str, set[str]] = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        folder, *uses = line.split()
        declared.setdefault(folder, {folder}).update(uses)
    return declared


def includes_of(path: str) -> Iterator[tuple[int, str]]:
    """Gives the line number and the header of each #include."""
    for number, line in enumerate(Path(path).read_text(encoding="utf-8").splitlines(), 1):
        if include := re.match(r'\s*#\s*include\s*["<](.*?)[">]', line):
            yield number, include[1]


def folder_of(path: str, declared: dict[str, set[str]]) -> str:
    """Gives the folder whose declarations hold for a file. Only tests share their parent's."""
    parents = [str(parent) for parent in PurePosixPath(path).parents]
    if path.startswith("tests/"):
        return next((parent for parent in parents if parent in declared), parents[0])
    return STAND_INS.get(parents[0], parents[0])


def provider_of(header: str, declared: dict[str, set[str]]) -> str | None:
    """Gives what must be declared for a header; None for Abseil's, GoogleTest's or the system's."""
    if header.split("/")[0] in {folder.split("/")[0] for folder in declared}:
        return folder_of(header, declared)
    return next((PROVIDERS[start] for start in PROVIDERS if header.startswith(start)), None)


def undeclared_includes(path: str, declared: dict[str, set[str]]) -> Iterator[str]:
    folder = folder_of(path, declared)
    if folder not in declared:
        yield f"{path}: {folder} is no target; give it a CMakeLists.txt, and list it as a layer"
        return
    barred = next((BARRED[start] for start in BARRED if path.startswith(start)), ())
    for number, header in includes_of(path):
        provider = provider_of(header, declared)
        if provider is None and (Path(path).parent / header).is_file() or "../" in header:
            yield f"{path}:{number}: give the path of {header} from the project's root"
        elif header.startswith(barred):
            yield f"{path}:{number}: the design keeps {header} out of {folder}"
        elif provider is not None and provider not in declared[folder]:
            yield f"{path}:{number}: {folder}/CMakeLists.txt does not declare {provider}"


def header_cycles(paths: list[str]) -> Iterator[str]:
    """Finds headers that include each other. CMake itself refuses folders that would."""
    graph: dict[str, list[str]] = {}
    pending = list(paths)
    while pending:
        if (path := pending.pop()) not in graph:
            graph[path] = [header for _, header in includes_of(path) if Path(header).is_file()]
            pending += graph[path]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "these include each other: " + " -> ".join(reversed(error.args[1]))


def main(folder_list: str, *paths: str) -> str | None:
    declared = read_declarations(Path(folder_list))
    faults = [fault for path in paths for fault in undeclared_includes(path, declared)]
    return "\n".join([*faults, *header_cycles(list(paths))]) or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
