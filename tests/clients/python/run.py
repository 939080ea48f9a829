"""Installs the client with pip into a temporary folder, and runs these tests against that copy.

FABTRACK_BIN_DIR names the folder of fabtrackd and fabtrack. Any arguments go to unittest.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parent
ROOT = TESTS.parents[2]


def install(scratch):
    # pip builds in place, so it gets a copy, and the source tree stays clean.
    leftovers = shutil.ignore_patterns("build", "*.egg-info", "__pycache__")
    for folder in ("clients/python", "proto/fabtrack"):
        shutil.copytree(ROOT / folder, scratch / folder, ignore=leftovers)
    target = scratch / "site"
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--quiet", *offline, "--target", target,
         scratch / "clients/python"],
        env={**os.environ, "PIP_ROOT_USER_ACTION": "ignore"},
        check=True,
    )
    return target


def main():
    if "FABTRACK_BIN_DIR" not in os.environ:
        return "set FABTRACK_BIN_DIR to the folder of fabtrackd and fabtrack"
    with tempfile.TemporaryDirectory() as scratch:
        site = install(Path(scratch))
        # gRPC would print the handshakes that tests make fail.
        environment = {"GRPC_VERBOSITY": "NONE", **os.environ, "PYTHONPATH": str(site)}
        command = [sys.executable, "-B", "-m", "unittest", "discover", "-s", TESTS, *sys.argv[1:]]
        return subprocess.run(command, env=environment).returncode


if __name__ == "__main__":
    sys.exit(main())
