"""A real fabtrackd on loopback, and the Connect protocol written out with the standard library."""

import http.client
import json
import os
import re
import socket
import ssl
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

BIN = Path(os.environ["FABTRACK_BIN_DIR"])
JSON = {"Content-Type": "application/json"}
SEND = "IngestService/SendBatch"
STATUSES = "HistoryService/ListStatuses"
WATCH = "HistoryService/Watch"
HEARTBEATS = {"Fabtrack-Heartbeat-Ms": "100"}
EC_KEY = ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256")


def event(entity, time, state, **more):
    return {"entity": entity, "time": f"2024-03-04T{time}:00Z", "state": state, **more}


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


class Stream:
    def __init__(self, response):
        self.response = response

    def next(self):
        """Gives whether the next envelope ends the stream, and its content."""
        flags, length = struct.unpack(">BI", self.response.read(5))
        return flags == 2, json.loads(self.response.read(length))

    def until(self, text):
        while True:
            last, message = self.next()
            if text in json.dumps(message):
                return message
            assert not last, message


class DaemonTest(unittest.TestCase):
    tls = None

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, *flags, config=None, **options):
        if config is not None:
            (self.folder / "config.yaml").write_text(config)
            flags += ("--config", self.folder / "config.yaml")
        # A pipe that nobody empties would stall the daemon, so `cat` takes the log over.
        self.daemon = self.enterContext(subprocess.Popen(
            [BIN / "fabtrackd", "--db", self.folder / "fab.db", "--listen", "127.0.0.1:0",
             "--http", "127.0.0.1:0", *flags], stderr=subprocess.PIPE, text=True, **options))
        log = ""
        while "listening on" not in log:
            line = self.daemon.stderr.readline()
            self.assertTrue(line, log)
            log += line
        with (self.folder / "daemon.log").open("w") as rest:
            self.logger = self.enterContext(
                subprocess.Popen(["cat"], stdin=self.daemon.stderr, stdout=rest))
        self.addCleanup(self.stop)
        self.port = int(re.search(r"dashboard at https?://127.0.0.1:(\d+)/", log)[1])
        self.grpc_address = re.search(r"listening on (\S+)", log)[1]

    def stop(self):
        self.daemon.terminate()
        self.assertEqual(self.daemon.wait(), 0)

    def stop_and_read_log(self):
        """Gives what the daemon logged after it began to listen."""
        self.stop()
        self.logger.wait()
        return (self.folder / "daemon.log").read_text()

    def token(self, name, roles):
        """Gives a new token and its entry for the configuration."""
        path = self.folder / name
        entry = subprocess.run([BIN / "fabtrackd", "token", name, "--roles", roles, "--out", path],
                               check=True, capture_output=True, text=True).stdout
        return path.read_text().strip(), entry

    def certify(self, name, authority=None, alternative="IP:127.0.0.1", options=EC_KEY):
        """Makes NAME.key and NAME.pem. Each certificate can sign others."""
        command = ["openssl", "req", "-x509", "-noenc", *options, "-subj", f"/CN={name}",
                   "-keyout", f"{name}.key", "-out", f"{name}.pem"]
        if authority:
            command += ["-CA", f"{authority}.pem", "-CAkey", f"{authority}.key",
                        "-addext", f"subjectAltName={alternative}"]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)

    def show(self, name):
        """Has later connections trust ca.pem, and show the certificate of that name, if any."""
        self.tls = ssl.create_default_context(cafile=self.folder / "ca.pem")
        if name:
            self.tls.load_cert_chain(self.folder / f"{name}.pem", self.folder / f"{name}.key")

    def open_socket(self):
        """With TLS, a read fails if the daemon closes without saying so."""
        connection = socket.create_connection(("127.0.0.1", self.port))
        if self.tls:
            self.tls.options &= ~ssl.OP_IGNORE_UNEXPECTED_EOF
            connection = self.tls.wrap_socket(
                connection, server_hostname="127.0.0.1", suppress_ragged_eofs=False)
        return self.enterContext(connection)

    def raw(self, request):
        """Sends bytes, and gives all that comes back until the daemon closes."""
        with self.open_socket() as connection, connection.makefile("rb") as answer:
            connection.sendall(request)
            return answer.read()

    def connect(self):
        if self.tls:
            connection = http.client.HTTPSConnection("127.0.0.1", self.port, context=self.tls)
        else:
            connection = http.client.HTTPConnection("127.0.0.1", self.port)
        self.addCleanup(connection.close)
        return connection

    def request(self, method, path, body=None, headers={}):
        connection = self.connect()
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        response.text = response.read().decode()
        connection.close()
        return response

    def call(self, rpc, body={}, headers={}):
        """Gives the HTTP status and the JSON. A dict is sent as JSON, anything else as it is."""
        body = json.dumps(body) if isinstance(body, dict) else body
        response = self.request("POST", f"/fabtrack.v1.{rpc}", body, {**JSON, **headers})
        return response.status, json.loads(response.text)

    def send(self, *events, headers={}, **batch):
        status, answer = self.call(SEND, {"batch": {"events": events, **batch}}, headers)
        self.assertEqual(status, 200, answer)
        return answer["ack"]

    def watch(self, rpc=WATCH, body={}, headers={}):
        if isinstance(body, dict):
            text = json.dumps(body).encode()
            body = struct.pack(">BI", 0, len(text)) + text
        connection = self.connect()
        connection.request("POST", f"/fabtrack.v1.{rpc}", body,
                           {"Content-Type": "application/connect+json", **headers})
        response = connection.getresponse()
        self.addCleanup(response.close)
        self.assertEqual(response.status, 200)
        return Stream(response)

    def series(self, headers={}):
        response = self.request("GET", "/metrics", headers=headers)
        self.assertEqual(response.status, 200)
        pairs = (line.rsplit(" ", 1) for line in response.text.splitlines() if line[0] != "#")
        return {name: float(value) for name, value in pairs}

    def await_series(self, name, value):
        """Scrapes until the series has that value, and gives them all. CTest ends a vain wait."""
        while (series := self.series()).get(name) != value:
            pass
        return series

    def assertRefused(self, outcome, status, code, words):
        self.assertEqual((outcome[0], outcome[1].get("code")), (status, code), outcome)
        self.assertIn(words, outcome[1]["message"])
