"""The checks that keep the folders layers, on small projects that break the rules."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).parents[2]


class LayersTest(unittest.TestCase):
    def setUp(self):
        self.project = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.write("CMakeLists.txt", f"""cmake_minimum_required(VERSION 3.25)
            project(layers CXX)
            include({ROOT}/cmake/targets.cmake)
            add_subdirectory(core/low)
            add_subdirectory(core/middle)
            add_subdirectory(storage)""")
        for folder, declares in (("core/low", ""), ("core/middle", "USES core/low"),
                                 ("storage", "USES core/middle")):
            self.declare(folder, declares)
            self.write(f"{folder}/a.cc", "#include <vector>")
            self.write(f"{folder}/a.h", "")

    def write(self, path, text):
        (self.project / path).parent.mkdir(parents=True, exist_ok=True)
        (self.project / path).write_text(text + "\n")

    def declare(self, folder, declares):
        self.write(f"{folder}/CMakeLists.txt", f"fabtrack_library({Path(folder).name} {declares})")

    def faults(self):
        files = [path.relative_to(self.project) for folder in ("core", "storage")
                 for path in (self.project / folder).rglob("*") if path.suffix in (".h", ".cc")]
        for command in (["cmake", "-GNinja", "-B", "build"],
                        [sys.executable, ROOT / "tools/check_includes.py", "build/folders.txt",
                         *files]):
            done = subprocess.run(command, cwd=self.project, capture_output=True, text=True)
            if done.returncode != 0:
                return " ".join(done.stderr.split())
        return None

    def test_only_what_a_folder_itself_declares_may_be_included(self):
        self.write("storage/a.cc", '#include "storage/a.h"\n#include "core/middle/a.h"')
        self.assertIsNone(self.faults())
        for header, fault in (('"core/low/a.h"', "does not declare core/low"),
                              ("<spdlog/spdlog.h>", "does not declare spdlog::spdlog"),
                              ('"../core/low/a.h"', "from the project's root"),
                              ("<grpcpp/grpcpp.h>", "the design keeps grpcpp/grpcpp.h out")):
            self.write("storage/a.cc", f"\n#include {header}")
            self.assertRegex(self.faults(), f"^storage/a.cc:2: .*{fault}")

    def test_a_cycle_of_folders_fails_whether_or_not_it_is_declared(self):
        self.write("core/low/a.cc", '#include "storage/a.h"')
        self.assertIn("does not declare storage", self.faults())
        self.declare("core/low", "USES storage")
        self.assertIn("core/low may not use storage", self.faults())

    def test_a_cycle_of_headers_fails(self):
        self.write("storage/a.h", '#include "storage/b.h"')
        self.write("storage/b.h", '#include "storage/a.h"')
        self.assertIn("include each other", self.faults())

    def test_a_folder_that_is_no_target_fails(self):
        self.write("storage/extra/a.h", "")
        self.assertIn("storage/extra is no target", self.faults())
