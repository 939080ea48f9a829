import unittest
from pathlib import Path

import grpc

import fabtrack
from daemon_case import BIN, START, TIMEOUT, DaemonCase, last_sequence, minute, numbered_event
from fabtrack import Credentials
from fabtrack.credentials import check_credentials
from fabtrack.v1 import history_pb2, ingest_pb2, ingest_pb2_grpc, metrics_pb2


class PackageTest(unittest.TestCase):
    def test_the_installed_package_has_its_types(self):
        for name in ("py.typed", "v1/event_pb2.pyi", "v1/ingest_pb2_grpc.pyi"):
            self.assertTrue((Path(fabtrack.__file__).parent / name).exists(), name)


class CredentialsTest(unittest.TestCase):
    def test_a_token_goes_in_clear_only_to_loopback(self):
        for host in ("127.0.0.1", "127.8.9.1", "LocalHost", "[::1]"):
            check_credentials(f"{host}:7410", Credentials(token="t"))
        for host in ("192.0.2.1", "localhost.example", "127.0.0.1.example", "[2001:db8::1]"):
            with self.assertRaisesRegex(ValueError, "clear text"):
                check_credentials(f"{host}:7410", Credentials(token="t"))
            check_credentials(f"{host}:7410", Credentials(token="t", allow_insecure=True))
            check_credentials(f"{host}:7410", Credentials(token="t", ca_file="ca.pem"))

    def test_an_address_is_a_host_and_a_port(self):
        for address in ("", "localhost", "localhost:0", "localhost:65536", "unix:1", "http://a:1"):
            with self.assertRaisesRegex(ValueError, "HOST:PORT"):
                check_credentials(address, Credentials())

    def test_senseless_credentials_are_refused(self):
        for fields in ({"token": "two words"}, {"token": ""}, {"ca_file": "a", "key_file": "k"},
                       {"certificate_file": "c", "key_file": "k"}):
            with self.assertRaises(ValueError):
                check_credentials("localhost:7410", Credentials(**fields))

    def test_a_token_is_not_printed(self):
        self.assertNotIn("secret", repr(Credentials(token="secret")))


class ClientTest(DaemonCase):
    def assert_fails(self, code, client):
        with self.assertRaises(fabtrack.RpcError) as raised:
            fabtrack.Sender(client, "host")
        self.assertEqual(raised.exception.code, code)

    def test_tokens_and_roles_apply_to_calls_streams_and_stubs(self):
        config = "callers:\n"
        for name, roles in (("mes", "ingest,read"), ("board", "read")):
            config += self.run_program(
                BIN / "fabtrackd", "token", name, "--roles", roles, "--out", name)
        (self.folder / "config.yaml").write_text(config)
        self.start("--config", "config.yaml")

        self.assert_fails(grpc.StatusCode.UNAUTHENTICATED, self.connect())
        self.assert_fails(grpc.StatusCode.UNAUTHENTICATED, self.connect(token="wrong"))
        board = self.connect(token=(self.folder / "board").read_text())
        self.assert_fails(grpc.StatusCode.PERMISSION_DENIED, board)

        mes = self.connect(token=(self.folder / "mes").read_text())
        with fabtrack.Sender(mes, "host") as sender:
            sender.send(numbered_event(0))
        request = ingest_pb2.StreamBatchesRequest(batch={"events": [numbered_event(1)]})
        list(ingest_pb2_grpc.IngestServiceStub(mes.channel).StreamBatches(iter([request])))
        self.assertEqual(self.stored_numbers(board), [0, 1])
        watch = board.stream(history_pb2.WatchRequest(), history_pb2.WatchResponse)
        self.assertTrue(next(watch).snapshot)
        watch.close()

    def test_tls_and_mutual_tls(self):
        new = "openssl req -x509 -noenc -newkey ec -pkeyopt ec_paramgen_curve:P-256 -days 2"
        signed = "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1"
        for name, more in (("ca", ""), ("other", ""), ("daemon", signed), ("host", signed)):
            command = f"{new} -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
            self.run_program(*command.split())
        tls = ("--tls-cert", "daemon.pem", "--tls-key", "daemon.key")
        ca = self.folder / "ca.pem"

        self.start(*tls)
        self.assertEqual(last_sequence(self.connect(ca_file=ca)), 0)
        self.assert_fails(grpc.StatusCode.UNAVAILABLE, self.connect())
        self.assert_fails(grpc.StatusCode.UNAVAILABLE,
                          self.connect(ca_file=self.folder / "other.pem"))

        self.address = "127.0.0.1:0"
        (self.folder / "config.yaml").write_text(
            "tls_client_ca: ca.pem\ncallers: [{name: host, roles: ingest, certificate_name: host}]")
        self.start(*tls, "--config", "config.yaml", db="mutual.db")
        self.assert_fails(grpc.StatusCode.UNAVAILABLE, self.connect(ca_file=ca))
        known = self.connect(ca_file=ca, certificate_file=self.folder / "host.pem",
                             key_file=self.folder / "host.key")
        self.assertEqual(last_sequence(known), 0)

    def test_a_sender_with_tls_finds_a_daemon_that_was_down(self):
        self.run_program(*("openssl req -x509 -noenc -newkey ec -pkeyopt ec_paramgen_curve:P-256"
                           " -subj /CN=daemon -addext subjectAltName=IP:127.0.0.1"
                           " -keyout daemon.key -out daemon.pem").split())
        tls = ("--tls-cert", "daemon.pem", "--tls-key", "daemon.key")
        self.start(*tls)
        client = self.connect(ca_file=self.folder / "daemon.pem")
        with fabtrack.Sender(client, "host") as sender:
            self.kill()
            for _ in range(2):
                self.assert_fails(grpc.StatusCode.UNAVAILABLE, client)
            sender.send(numbered_event(0))
            self.start(*tls)
            sender.flush(timeout=TIMEOUT)
        self.assertEqual(self.stored_numbers(client), [0])

    def test_a_reply_may_pass_the_default_limit_of_grpc(self):
        self.start()
        client = self.connect()
        with fabtrack.Sender(client, "host") as sender:
            for number in range(21_000):
                sender.send(fabtrack.event(f"{number:0200}", "PRD", time=START))
        request = metrics_pb2.ListReportsRequest(period=fabtrack.period(START), pool=True)
        reply = client.call(request, metrics_pb2.ListReportsResponse)
        self.assertGreater(reply.ByteSize(), 4 << 20)

    def test_pages_are_followed_and_the_request_is_left_alone(self):
        self.start()
        client = self.connect()
        with fabtrack.Sender(client, "host") as sender:
            for number in range(5):
                sender.send(numbered_event(number))
        request = history_pb2.ListIntervalsRequest(
            entities=["T1"], period=fabtrack.period(START, minute(5)), page_size=2)
        pages = client.pages(request, history_pb2.ListIntervalsResponse)
        self.assertEqual([len(page.intervals) for page in pages], [2, 2, 1])
        self.assertEqual(request.page_token, "")

    def test_a_mismatched_call_says_what_to_use(self):
        self.start()
        client = self.connect()
        with self.assertRaisesRegex(TypeError, r"use stream\(\)"):
            client.call(history_pb2.WatchRequest(), history_pb2.WatchResponse)
        with self.assertRaisesRegex(TypeError, "ListReportsResponse"):
            client.call(metrics_pb2.ListReportsRequest(), history_pb2.WatchResponse)
