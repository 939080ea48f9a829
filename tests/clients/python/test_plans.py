from datetime import timedelta

import fabtrack
from daemon_case import START, DaemonCase
from fabtrack.v1.plan_pb2 import ToolSetLoad
from fabtrack.v1.plant_pb2 import ApplyPlantRequest, ApplyPlantResponse


def brief_jobs(name="Etch", service_hours=1e-6):
    """Jobs wait only for the PM: for R^2 / 2T hours, if it takes R hours in every T."""
    clean = ToolSetLoad.Pm(
        name="clean", cycle_hours=240, work_hours=24, setup_hours=2, min_cycle_hours=120)
    return ToolSetLoad(name=name, tools=1, arrivals_per_hour=0.1, service_hours=service_hours,
                       pm_classes=[clean])


class PlanTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.client = self.connect()

    def test_the_rows_have_the_advised_plan_and_an_overloaded_set_draws_a_warning(self):
        with self.assertWarnsRegex(fabtrack.DataWarning, "Full: .*no plan is stable"):
            study = fabtrack.plan_loads(self.client, [brief_jobs(), brief_jobs("Full", 20)])
        self.assertEqual(study.pm_classes, [{
            "tool_set": "Etch", "pm_class": "clean", "parts": 2, "cycle_hours": 120,
            "duration_hours": 14}])
        etch, full = study.tool_sets
        self.assertAlmostEqual(etch["current_hours"], 26**2 / 480, delta=0.02)
        self.assertAlmostEqual(etch["advised_hours"], 14**2 / 240, delta=0.02)
        self.assertAlmostEqual(etch["saved_pct"], 42, delta=1)
        self.assertLess(etch["saved_pct_lower"], etch["saved_pct_upper"])
        self.assertIsNone(full["saved_pct"])

    def test_a_load_is_measured_from_the_history(self):
        request = ApplyPlantRequest()
        request.plant.tools.add(name="E1", tool_set="Etch")
        self.client.call(request, ApplyPlantResponse)
        events = [
            fabtrack.event("E1", state, time=START + timedelta(hours=100 * turn + hour))
            for turn in range(6)
            for hour, state in ((0, "SBY"), (10, "4300"), (20, "PRD"), (22, "SBY"))]
        fabtrack.import_items(self.client, events, name="log")
        study = fabtrack.plan_from_history(
            self.client, "Etch", start=START, end=START + timedelta(hours=600))
        self.assertEqual(study.result.tool_sets[0].load.service_hours, 2)
        (row,) = study.pm_classes
        self.assertAlmostEqual(row["parts"] * row["cycle_hours"], 100)
