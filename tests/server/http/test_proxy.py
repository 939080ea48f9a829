"""The daemon behind a real nginx, with the configuration that is shipped."""

import http.client
import os
import shutil
import socket
import subprocess
from pathlib import Path

from harness import HEARTBEATS, SEND, STATUSES, DaemonTest, bearer, event

SHIPPED = Path(__file__).parents[3] / "deploy/nginx/fabtrack.conf"
NGINX = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
MAIN = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    access_log access.log;
    client_body_temp_path temp;
    proxy_temp_path temp;
    fastcgi_temp_path temp;
    scgi_temp_path temp;
    uwsgi_temp_path temp;
    include fabtrack.conf;
}
"""


class ProxyTest(DaemonTest):
    def start_behind_nginx(self, config="", read_timeout="10m"):
        """From here on, `self.port` is that of nginx."""
        self.start(config="http_hosts: [fab.example.com]\n" + config)
        self.certify("ca")
        self.certify("proxy", "ca")
        self.show(None)
        # nginx cannot pick a free port itself. This socket keeps one for it, and takes no calls.
        reserved = self.enterContext(socket.socket())
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        daemon_port, self.port = self.port, reserved.getsockname()[1]
        site = SHIPPED.read_text()
        for shipped, own in [("127.0.0.1:7411", f"127.0.0.1:{daemon_port}"),
                             ("listen 8443", f"listen 127.0.0.1:{self.port}"),
                             ("/etc/fabtrack/", f"{self.folder}/"),
                             ("read_timeout 10m", f"read_timeout {read_timeout}")]:
            self.assertIn(shipped, site)
            site = site.replace(shipped, own)
        (self.folder / "fabtrack.conf").write_text(site)
        (self.folder / "nginx.conf").write_text(MAIN)
        nginx = self.enterContext(subprocess.Popen(
            [NGINX, "-p", self.folder, "-c", "nginx.conf", "-e", "error.log"]))
        self.addCleanup(nginx.kill)
        while not (self.folder / "nginx.pid").exists():  # It is written once nginx listens.
            self.assertIsNone(nginx.poll(), "nginx has exited")
            os.sched_yield()

    def test_the_dashboard_works_on_a_port_of_its_own_and_no_other_page_does(self):
        self.start_behind_nginx()
        host = f"fab.example.com:{self.port}"
        browser = {"Host": host, "Origin": f"https://{host}"}
        self.assertIn("app.js", self.request("GET", "/", headers={"Host": host}).text)
        stream = self.watch(headers=browser)
        self.send(event("T", "00:00", "PRD", reason="heard"), headers=browser)
        stream.until("heard")
        for origin in ("https://fab.example.com", "https://fab.example.com:1", "https://a.test"):
            self.assertRefused(self.call(STATUSES, {}, {"Host": host, "Origin": origin}),
                               403, "permission_denied", "may not use")
        self.assertRefused(self.call(STATUSES, {}, {"Host": "a.test", "Origin": "https://a.test"}),
                           403, "permission_denied", "http_hosts")

    def test_tokens_and_the_largest_request_pass(self):
        token, entry = self.token("board", "read")
        self.start_behind_nginx("callers:\n" + entry)
        self.assertEqual(self.call(SEND)[0], 401)
        self.assertEqual(self.call(STATUSES, b"{}".rjust(16 << 20), bearer(token))[0], 200)

    def test_heartbeats_keep_a_quiet_watch_open_when_one_without_is_cut(self):
        self.start_behind_nginx(read_timeout="2s")
        beating = self.watch(headers=HEARTBEATS)
        beating.until("revision")
        with self.assertRaises(http.client.IncompleteRead):
            self.watch().response.read()
        self.send(event("T", "00:00", "PRD", reason="heard"))
        beating.until("heard")

    def test_a_watcher_that_leaves_frees_its_place(self):
        self.start_behind_nginx()
        stream = self.watch(headers={"Connection": "close"})  # Or closing would keep the socket.
        stream.next()
        stream.response.close()
        gone = 'fabtrack_calls_total{method="Watch",code="canceled"}'
        self.assertTrue(any(gone in self.series() for _ in range(10_000)))

    def test_a_health_check_needs_no_host(self):
        self.start_behind_nginx()
        self.assertRegex(self.raw(b"GET /healthz HTTP/1.0\r\n\r\n"), b"^HTTP/1.1 200 ")

    def test_the_secret_of_a_feed_reaches_no_log(self):
        self.start_behind_nginx()
        _, feed = self.call("CalendarService/CreateCalendarFeed", {"feed": {"name": "crew"}})
        self.assertIn("BEGIN:VCALENDAR", self.request("GET", feed["path"]).text)
        self.stop()
        self.assertEqual(self.request("GET", feed["path"]).status, 502)
        self.assertEqual(self.request("GET", "/site.json").status, 502)
        for log in ("access.log", "error.log"):
            self.assertNotIn(feed["path"].partition("?")[2], (self.folder / log).read_text())
        self.assertIn("/site.json", (self.folder / "error.log").read_text())
