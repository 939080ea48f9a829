"""Holds deploy/copyright to what the build really puts into the programs."""

import json
import re
import unittest
from collections import defaultdict
from pathlib import Path

from test_install import BUILD, ROOT, run

WEB = ROOT / "clients/web"
NOTICES = (ROOT / "deploy/copyright").read_text()


def entries(kind):
    """Gives the copyright lines of each entry of a kind, by its name."""
    found = re.findall(rf"^{kind}: (.*)\n((?:Copyright: .*\n)*)", NOTICES, re.M)
    return {name: re.findall(r"Copyright: (.*)", lines) for name, lines in found}


def on_one_line(text):
    return " ".join(text.split())


def source_of(package):
    return run("dpkg-query", "--show", "--showformat=${source:Package}", package)


def dashboard_packages():
    """Gives the folder of each npm package that is no mere tool, by its name and version."""
    packages = json.loads((WEB / "package-lock.json").read_text())["packages"]
    return {f"{path.rsplit('node_modules/', 1)[1]} {package['version']}": WEB / path
            for path, package in packages.items() if path and not package.get("dev")}


def included_headers():
    """Gives the system's headers that the product was compiled with, by their Debian package."""
    headers = set()
    for block in run("ninja", "-t", "deps", cwd=BUILD).split("\n\n"):
        if not block.startswith("tests/"):
            headers.update(re.findall(r"^ +(/usr/(?:include|lib/gcc)/\S+)$", block, re.M))
    packages = defaultdict(list)
    for line in run("dpkg-query", "--search", *headers).splitlines():
        package, header = line.split(": ")
        packages[package].append(Path(header))
    return packages


class NoticesTest(unittest.TestCase):
    def test_each_licence_that_is_named_has_its_text(self):
        named = {name for line in entries("Licence") for name in line.split(", ")}
        self.assertEqual(named, set(entries("Text")))

    def test_the_dashboard_imports_none_of_its_tools(self):
        allowed = set(json.loads((WEB / "package.json").read_text())["dependencies"])
        own = re.findall(r'"(@\w+/)\*":', (WEB / "tsconfig.json").read_text())
        for source in (WEB / "src").rglob("*.ts*"):
            names = re.findall(r'(?:from |import |import\()"((?:@[\w-]+/)?\w[\w-]*)[/"]',
                               source.read_text())
            self.assertLessEqual({name for name in names if not name.startswith(tuple(own))},
                                 allowed, source)

    def test_the_dashboards_libraries_have_their_own_notices_and_licences(self):
        listed = entries("npm")
        packages = dashboard_packages()
        self.assertEqual(set(listed), set(packages))
        for name, folder in packages.items():
            licences = [path.read_text() for path in folder.glob("LICENSE*")]
            text = "\n".join(licences + [path.read_text() for path in folder.rglob("*.js")])
            holders = re.findall(r"^[/* ]*Copyright (?:\(c\) )?(.*)$", text, re.M)
            self.assertEqual(set(listed[name]), set(holders), name)
            for licence in licences:
                terms = re.split(r"^Copyright .*$", licence, flags=re.M)[-1]
                self.assertIn(on_one_line(terms), on_one_line(NOTICES), name)

    def test_each_library_that_the_compiler_read_is_named_with_its_own_notices(self):
        compiled, loaded = entries("Compiled"), entries("Loaded")
        sources, texts = set(), defaultdict(str)
        for package, headers in included_headers().items():
            source = source_of(package)
            sources.add(source)
            if source in compiled:
                debian = Path("/usr/share/doc", package.split(":")[0], "copyright")
                texts[source] += "".join(
                    path.read_text(errors="replace") for path in [debian, *headers])
        # The kernel's headers only describe its calls.
        self.assertEqual(sources - {"linux"}, set(compiled) | set(loaded))
        for source, holders in compiled.items():
            self.assertTrue(holders, source)
            text = on_one_line(texts[source])
            self.assertEqual([holder for holder in holders if holder not in text], [], source)

    def test_the_libraries_that_are_said_to_be_loaded_are_shared_ones(self):
        linked = run("ldd", *(BUILD / "bin" / f"fabtrack{end}" for end in ("", "d", "-gem")))
        names = {Path(path).resolve().name for path in re.findall(r"=> (/\S+)", linked)}
        owners = run("dpkg-query", "--search", *(f"*-gnu/{name}" for name in names))
        sources = {source_of(package) for package in set(re.findall(r"^(\S+): ", owners, re.M))}
        self.assertLessEqual(set(entries("Loaded")), sources)
