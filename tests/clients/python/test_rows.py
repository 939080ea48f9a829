import csv
from datetime import datetime, timedelta, timezone

import grpc
import pandas

import fabtrack
from daemon_case import BIN, ROOT, START, DaemonCase, minute

# As printed in the worked example of SEMI Draft Document 5340. None is undefined there.
ENTITIES = ("CT1/B", "CT1/IPS1", "CT1/IPS2", "CT1")
PRINTED = {
    "unscheduled_down_hours": (0.0, 4.25, 4.4986, 4.4986),
    "uptime_hours": (9.4986, 2.4153, 4.9181, 5.25),
    "failures": (0, 2, 3, 3),
    "uptime_cycles": (1, 1, 3, 4),
    "mtbf_u": (None, 2.4153, 2.4590, 2.6250),
    "mtbf_p": (None, None, 1.2535, 1.2535),
    "mcbf_u": (None, 1.0, 1.5, 2.0),
    "mttr": (None, 0.5417, 0.8611, 0.8611),
}
TWELVE_HOURS = {"start": START, "end": minute(12 * 60)}


class WorkedExampleTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.client = self.connect()
        example = ROOT / "examples/e10"
        self.run_program(
            BIN / "fabtrack", "--server", self.address, "apply", example / "plant.yaml")
        with open(example / "events.csv") as file, fabtrack.Sender(self.client, "host") as sender:
            for row in csv.DictReader(file):
                sender.send(fabtrack.event(
                    row["entity"], row["state"] or None, time=datetime.fromisoformat(row["time"]),
                    cycles=int(row["cycles"]) if row["cycles"] else None))

    def test_reports_have_the_printed_figures(self):
        rows = fabtrack.reports(self.client, ENTITIES, **TWELVE_HOURS)
        for name, figures in PRINTED.items():
            for row, figure in zip(rows, figures, strict=True):
                with self.subTest(name=name, entity=row["entity"]):
                    self.assertAlmostEqual(row[name], figure, delta=5e-5)
        self.assertGreater(rows[0]["mtbf_u_lower"], 0)
        self.assertIsNone(rows[0]["mtbf_u_upper"])

        frame = pandas.DataFrame(rows).set_index("entity")
        self.assertEqual(frame["mtbf_u"].dtype, float)
        self.assertEqual(list(frame["mtbf_u"].isna()), [True, False, False, False])
        self.assertEqual(frame.loc["CT1", "kind"], "CLUSTER_TOOL")

    def test_history_adds_up_to_the_printed_hours(self):
        frame = pandas.DataFrame(fabtrack.history(self.client, "CT1", **TWELVE_HOURS))
        hours = frame.groupby("state")["hours"].sum().round(4).to_dict()
        self.assertEqual(hours, {"NST": 1, "UDT": 4.4986, "SDT": 1.2514, "ENG": 0.5,
                                 "SBY": 2.2431, "PRD": 2.5069})
        self.assertEqual(str(frame["start"].dtype), "datetime64[ns, UTC]")

    def test_failures_name_their_culprits(self):
        frame = pandas.DataFrame(fabtrack.failures(self.client, "CT1", **TWELVE_HOURS))
        earliest = [culprits[0] for culprits in frame["culprits"]]
        self.assertEqual(earliest, ["CT1/Handler", "CT1/A", "CT1/Mainframe"])
        self.assertEqual(list(frame["came_from"]), ["PRD", "PRD", "SDT"])
        self.assertAlmostEqual(frame["hours"].sum(), 4.4986, places=4)

    def test_buckets_before_the_data_are_untracked_and_undefined(self):
        before, during = fabtrack.reports(
            self.client, "CT1", start=START - timedelta(days=1), end=minute(12 * 60), by="day")
        self.assertEqual((before["untracked_hours"], before["total_uptime_pct"]), (24, None))
        self.assertEqual((during["bucket"], during["total_uptime_pct"]), ("2024-03-04", 43.75))

    def test_a_period_past_now_stops_at_now_and_says_so(self):
        now = datetime.now(timezone.utc)
        with fabtrack.Sender(self.client, "host") as sender:
            sender.send(fabtrack.event("T1", "UDT", time=now - timedelta(hours=2)))
        period = {"start": START, "end": now + timedelta(days=30)}
        with self.assertWarns(fabtrack.DataWarning) as warned:
            [report] = fabtrack.reports(self.client, "T1", **period)
        self.assertEqual((warned.warning.kind, warned.filename), ("PERIOD_PAST_NOW", __file__))
        self.assertIn(str(warned.warning), report["warnings"])
        self.assertAlmostEqual(report["total_hours"], 2, places=1)
        with self.assertWarns(fabtrack.DataWarning):
            [failure] = fabtrack.failures(self.client, "T1", **period)
        [stay] = fabtrack.history(self.client, "T1", **period)
        for row in (failure, stay):
            self.assertIsNone(row["end"])
            self.assertAlmostEqual(row["hours"], 2, places=1)

    def test_an_unknown_entity_is_not_an_empty_table(self):
        with self.assertRaises(fabtrack.RpcError) as raised:
            fabtrack.reports(self.client, "CT9", start=START)
        self.assertEqual(raised.exception.code, grpc.StatusCode.NOT_FOUND)
