"""A real daemon on loopback for each test."""

import logging
import os
import re
import subprocess
import tempfile
import threading
import unittest
import warnings
from datetime import datetime, timedelta, timezone
from pathlib import Path

import fabtrack
from fabtrack.v1.ingest_pb2 import GetSourceRequest, GetSourceResponse

ROOT = Path(__file__).resolve().parents[3]
BIN = Path(os.environ["FABTRACK_BIN_DIR"]).resolve()
START = datetime(2024, 3, 4, tzinfo=timezone.utc)
# Only a failing test waits so long.
TIMEOUT = 20

logging.getLogger("fabtrack").addHandler(logging.NullHandler())


def minute(number):
    return START + timedelta(minutes=number)


def numbered_event(number):
    """Each makes a stay of its own, which its reason names."""
    state = "SBY" if number % 2 else "PRD"
    return fabtrack.event("T1", state, time=minute(number), reason=str(number))


def last_sequence(client, source="host"):
    return client.call(GetSourceRequest(source=source), GetSourceResponse).last_sequence


class DaemonCase(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.address = "127.0.0.1:0"
        # Few of the histories here are complete. A test of a warning asks for it.
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", fabtrack.DataWarning)

    def start(self, *flags, db="fab.db"):
        """A restart keeps the address."""
        self.daemon = daemon = subprocess.Popen(
            [BIN / "fabtrackd", "--db", db, "--listen", self.address, "--http", "off", *flags],
            cwd=self.folder, stderr=subprocess.PIPE, text=True,
        )
        self.enterContext(daemon)
        self.addCleanup(daemon.kill)
        log = ""
        for line in daemon.stderr:
            log += line
            if found := re.search(r"listening on (127\.0\.0\.1:\d+)", line):
                self.address = found[1]
                threading.Thread(target=daemon.stderr.read, daemon=True).start()
                return
        self.fail(f"the daemon did not start:\n{log}")

    def kill(self):
        self.daemon.kill()
        self.daemon.wait()

    def connect(self, **credentials):
        return self.enterContext(fabtrack.Client(self.address, fabtrack.Credentials(**credentials)))

    def run_program(self, *command):
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True,
                              timeout=TIMEOUT)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def stored_numbers(self, client):
        return [int(row["reason"]) for row in fabtrack.history(client, "T1", start=START)]
