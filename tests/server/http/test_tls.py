"""TLS, which must be alike on both ports."""

import signal
import struct
import subprocess

import grpc
from harness import BIN, EC_KEY, STATUSES, WATCH, DaemonTest

SERVE = ("--tls-cert", "daemon.pem", "--tls-key", "daemon.key")
WEAK_KEY = ("-newkey", "rsa:1024")


class TlsTest(DaemonTest):
    def setUp(self):
        super().setUp()
        self.certify("ca")
        self.certify("daemon", "ca")
        self.show(None)

    def join(self, target, *names):
        (self.folder / f"{target}.pem").write_text(
            "".join((self.folder / f"{name}.pem").read_text() for name in names))

    def start_mutual(self, authorities):
        self.start(*SERVE, "--tls-client-ca", f"{authorities}.pem", cwd=self.folder,
                   config="callers: [{name: a, roles: read, certificate_name: board.test}]")

    def open_channel(self, name):
        files = [self.folder / file for file in ("ca.pem", f"{name}.key", f"{name}.pem")]
        credentials = grpc.ssl_channel_credentials(*(file.read_bytes() for file in files))
        return self.enterContext(grpc.secure_channel(
            self.grpc_address, credentials, [("grpc.enable_http_proxy", 0)]))

    def gets_in(self, name):
        """Gives whether that certificate is let in by gRPC, and by HTTP."""
        try:
            by_grpc = bool(self.open_channel(name).unary_unary(f"/fabtrack.v1.{STATUSES}")(b""))
        except grpc.RpcError:
            by_grpc = False
        self.show(name)
        try:
            return by_grpc, self.call(STATUSES)[0] == 200
        except OSError:
            return by_grpc, False

    def test_an_intermediate_authority_counts_alike_on_both_ports(self):
        for intermediate in ("fab", "office"):
            self.certify(intermediate, "ca")
        for name, signer in [("bare", "fab"), ("chained", "fab"), ("clerk", "office")]:
            self.certify(name, signer, "DNS:board.test")
        self.join("chained", "chained", "fab")
        self.join("clerk", "clerk", "office")
        self.join("both", "ca", "fab")
        for authorities, admitted in [("ca", {"chained", "clerk"}), ("fab", {"bare", "chained"}),
                                      ("both", {"bare", "chained", "clerk"})]:
            self.start_mutual(authorities)
            for name in ("bare", "chained", "clerk"):
                with self.subTest(authorities=authorities, client=name):
                    self.assertEqual(self.gets_in(name), (name in admitted,) * 2)
            self.stop()

    def test_a_weak_key_or_signature_is_named_as_that(self):
        self.certify("weak", "ca", options=WEAK_KEY)
        self.certify("below", "weak")
        self.join("below", "below", "weak")
        self.certify("sha1", "ca", options=(*EC_KEY, "-sha1"))
        (self.folder / "config.yaml").write_text(
            "callers: [{name: a, roles: read, certificate_name: a}]")
        self.start(*SERVE, cwd=self.folder)
        daemon = [BIN / "fabtrackd", "--db", "second.db", "--config", "config.yaml",
                  "--listen", "127.0.0.1:0", "--http", "off", "--tls-client-ca"]
        client = [BIN / "fabtrack", "status", "--server", self.grpc_address, "--tls-ca", "ca.pem"]

        def pair(name):
            return ["--tls-cert", f"{name}.pem", "--tls-key", f"{name}.key"]

        for command, words in [
            ([*daemon, "ca.pem", *pair("weak")],
             "weak.pem: the key of the certificate is too weak for TLS, at 1024 bits"),
            ([*daemon, "ca.pem", *pair("below")],
             "below.pem: the key of certificate 2 in the file is too weak"),
            ([*daemon, "ca.pem", *pair("sha1")],
             "the signature of the certificate is too weak for TLS, being ecdsa-with-SHA1"),
            ([*daemon, "weak.pem", *SERVE], "weak.pem: the key of the authority is too weak"),
            ([*client, *pair("weak")], "weak.pem: the key of the certificate is too weak"),
        ]:
            with self.subTest(words):
                run = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
                self.assertNotEqual(run.returncode, 0)
                self.assertIn(words, run.stderr)

    def test_a_bundle_that_is_cut_short_is_refused(self):
        whole = (self.folder / "ca.pem").read_text()
        (self.folder / "cut.pem").write_text(whole + whole[:300])
        run = subprocess.run([BIN / "fabtrack", "status", "--tls-ca", "cut.pem"],
                             cwd=self.folder, capture_output=True, text=True)
        self.assertIn("cut.pem: certificate 2 in it is cut short", run.stderr)

    def test_a_weak_authority_that_nobody_uses_does_no_harm(self):
        self.certify("old", options=WEAK_KEY)
        self.certify("board", "ca", "DNS:board.test")
        self.join("bundle", "old", "ca")
        self.start_mutual("bundle")
        self.assertEqual(self.gets_in("board"), (True, True))

    def test_both_ports_take_new_authorities_together_or_not_at_all(self):
        self.certify("next")
        for name, signer in [("board", "ca"), ("newcomer", "next")]:
            self.certify(name, signer, "DNS:board.test")
        self.join("trusted", "ca")
        self.start_mutual("trusted")
        self.join("trusted", "ca", "next")
        for key, refused in [(WEAK_KEY, 1), (EC_KEY, 0)]:
            self.certify("daemon", "ca", options=key)
            self.daemon.send_signal(signal.SIGHUP)
            self.show("board")
            self.await_series("fabtrack_reload_refused", refused)
            self.assertEqual(self.gets_in("board"), (True, True))
            self.assertEqual(self.gets_in("newcomer"), (not refused,) * 2)

    def test_each_way_of_closing_ends_with_close_notify(self):
        self.start(*SERVE, cwd=self.folder)
        self.assertIn(b" 200 ", self.raw(b"GET /healthz HTTP/1.0\r\n\r\n"))
        self.assertIn(b" 200 ", self.raw(b"GET /app.js HTTP/1.0\r\n\r\n"))
        self.assertIn(b" 400 ", self.raw(b"no HTTP\r\n\r\n"))
        watch = (f"POST /fabtrack.v1.{WATCH} HTTP/1.0\r\nContent-Type: application/connect+json\r\n"
                 "Content-Length: 7\r\n\r\n").encode() + struct.pack(">BI", 0, 2)
        self.assertIn(b"invalid_argument", self.raw(watch + b"[]"))

        leaving, idle, watching = self.open_socket(), self.open_socket(), self.open_socket()
        for connection in (leaving, idle):
            connection.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
            self.assertIn(b"ok\n", connection.recv(4096))
        leaving.unwrap().close()  # It fails unless the daemon answers the client's alert.
        watching.sendall(watch + b"{}")
        self.assertIn(b" 200 ", watching.recv(4096))
        self.stop()
        self.assertEqual(idle.recv(1), b"")
        with watching.makefile("rb") as rest:
            self.assertIn(b"unavailable", rest.read())
