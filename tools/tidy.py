"""Runs clang-tidy on the given files, except those that have passed before exactly as they are.

A pass is remembered under a hash of all that could change it: the linter, its configuration, the
compile command, and the content of the file and of every header that it reaches. The hash leaves
out where the work tree is, so all clones on a machine share their passes.
"""

import functools
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path.cwd()
DATABASE = ROOT / "build/compile_commands.json"
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "fabtrack/clang-tidy"
# The compiler's warnings are the build's business; clang's differ from gcc's.
TIDY = ["clang-tidy-19", "--quiet", "-p", "build", "--extra-arg=-w"]


def output_of(command: list[str]) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


@functools.cache
def real_path(name: str) -> Path:
    return Path(name).resolve()


@functools.cache
def digest_of(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def read_inputs() -> dict[Path, set[Path]]:
    """Gives, for each source file of the build, all the files that compiling it reads."""
    scan = output_of(
        ["clang-scan-deps-19", f"-compilation-database={DATABASE}", "-format=experimental-full"])
    return {
        real_path(command["input-file"]): {real_path(name) for name in command["file-deps"]}
        for unit in json.loads(scan)["translation-units"]
        for command in unit["commands"]
    }


def choose_sources(files: list[Path], inputs: dict[Path, set[Path]]) -> list[Path]:
    """Gives the source files among `files`, and enough others to reach each of the headers."""
    sources = [file for file in files if file in inputs]
    for file in files:
        if not any(file in inputs[source] for source in sources):
            user = min((source for source in inputs if file in inputs[source]), default=None)
            if user is None:
                sys.exit(f"{file}: no target builds or includes this file")
            sources.append(user)
    return sources


def passes(source: Path, record: Path) -> bool:
    run = subprocess.run([*TIDY, source], capture_output=True, text=True, check=False)
    if run.returncode == 0:
        record.touch()
    else:
        print(run.stdout or run.stderr, end="", flush=True)
    return run.returncode == 0


def main(files: list[Path]) -> int:
    inputs = read_inputs()
    units = json.loads(DATABASE.read_text())
    commands = {real_path(unit["file"]): unit["command"] for unit in units}
    linter = [*TIDY, output_of([TIDY[0], "--version"])]

    def record_of(source: Path) -> Path:
        configs = {folder / ".clang-tidy" for folder in source.parents}
        read = inputs[source] | {config for config in configs if config.exists()}
        facts = [*linter, commands[source], *sorted(digest_of(path) for path in read)]
        return PASSES / hashlib.sha256("\n".join(facts).replace(str(ROOT), "").encode()).hexdigest()

    records = {source: record_of(source) for source in choose_sources(files, inputs)}
    due = {source: record for source, record in records.items() if not record.exists()}
    print(f"{len(due)} files to check, {len(records) - len(due)} unchanged", flush=True)
    PASSES.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(passes, due.keys(), due.values()))) else 1


if __name__ == "__main__":
    sys.exit(main([real_path(name) for name in sys.argv[1:]]))
