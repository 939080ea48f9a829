"""Runs the commands of the manual as a reader would, and follows its links.

The `sh` blocks of a page run in order, in one shell and a scratch folder with a copy of examples/.
A `yaml` block that starts with `# NAME.yaml` becomes that file. Blocks that build or need root
are fenced as `bash`, and are not run.
"""

import contextlib
import os
import random
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import textwrap
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import unquote

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PAGES = [
    str(path.relative_to(ROOT))
    for pattern in ("README.md", "docs/*.md", "examples/**/README.md")
    for path in sorted(ROOT.glob(pattern))
]
PAGE_TIMEOUT_SECONDS = 240

FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.M | re.S)
LANGUAGES = {"", "sh", "bash", "yaml", "csv", "json", "python", "cpp", "sql"}
BUILDS_OR_NEEDS_ROOT = re.compile(r"\./dev |\bsudo |\bapt |/fuzzer |~/\S*pip install ")

# What the commands of a page take for granted.
DAEMON = "fabtrackd --db fab.db &\n"
WORKED_EXAMPLE = """
fabtrack --db fab.db apply examples/e10/plant.yaml
fabtrack --db fab.db import examples/e10/events.csv
""" + DAEMON
SET_UP = {
    "docs/api.md": DAEMON,
    "docs/architecture.md": WORKED_EXAMPLE,
    "docs/concepts.md": WORKED_EXAMPLE,
    "docs/corrections.md": DAEMON,
    "docs/importing.md": DAEMON + "gzip < examples/maintenance/events.csv > log.csv.gz\n",
    "docs/maintenance.md": DAEMON,
    "docs/nets.md": DAEMON,
    "docs/operations.md": WORKED_EXAMPLE,
    "docs/pm-calendar.md": DAEMON,
    "docs/prognosis.md": DAEMON,
    "docs/schedule-files.md": DAEMON,
    "docs/studies.md": DAEMON + "fabtrack demo-fab --tools 3\n",
}

# None lets a command fall back on a default port, where a real daemon or tool may be.
SHIMS = {
    "fabtrack": """#!/bin/bash
case " $* " in
  *" --db "* | *" --server "*) exec "$FABTRACK_BIN_DIR/fabtrack" "$@" ;;
esac
exec "$FABTRACK_BIN_DIR/fabtrack" --server "${GRPC_ADDRESS:?the page has no daemon}" "$@"
""",
    "fabtrackd": """#!/bin/bash
[[ $1 == token ]] && exec "$FABTRACK_BIN_DIR/fabtrackd" "$@"
echo "a page must start a daemon by a line of the form 'fabtrackd ... &'" >&2
exit 1
""",
    "fabtrack-gem": """#!/bin/bash
[[ $1 == discover ]] && exec "$FABTRACK_BIN_DIR/fabtrack-gem" "$@"
echo "a page must start a gateway or a tool in a form that shell.sh stands for" >&2
exit 1
""",
}


def read(page: str) -> str:
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(text: str) -> list[tuple[str, str]]:
    """The language and content of each fenced block."""
    return [(language, textwrap.dedent(body)) for _, language, body in FENCE.findall(text)]


def on_free_ports(commands: str) -> str:
    commands = re.sub(r"^fabtrackd (.*) &$", r"start_daemon \1", commands, flags=re.M)
    commands = re.sub(r"^fabtrack-gem simulate --listen \S+ (.*) &$", r"start_tool \1", commands,
                      flags=re.M)
    commands = re.sub(r"^fabtrack-gem --config (\S+) &$", r"start_gateway \1", commands, flags=re.M)
    for port, variable in (("7410", "GRPC_ADDRESS"), ("7411", "HTTP_ADDRESS"),
                           ("5000", "TOOL_ADDRESS")):
        commands = re.sub(rf"(127\.0\.0\.1|localhost):{port}", f"${{{variable}:?}}", commands)
    if re.search(r":(741[01]|5000)\b", commands):
        raise ValueError(f"cannot move a default port in:\n{commands}")
    return commands


def script(text: str, set_up: str) -> str:
    parts = [f"source {shlex.quote(str(HERE / 'shell.sh'))}", on_free_ports(set_up)]
    for language, body in blocks(text):
        if language == "sh":
            parts.append(on_free_ports(body))
        elif language == "yaml" and (name := re.match(r"# ([\w-]+\.yaml)\n", body)):
            content = re.sub(r"127\.0\.0\.1:741[01]", "127.0.0.1:0", body)
            parts.append(f"printf %s {shlex.quote(content)} > {name[1]}")
    return "\n".join(parts)


def lives_csv() -> str:
    """Stands for a reader's own file: lives in which a sensor drifts before each failure."""
    noise = random.Random(1)
    rows = ["life,period,vibration"]
    for life in range(1, 21):
        length = noise.randrange(60, 100)
        for period in range(1, length + 1):
            drift = 0.3 * max(0, period + 30 - length)
            rows.append(f"{life},{period},{noise.gauss(10 + drift, 1):.2f}")
    return "\n".join(rows) + "\n"


