"""The Python client and the gateway outlive the leader of three real daemons on a real etcd."""

import re
import socket
import subprocess
import threading
import time
from datetime import datetime, timezone
from unittest import mock

import fabtrack
from daemon_case import BIN, ROOT, TIMEOUT, DaemonCase, numbered_event
from fabtrack.v1.history_pb2 import WatchRequest, WatchResponse
from fabtrack.v1.ingest_pb2 import GetSourceRequest, GetSourceResponse, SendBatchRequest


class ClusterTest(DaemonCase):
    def setUp(self):
        super().setUp()
        etcd = self.start_etcd()
        self.daemons = {}
        for node in "abc":
            config = f"cluster: {{name: test, node: {node}, etcd: ['{etcd}']}}\n"
            (self.folder / f"{node}.yaml").write_text(config)
            self.address = "127.0.0.1:0"
            self.start("--config", f"{node}.yaml", db=f"{node}.db")
            self.daemons[self.address] = self.daemon
        self.address = ",".join(self.daemons)
        # Only a leader answers this.
        self.connect().call(GetSourceRequest(source="host"), GetSourceResponse)
        self.leader = self.await_leader()
        # The clients start on the node that will die.
        self.address = ",".join(sorted(self.daemons, key=lambda each: each != self.leader))

    def await_leader(self):
        client, deadline = self.connect(), time.monotonic() + TIMEOUT
        while time.monotonic() < deadline:
            for row in fabtrack.cluster_nodes(client):
                if row["role"] == "LEADER":
                    return row["address"]
        self.fail("no node leads")

    def hold_port(self):
        """Nobody else is given a port that is bound, and yet a server can listen on it."""
        holder = self.enterContext(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{holder.getsockname()[1]}"

    def start_until(self, pattern, *command):
        """Starts a program, and gives the match of `pattern` in its log."""
        process = self.enterContext(
            subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE, text=True))
        self.addCleanup(process.kill)
        for line in process.stderr:
            if found := re.search(pattern, line):
                threading.Thread(target=process.stderr.read, daemon=True).start()
                return found
        self.fail(f"{command[0]} ended")

    def start_etcd(self):
        client, peer = self.hold_port(), self.hold_port()
        self.start_until(
            "ready to serve client requests", "etcd", "--name", "only", "--data-dir", "etcd",
            "--listen-client-urls", f"http://{client}", "--listen-peer-urls", f"http://{peer}",
            "--advertise-client-urls", f"http://{client}",
            "--initial-advertise-peer-urls", f"http://{peer}",
            "--initial-cluster", f"only=http://{peer}")
        return client

    def kill_leader(self):
        self.daemons[self.leader].kill()
        self.daemons[self.leader].wait()

    def test_a_sender_and_a_watch_go_on_with_no_gap_and_no_repeat(self):
        client = self.connect()
        watch = client.stream(WatchRequest(), WatchResponse, timeout=3 * TIMEOUT)
        next(watch)
        seen = []
        with fabtrack.Sender(client, "host") as sender:
            for number in range(4):
                if number == 2:
                    self.kill_leader()
                sender.send(numbered_event(number))
                sender.flush()
                while len(seen) <= number:
                    seen += [int(change.reason) for change in next(watch).changes]
        watch.close()
        self.assertEqual(seen, [0, 1, 2, 3])
        self.assertEqual(self.stored_numbers(client), [0, 1, 2, 3])

    def test_an_import_goes_on(self):
        client = self.connect()
        call = client.call_patiently

        def kill_before_a_batch(request, *more, **keywords):
            if isinstance(request, SendBatchRequest):
                self.kill_leader()
            return call(request, *more, **keywords)

        with mock.patch.object(client, "call_patiently", kill_before_a_batch):
            fabtrack.import_items(client, [numbered_event(0), numbered_event(1)], name="log")
        self.assertEqual(self.stored_numbers(client), [0, 1])

    def test_the_gateway_goes_on(self):
        tool = self.start_until(r"listening on (\S+)", BIN / "fabtrack-gem", "simulate",
                                "--listen", "127.0.0.1:0", "--wafer-time", "1s")[1]
        config = (ROOT / "examples/gem/gem.yaml").read_text()
        config = config.replace("127.0.0.1:7410", self.address).replace("127.0.0.1:5000", tool)
        (self.folder / "gem.yaml").write_text(config)
        self.start_until("the link is up", BIN / "fabtrack-gem", "--config", "gem.yaml")
        watch = self.connect().stream(WatchRequest(), WatchResponse, timeout=3 * TIMEOUT)
        self.addCleanup(watch.close)
        self.assertTrue(any(news.statuses for news in watch))
        self.kill_leader()
        killed = datetime.now(timezone.utc).timestamp()
        self.assertTrue(any(change.start.seconds > killed
                            for news in watch for change in news.changes))
