"""The calendar's feed, read by a stock parser, and the series on PMs."""

from datetime import timedelta

import icalendar
from harness import DaemonTest, bearer, event

TOOL = "蝕刻, \\ one; " + "x" * 80
PLANT = {"pm_programs": [{"name": "p", "entities": [TOOL], "pm_classes": [
    {"name": "weekly", "calendar_time": "604800s", "duration": "7200s"}]}]}


class CalendarFeedTest(DaemonTest):
    def setUp(self):
        super().setUp()
        token, entry = self.token("admin", "admin")
        self.admin = bearer(token)
        self.start(config="callers:\n" + entry)
        self.ask("PlantService/ApplyPlant", {"plant": PLANT})
        self.send(event(TOOL, "00:00", "PRD"), headers=self.admin)

    def ask(self, rpc, body={}):
        status, answer = self.call(rpc, body, self.admin)
        self.assertEqual(status, 200, answer)
        return answer

    def create_feed(self):
        feed = {"name": "etch", "selection": {"next": f"{10 * 86_400}s"}}
        return self.ask("CalendarService/CreateCalendarFeed", {"feed": feed})["path"]

    def test_a_feed_needs_no_token_and_ends_when_it_is_revoked(self):
        path = self.create_feed()
        response = self.request("GET", path)
        self.assertEqual(response.getheader("Content-Type"), "text/calendar; charset=utf-8")
        first, second = icalendar.Calendar.from_ical(response.text).walk("VEVENT")
        self.assertEqual(str(first["SUMMARY"]), TOOL + " weekly")
        self.assertEqual(first.decoded("DTEND") - first.decoded("DTSTART"), timedelta(hours=2))
        self.assertEqual(second.decoded("DTSTART") - first.decoded("DTSTART"), timedelta(days=7))

        self.ask("CalendarService/RevokeCalendarFeed", {"name": "etch"})
        for refused in (path, "/calendar.ics", "/calendar.ics?key="):
            self.assertEqual(self.request("GET", refused).status, 404, refused)
        self.assertNotEqual(self.create_feed(), path)
        self.assertEqual(self.request("GET", path).status, 404)

    def test_the_secret_opens_nothing_else_and_is_not_stored(self):
        secret = self.create_feed().split("=")[1]
        self.assertEqual(self.call("CalendarService/ListPlannedPms", {}, bearer(secret))[0], 401)
        self.assertEqual(self.request("GET", f"/metrics?key={secret}").status, 401)
        self.assertNotIn(secret, str(self.ask("CalendarService/ListCalendarFeeds")))
        for stored in self.folder.glob("fab.db*"):
            self.assertNotIn(secret.encode(), stored.read_bytes())

    def test_the_secret_is_never_logged(self):
        path = self.create_feed()
        for method, target in (("GET", path), ("POST", path), ("GET", path + "x"),
                               ("GET", path.replace("calendar", "calender"))):
            self.request(method, target)
        self.request("GET", path, headers={"Origin": "https://elsewhere.example"})
        self.request("GET", path.replace("calendar.ics", "metrics"))
        log = self.stop_and_read_log()
        self.assertIn("refused", log)
        self.assertNotIn(path.split("=")[1], log)

    def test_prometheus_counts_the_overdue_pm(self):
        self.ask("MaintenanceService/ListRecommendations")
        series = self.series(self.admin)
        self.assertEqual([series[f"fabtrack_pms_{name}"] for name in ("due", "overdue", "held")],
                         [1, 1, 0])
        (since,) = (value for name, value in series.items() if "pm_overdue_since" in name)
        self.assertEqual(since, 1_709_510_400 + 8 * 86_400)  # A week and a day after 2024-03-04.