def run(text: str, set_up: str = "") -> tuple[int, str]:
    """The exit status and all the output of a page's commands."""
    environment = {
        "PATH": os.environ["PATH"],
        "LANG": "C.UTF-8",
        "FABTRACK_BIN_DIR": str(Path(os.environ["FABTRACK_BIN_DIR"]).resolve()),
        **{name: value for name, value in os.environ.items() if name.endswith("SAN_OPTIONS")},
    }
    with tempfile.TemporaryDirectory(prefix="fabtrack-docs-") as name:
        folder = Path(name)
        shutil.copytree(ROOT / "examples", folder / "examples")
        (folder / "build/bin").mkdir(parents=True)
        for program, shim in SHIMS.items():
            (folder / "build/bin" / program).write_text(shim)
            (folder / "build/bin" / program).chmod(0o755)
        (folder / "lives.csv").write_text(lives_csv())
        (folder / "page.sh").write_text(script(text, set_up), encoding="utf-8")
        with open(folder / "page.log", "ab") as log:
            shell = subprocess.Popen(
                ["bash", "page.sh"], cwd=folder, env={**environment, "HOME": name, "TMPDIR": name},
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
            try:
                shell.wait(PAGE_TIMEOUT_SECONDS)
            except subprocess.TimeoutExpired:
                log.write(b"\ntimed out\n")
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(shell.pid, signal.SIGKILL)
        return shell.wait(), (folder / "page.log").read_text(encoding="utf-8", errors="replace")


def anchors(text: str) -> set[str]:
    """The anchors that GitHub gives to a page's headings."""
    found: set[str] = set()
    for heading in re.findall(r"^#+ (.*)$", FENCE.sub("", text), re.M):
        anchor = slug = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{slug}-{repeats}"
        found.add(anchor)
    return found


def relative_links(text: str) -> list[str]:
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", text))
    return [link for link in re.findall(r"\]\(([^)\s]+)", prose) if not re.match(r"\w+:", link)]


class CommandsTest(unittest.TestCase):
    results: dict[str, tuple[int, str]]

    @classmethod
    def setUpClass(cls) -> None:
        pages = [page for page in PAGES if "sh" in dict(blocks(read(page)))]
        with ThreadPoolExecutor(4) as pool:
            results = pool.map(lambda page: run(read(page), SET_UP.get(page, "")), pages)
            cls.results = dict(zip(pages, results))

    def test_every_command_succeeds(self) -> None:
        for page, (status, output) in self.results.items():
            with self.subTest(page):
                self.assertEqual(status, 0, output[-3000:])

    def test_no_set_up_is_left_over(self) -> None:
        self.assertLessEqual(set(SET_UP), set(self.results))

    def test_getting_started_gives_the_uptime_that_it_states(self) -> None:
        page = "docs/getting-started.md"
        [stated] = re.findall(r"total\s+uptime\s+is\s+([\d.]+)%", read(page))
        [printed] = re.findall(r"Total uptime +([\d.]+)", self.results[page][1])
        self.assertEqual(f"{float(printed):.1f}", stated)

    def test_getting_started_closes_its_recommendation(self) -> None:
        self.assertRegex(self.results["docs/getting-started.md"][1], r"ETCH1 +clean +done")

    def test_the_gateways_page_leads_to_a_timeline(self) -> None:
        self.assertRegex(self.results["docs/gem.md"][1], r"SIM-GEM-001/A .*\b(SBY|PRD|UDT)\b")

    def test_the_api_page_stores_its_event(self) -> None:
        self.assertRegex(self.results["docs/api.md"][1], r'"productive_hours": ?24\b')


class RunnerTest(unittest.TestCase):
    def test_a_failure_ends_the_page(self) -> None:
        for command in ("false", "false | cat", "id=$(false)", "fabtrack status",
                        "fabtrackd --db fab.db", "fabtrackd --no-such-flag &"):
            with self.subTest(command):
                status, output = run(f"```sh\n{command}\n```\n```sh\necho went on\n```\n")
                self.assertNotEqual(status, 0)
                self.assertNotIn("went on", output)


class TextTest(unittest.TestCase):
    def test_only_blocks_that_build_or_need_root_are_exempt(self) -> None:
        for page in PAGES:
            with self.subTest(page):
                self.assertNotIn("```", FENCE.sub("", read(page)), "a malformed fence")
                for language, body in blocks(read(page)):
                    self.assertIn(language, LANGUAGES, "commands are fenced as sh")
                    if language == "bash":
                        self.assertRegex(body, BUILDS_OR_NEEDS_ROOT, "fence it as sh")

    def test_links_resolve(self) -> None:
        for page in PAGES:
            for link in relative_links(read(page)):
                with self.subTest(page, link=link):
                    path, _, anchor = unquote(link).partition("#")
                    target = (ROOT / page).parent / path if path else ROOT / page
                    self.assertTrue(target.exists(), "no such file")
                    if anchor:
                        self.assertIn(anchor, anchors(target.read_text(encoding="utf-8")))
