"""What SIGHUP does on the HTTP port."""

import signal
import ssl

from harness import STATUSES, DaemonTest, bearer, event


class ReloadTest(DaemonTest):
    def reload(self, config):
        (self.folder / "config.yaml").write_text(config)
        self.daemon.send_signal(signal.SIGHUP)

    def test_a_revoked_token_loses_its_watch_and_the_metrics_while_others_go_on(self):
        kept, kept_entry = self.token("kept", "read,ingest")
        gone, gone_entry = self.token("gone", "read")
        new, new_entry = self.token("new", "read")
        self.certify("ca")
        self.certify("daemon", "ca")
        self.show(None)
        self.start("--tls-cert", "daemon.pem", "--tls-key", "daemon.key", cwd=self.folder,
                   config="callers:\n" + kept_entry + gone_entry)
        going_on, ending = self.watch(headers=bearer(kept)), self.watch(headers=bearer(gone))
        ending.next()

        self.certify("daemon", "ca")
        self.reload("callers:\n" + kept_entry + new_entry)
        self.assertEqual(ending.until("error")["error"]["code"], "unauthenticated")
        self.assertEqual(self.call(STATUSES, {}, bearer(gone))[0], 401)
        self.assertEqual(self.request("GET", "/metrics", headers=bearer(gone)).status, 401)
        self.assertEqual(self.series(bearer(new))["fabtrack_reload_refused"], 0)
        self.assertEqual(self.open_socket().getpeercert(binary_form=True),
                         ssl.PEM_cert_to_DER_cert((self.folder / "daemon.pem").read_text()))
        self.send(event("T", "00:00", "PRD", reason="heard"), headers=bearer(kept))
        going_on.until("heard")

    def test_turning_authentication_on_ends_the_watches_of_strangers(self):
        self.start(config="banner: Test")
        stream = self.watch()
        stream.next()
        self.reload("banner: Test\ncallers:\n" + self.token("board", "read")[1])
        self.assertEqual(stream.until("error")["error"]["code"], "unauthenticated")

    def test_a_refused_reload_shows_in_the_metrics_until_one_succeeds(self):
        self.start(config="banner: Test")
        for config, refused in [("no_such_key: 1", 1), ("banner: Test", 0)]:
            self.reload(config)
            self.await_series("fabtrack_reload_refused", refused)
