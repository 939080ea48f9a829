"""/metrics and /healthz."""

import calendar
import math
import resource
import time

from harness import SEND, DaemonTest, event

NOON = 1_709_553_600  # Of 2024-03-04 in UTC.


class MonitoringTest(DaemonTest):
    def test_counts_and_states_are_those_of_what_was_sent(self):
        self.start()
        name = 'T "1" \\'
        events = [event(name, "12:00", "UDT"), event(name, "12:01", "5300"),
                  event("U", "12:00", "?")]
        for _ in range(2):
            self.send(*events, source="host", sequence=1)
        net = {"places": [{"name": "p", "tokens": "1"}],
               "transitions": [{"name": "t", "rate": "1", "takes": {"p": "1"}}]}
        _, job = self.call("JobService/CreateJob",
                           {"work": {"net": {"method": "METHOD_SOLVE", "net": net}}})
        self.watch("JobService/WatchJob", {"id": job["job"]["id"]}).until("deadlock")

        series = self.series()
        labels = 'entity="T \\"1\\" \\\\",kind="undeclared",tool_set=""'
        for key, value in {
            'ingest_items_total{outcome="stored"}': 2,
            'ingest_items_total{outcome="refused"}': 1,
            'ingest_items_total{outcome="duplicate"}': 3,
            'calls_total{method="SendBatch",code="ok"}': 2,
            'jobs{state="running"}': 0,
            'jobs_ended_total{state="failed"}': 1,
            "writable": 1,
            f'equipment_state{{{labels},state="UDT"}}': 1,
            f"equipment_state_since_timestamp_seconds{{{labels}}}": NOON,
            f"equipment_last_heard_timestamp_seconds{{{labels}}}": NOON + 60,
        }.items():
            self.assertEqual(series.get("fabtrack_" + key), value, key)
        self.assertTrue(all(key.startswith("fabtrack_") for key in series))

    def test_a_scrape_has_all_entities_however_many_pages_they_fill(self):
        self.start()
        self.send(*(event(f"T{i}", "00:00", "PRD") for i in range(2_500)))
        self.assertEqual(sum('state="PRD"' in key for key in self.series()), 2_500)

    def test_a_full_disk_shows_in_both_while_reads_go_on_and_until_there_is_room(self):
        self.start()
        self.send(event("T", "00:00", "PRD"))
        self.assertEqual(self.request("GET", "/healthz").status, 200)
        self.series()
        resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        self.assertNotEqual(
            self.call(SEND, {"batch": {"events": [event("T", "01:00", "UDT")]}})[0], 200)
        self.assertEqual(self.request("GET", "/healthz").status, 503)
        series = self.series()
        self.assertEqual((series["fabtrack_writable"], series["fabtrack_readable"]), (0, 1))

        resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        self.assertEqual(self.send(event("T", "01:00", "UDT"))["stored"], 1)
        self.assertEqual(self.request("GET", "/healthz").status, 200)

    def test_the_age_of_the_scheduled_backup_is_that_of_its_file(self):
        self.start("--backup-dir", self.folder / "backups", "--backup-every", "52w")
        series = self.await_series('fabtrack_backups_total{outcome="saved"}', 1)
        (backup,) = (self.folder / "backups").iterdir()
        begun = calendar.timegm(time.strptime(backup.name, "fab-%Y%m%dT%H%M%SZ.db"))
        self.assertEqual(series["fabtrack_backup_interval_seconds"], 52 * 7 * 86_400)
        self.assertTrue(0 <= series["fabtrack_backup_age_seconds"] <= time.time() - begun, series)

    def test_a_backup_that_was_never_saved_is_infinitely_old(self):
        self.start("--backup-dir", self.folder / "not/mounted")
        series = self.await_series('fabtrack_backups_total{outcome="failed"}', 1)
        self.assertEqual(series["fabtrack_backup_age_seconds"], math.inf)
