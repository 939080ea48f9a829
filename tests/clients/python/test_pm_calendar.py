from datetime import datetime, timedelta, timezone

import fabtrack
from daemon_case import DaemonCase
from fabtrack.v1.plant_pb2 import ApplyPlantRequest, ApplyPlantResponse
from fabtrack.v1.pm_program_pb2 import RELEASE_RULE_SCHEDULED

DAY = timedelta(days=1)


class PmCalendarTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.client = self.connect()
        request = ApplyPlantRequest()
        request.plant.tools.add(name="E1", tool_set="Etch")
        program = request.plant.pm_programs.add(
            name="p", tool_set="Etch", release=RELEASE_RULE_SCHEDULED)
        program.pm_classes.add(name="clean").calendar_time.FromTimedelta(10 * DAY)
        self.client.call(request, ApplyPlantResponse)
        self.hour = datetime.now(timezone.utc).replace(minute=0, second=0, microsecond=0)
        self.send(fabtrack.event("E1", "SBY", time=self.hour - 5 * DAY))

    def send(self, *events):
        fabtrack.import_items(self.client, events, name="events")

    def test_a_planner_pins_a_pm_and_takes_that_back(self):
        due = self.hour + 5 * DAY
        (pm,) = fabtrack.planned_pms(self.client, ahead=7 * DAY)
        self.assertEqual((pm["id"], pm["state"], pm["start"]), ("E1:clean:1", "PLANNED", due))
        pinned = fabtrack.pin_pm(self.client, pm["id"], due + 2 * DAY, planner="me")
        self.assertEqual((pinned["state"], pinned["overdue_hours"]), ("PINNED", 24))
        self.assertIn(b"pinned by me", fabtrack.pm_icalendar(self.client, "E1"))
        self.assertEqual(fabtrack.unpin_pm(self.client, pm["id"])["start"], due)

    def test_a_pm_keeps_out_of_a_forecast_rush(self):
        due = self.hour + 5 * DAY
        fabtrack.set_demand_forecast(self.client, "Etch", due, [1], step=timedelta(hours=6))
        (pm,) = fabtrack.planned_pms(self.client, ahead=7 * DAY)
        self.assertGreaterEqual(pm["start"], due + timedelta(hours=4))

    def test_compliance_has_a_row_for_each_class(self):
        for start in (self.hour - 4 * DAY, self.hour - 2 * DAY):
            self.send(fabtrack.event("E1", "4300", time=start, pm_class="clean"),
                      fabtrack.event("E1", "PRD", time=start + timedelta(hours=1)))
        (row,) = fabtrack.pm_compliance(self.client, self.hour - 7 * DAY)
        self.assertEqual((row["unjudged"], row["early"], row["early_share"]), (1, 1, 1.0))
