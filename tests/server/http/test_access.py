"""Who gets in over HTTP."""

import resource
import sqlite3
from contextlib import closing

from harness import SEND, STATUSES, DaemonTest, bearer, event


class AccessTest(DaemonTest):
    def test_another_site_cannot_use_a_loopback_daemon(self):
        self.start(config="http_hosts: [fab.test]")
        own = f"127.0.0.1:{self.port}"
        batch = {"batch": {"events": [event("T", "00:00", "PRD")]}}
        for headers, words in [
            ({"Origin": "http://other.test"}, "may not use"),
            ({"Origin": "null"}, "may not use"),
            ({"Origin": ""}, "may not use"),
            ({"Origin": "http://127.0.0.1:1"}, "may not use"),
            ({"Host": "other.test", "Origin": "http://other.test"}, "http_hosts"),
            ({"Host": "localhost.other.test"}, "http_hosts"),
            ({"Host": "127.0.0.1.other.test:80"}, "http_hosts"),
        ]:
            with self.subTest(headers):
                self.assertRefused(self.call(SEND, batch, headers), 403, "permission_denied", words)
                self.assertEqual(self.request("GET", "/metrics", headers=headers).status, 403)
        self.assertEqual(self.call(SEND, batch, {"Content-Type": "text/plain"})[0], 415)
        for headers in [{"Origin": f"http://{own}"}, {"Host": "localhost:1"}, {"Host": "[::1]"},
                        {"Host": "FAB.test", "Origin": "https://fab.test"}]:
            status, answer = self.call(STATUSES, {}, headers)
            self.assertEqual((status, answer["statuses"]), (200, []))

    def test_tokens_and_roles_apply(self):
        mes, first = self.token("mes", "ingest")
        board, second = self.token("board", "read")
        self.start(config="callers:\n" + first + second)
        self.send(event("T", "00:00", "PRD"), headers=bearer(mes))
        self.assertRefused(self.call(STATUSES), 401, "unauthenticated", "token")
        self.assertRefused(self.call(STATUSES, {}, bearer("x")), 401, "unauthenticated", "token")
        self.assertRefused(self.call(STATUSES, {}, bearer(mes)), 403, "permission_denied", "role")
        self.assertRefused(self.call(SEND, b" " * (8 << 20), bearer(board)),
                           403, "permission_denied", "role")
        self.assertEqual(self.watch().until("error")["error"]["code"], "unauthenticated")
        self.watch(headers=bearer(board)).until('"T"')
        for path, headers, status in [("/metrics", {}, 401), ("/metrics", bearer(mes), 403),
                                      ("/healthz", {}, 200), ("/", {}, 200)]:
            self.assertEqual(self.request("GET", path, headers=headers).status, status)
        refused = 'fabtrack_calls_total{method="ListStatuses",code="unauthenticated"}'
        self.assertEqual(self.series(bearer(board))[refused], 2)
        self.stop()
        with closing(sqlite3.connect(self.folder / "fab.db")) as database:
            self.assertEqual(database.execute("SELECT caller FROM journal").fetchall(), [("mes",)])

    def test_mutual_tls_gives_roles_to_the_names_of_trusted_certificates_only(self):
        self.certify("ca")
        self.certify("other")
        for name in ("daemon", "mes", "unlisted"):
            self.certify(name, "ca")
        self.certify("board", "ca", "DNS:board.test")
        self.certify("lookalike", "other", "DNS:board.test")
        self.start("--tls-cert", "daemon.pem", "--tls-key", "daemon.key", "--tls-client-ca",
                   "ca.pem", cwd=self.folder,
                   config="callers: [{name: a, roles: ingest, certificate_name: mes},"
                          " {name: b, roles: read, certificate_name: board.test}]")
        with self.assertRaises(OSError):
            self.call(STATUSES)
        for name in (None, "lookalike"):
            self.show(name)
            with self.assertRaises(OSError):
                self.call(STATUSES)
        self.show("board")
        stream = self.watch()
        plain_page = {"Origin": f"http://127.0.0.1:{self.port}"}
        self.assertEqual(self.call(STATUSES, {}, plain_page)[0], 403)
        self.show("unlisted")
        self.assertEqual(self.call(STATUSES)[0], 401)
        self.show("mes")
        self.assertEqual(self.call(STATUSES)[0], 403)
        self.send(event("T", "00:00", "PRD", reason="heard"))
        stream.until("heard")

    def test_connections_leave_half_of_the_files_to_the_database(self):
        self.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (200, 200)))
        sender = self.connect()
        sender.connect()
        streams = [self.watch() for _ in range(99)]
        with self.assertRaises(ConnectionError):
            self.watch()
        self.connect = lambda: sender
        self.send(event("T", "00:00", "PRD", reason="heard"))
        streams[-1].until("heard")
