import fabtrack
from daemon_case import DaemonCase
from fabtrack.v1.net_pb2 import Net

# Two machines, each up for 3 hours in 4, so that the number that are up is binomial.
BINOMIAL = {0: 1 / 16, 1: 6 / 16, 2: 9 / 16}


def machines(repair_rate="3"):
    def move(name, rate, source, target):
        return Net.Transition(
            name=name, rate=rate, servers="infinite", takes={source: "1"}, gives={target: "1"})

    return Net(
        places=[Net.Place(name="up", tokens="2"), Net.Place(name="down")],
        transitions=[move("fail", "1", "up", "down"), move("fix", repair_rate, "down", "up")],
        measures=[Net.Measure(name="working", value="mean(up)")],
        distributions=["up"])


class NetTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.client = self.connect()

    def test_a_solved_net_has_exact_rows(self):
        study = fabtrack.solve_net(self.client, machines())
        self.assertAlmostEqual(study.measures[0]["value"], 1.5)
        self.assertEqual([row["tokens"] for row in study.distributions], [0, 1, 2])
        for row in study.distributions:
            self.assertEqual(row["place"], "up")
            self.assertAlmostEqual(row["probability"], BINOMIAL[row["tokens"]])
            self.assertIsNone(row["lower"])

    def test_a_simulated_net_has_intervals(self):
        study = fabtrack.simulate_net(self.client, machines(), confidence=0.9999)
        self.assertEqual(len(study.distributions), 3)
        for row in study.distributions:
            self.assertLess(row["lower"], BINOMIAL[row["tokens"]])
            self.assertGreater(row["upper"], BINOMIAL[row["tokens"]])

    def test_a_failed_job_raises_its_reason(self):
        with self.assertRaisesRegex(fabtrack.JobError, "deadlocks"):
            fabtrack.solve_net(self.client, machines(repair_rate="0"))
