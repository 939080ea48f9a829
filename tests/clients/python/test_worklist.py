from datetime import datetime, timedelta, timezone

import fabtrack
from daemon_case import START, DaemonCase
from fabtrack.v1.plant_pb2 import ApplyPlantRequest, ApplyPlantResponse


class WorklistTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.client = self.connect()
        request = ApplyPlantRequest()
        program = request.plant.pm_programs.add(name="p", entities=["E1"])
        program.pm_classes.add(name="clean").calendar_time.FromTimedelta(timedelta(days=30))
        self.client.call(request, ApplyPlantResponse)
        fabtrack.import_items(self.client, [fabtrack.event("E1", "PRD", time=START)], name="start")

    def send_pm(self, start, pm_class):
        fabtrack.import_items(self.client, [
            fabtrack.event("E1", "4300", time=start, pm_class=pm_class),
            fabtrack.event("E1", "PRD", time=start + timedelta(hours=1))], name="PM")

    def test_a_planner_decides_and_the_closed_row_has_the_time_of_the_pm(self):
        (due,) = fabtrack.pms(self.client)
        self.assertEqual((due["state"], due["may_start"], due["earliest"]),
                         ("RELEASED", True, START + timedelta(days=30)))
        now = datetime.now(timezone.utc)
        deferred = fabtrack.defer_pm(self.client, due["id"], now + timedelta(days=1), planner="me")
        self.assertEqual((deferred["state"], deferred["may_start"]), ("DEFERRED", False))
        fabtrack.dismiss_pm(self.client, due["id"], why="a slip", planner="me")
        self.assertEqual(fabtrack.pms(self.client), [])
        reopened = fabtrack.reopen_pm(self.client, due["id"], planner="me")
        self.assertEqual(reopened["earliest"], due["earliest"])
        self.assertTrue(fabtrack.accept_pm(self.client, due["id"], planner="me")["may_start"])
        self.send_pm(now - timedelta(hours=3), "clean")
        (done,) = fabtrack.pms(self.client, "E1", closed=True)
        self.assertEqual((done["state"], done["done"]), ("DONE", now - timedelta(hours=3)))

    def test_a_class_that_the_program_lacks_draws_a_warning(self):
        self.send_pm(START + timedelta(days=1), "claen")
        with self.assertWarnsRegex(fabtrack.DataWarning, "claen"):
            fabtrack.pms(self.client)
