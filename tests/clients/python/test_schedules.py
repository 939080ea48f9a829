import fabtrack
from daemon_case import DaemonCase
from fabtrack.v1.plant_pb2 import Tool
from fabtrack.v1.schedule_pb2 import ScheduleJob


def one_technician(crew="wet"):
    """Two PMs must both start in slot 0, and a third is not due before the end."""
    return ScheduleJob(
        slots=10, steps=1000,
        crews=[ScheduleJob.Crew(name="wet", technicians=[1])],
        tool_sets=[ScheduleJob.ToolSet(
            name="Wet", demand=[1.5], tools=[Tool(name="W1"), Tool(name="W2")])],
        tasks=[ScheduleJob.Task(name="filter", entity="W1", duration=2, crew=crew, due=0, latest=0),
               ScheduleJob.Task(name="bath", entity="W2", duration=3, crew=crew, due=0, latest=0),
               ScheduleJob.Task(name="yearly", entity="W1", duration=9, due=99, early_cost=1)])


class ScheduleFileTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.client = self.connect()

    def test_the_rows_have_the_starts_and_what_is_short(self):
        with self.assertWarnsRegex(fabtrack.DataWarning, "1 task is overdue"):
            study = fabtrack.schedule_pms(self.client, one_technician())
        self.assertEqual([row["start"] for row in study.tasks], [0, 2, None])
        self.assertEqual([row["overdue_slots"] for row in study.tasks], [0, 2, 0])
        self.assertEqual(study.shortages, [{
            "kind": "TECHNICIANS", "name": "wet", "start": 0, "duration": 2, "most": 1, "total": 2,
            "tasks": ["bath"]}])
        # The backlog rises by 0.5 for five slots, and falls by as much for five.
        self.assertAlmostEqual(study.result.waiting_cost, 12.5)

    def test_an_unknown_crew_is_refused_by_name(self):
        with self.assertRaisesRegex(fabtrack.RpcError, 'unknown crew "dry"'):
            fabtrack.schedule_pms(self.client, one_technician(crew="dry"))
