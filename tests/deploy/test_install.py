"""What `cmake --install` and the package deliver."""

import os
import re
import shlex
import socket
import subprocess
import tempfile
import unittest
import urllib.request
from pathlib import Path

BUILD = Path(os.environ["FABTRACK_BIN_DIR"]).parent
ROOT = Path(__file__).parents[2]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class InstallTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def serve(self, prefix, config):
        """Starts the daemon as systemd would, and gives its address once it says it is ready."""
        manager = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        manager.bind(str(self.folder / "notify"))
        manager.settimeout(60)
        daemon = self.daemon = self.enterContext(subprocess.Popen(
            [prefix / "bin/fabtrackd", "--config", config, "--db", self.folder / "fab.db",
             "--listen", "127.0.0.1:0", "--http", "off"],
            env={**os.environ, "NOTIFY_SOCKET": manager.getsockname()},
            stderr=subprocess.PIPE, text=True))
        self.addCleanup(daemon.terminate)
        self.assertEqual(manager.recv(100), b"READY=1")
        return next(line.split()[-1] for line in daemon.stderr if "listening on" in line)

    def check_gateway(self, root, server):
        """Runs the package's gateway on its sample settings, with their example made real."""
        unit = (root / "lib/systemd/system/fabtrack-gem.service").read_text()
        program, config = re.search(r"^ExecStart=/(\S+) --config /(\S+)$", unit, re.M).groups()
        text = re.sub(r"^#(tools:|  )", r"\1", (root / config).read_text(), flags=re.M)
        for sample, ours in {"127.0.0.1:7410": server, "127.0.0.1:7412": "127.0.0.1:0",
                             "connect: 127.0.0.1:5000": "listen: 127.0.0.1:0",
                             "/var/lib/fabtrack-gem": str(self.folder / "spool")}.items():
            self.assertIn(sample, text)
            text = text.replace(sample, ours)
        (self.folder / "gem.yaml").write_text(text)
        manager = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        manager.bind(str(self.folder / "notify-gem"))
        manager.settimeout(60)
        gateway = self.enterContext(subprocess.Popen(
            [root / program, "--config", self.folder / "gem.yaml"],
            env={**os.environ, "NOTIFY_SOCKET": manager.getsockname()},
            stderr=subprocess.PIPE, text=True))
        self.addCleanup(gateway.kill)
        self.assertEqual(manager.recv(100), b"READY=1")
        url = next(line.split()[-1] for line in gateway.stderr if "series at" in line)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as page:
            series = page.read().decode()
        self.assertIn('fabtrack_gem_link_up{tool="ETCH1"} 0', series)
        rules = (ROOT / "deploy/prometheus/alerts.yaml").read_text()
        for name in re.findall(r"fabtrack_gem_\w+", rules):
            self.assertIn(f"# TYPE {name} ", series)
        gateway.terminate()
        self.assertEqual(gateway.wait(), 0)

    def test_another_project_builds_on_the_installed_libraries(self):
        prefix = self.folder / "prefix"
        run("cmake", "--install", BUILD, "--prefix", prefix)
        project = prefix / "share/fabtrack/examples/hosts"
        (project / "core.cc").write_text(
            '#include "core/e10/names.h"\n'
            'int main() { return fabtrack::e10::CheckName("").ok(); }\n')
        with (project / "CMakeLists.txt").open("a") as lists:
            lists.write("add_executable(core core.cc)\ntarget_link_libraries(core fabtrack::e10"
                        " fabtrack::maintenance fabtrack::petri fabtrack::queueing)\n")
        run("cmake", "-GNinja", "-S", project, "-B", self.folder / "build",
            "-DCMAKE_CXX_FLAGS=-DNDEBUG", f"-DCMAKE_PREFIX_PATH={prefix}")
        run("cmake", "--build", self.folder / "build")
        run(self.folder / "build/core")
        address = self.serve(prefix, prefix / "share/fabtrack/fabtrackd.yaml")
        run(self.folder / "build/host", address)
        self.assertIn("RF generator fault",
                      run(prefix / "bin/fabtrack", "--server", address, "history", "ETCH1",
                          "--last", "1d"))

    def test_the_installed_headers_are_those_of_the_list_and_need_no_others(self):
        run("cmake", "--install", BUILD, "--prefix", self.folder)
        include = self.folder / "include/fabtrack"
        installed = {str(path.relative_to(include)) for path in include.rglob("*.h")}
        listed = re.findall(r"^\w\S+", (ROOT / "cmake/public_headers.txt").read_text(), re.M)
        self.assertEqual({name for name in installed if not name.endswith(".pb.h")}, set(listed))
        for name in listed:
            text = (include / name).read_text()
            needed = re.findall(r'#include "((?!absl|google|grpc).*)"', text)
            self.assertLessEqual(set(needed), installed, name)

    def test_the_package_has_all_that_its_unit_names_and_no_data(self):
        run("cpack", "-B", self.folder, cwd=BUILD)
        (package,) = self.folder.glob("fabtrack_*_*.deb")
        depends = run("dpkg-deb", "--field", package, "Depends")
        for name in ("libgrpc++", "libsqlite3", "procps", "tzdata"):
            self.assertIn(name, depends)
        self.assertNotIn("etcd", depends + run("dpkg-deb", "--field", package, "Recommends"))
        self.assertIn("etcd-server", run("dpkg-deb", "--field", package, "Suggests"))
        root = self.folder / "root"
        run("dpkg-deb", "--extract", package, root)
        self.assertFalse((root / "var").exists())
        self.assertTrue((root / "usr/share/fabtrack/proto/fabtrack/v1/ingest.proto").exists())
        self.assertEqual((root / "usr/share/doc/fabtrack/copyright").read_text(),
                         (ROOT / "deploy/copyright").read_text())
        unit = (root / "lib/systemd/system/fabtrackd.service").read_text()
        config = re.search(r"^ExecStart=/usr/bin/fabtrackd --config /(\S+)$", unit, re.M)[1]
        address = self.serve(root / "usr", root / config)
        run(root / "usr/bin/fabtrack", "--server", address, "apply",
            root / "usr/share/fabtrack/examples/e10/plant.yaml")
        reload = re.search(r"^ExecReload=(.*)$", unit, re.M)[1]
        self.check_gateway(root, address)
        run(*shlex.split(reload.replace("$MAINPID", str(self.daemon.pid))))
        self.assertIn("reload: done", next(line for line in self.daemon.stderr if "reload" in line))
