from datetime import datetime, timedelta, timezone

import fabtrack
from daemon_case import DaemonCase
from fabtrack.v1.plant_pb2 import ApplyPlantRequest, ApplyPlantResponse

HOUR = timedelta(hours=1)


class HealthTest(DaemonCase):
    def test_a_sensor_with_no_limits_gives_the_remaining_life(self):
        """Each life's pressure climbs from 40 to 50 over its last 30 hours. One has 20 to go."""
        self.start()
        client = self.connect()
        request = ApplyPlantRequest()
        rule = request.plant.pm_programs.add(name="p", entities=["E1"]).health
        rule.pm_cost, rule.breakdown_cost = 1, 10
        client.call(request, ApplyPlantResponse)
        lengths = [60 + 37 * life % 70 for life in range(25)]
        now = datetime.now(timezone.utc)
        time = now - (sum(lengths) + len(lengths) - 20) * HOUR
        items = []
        for length in lengths:
            items += [fabtrack.event("E1", "5300", time=time),
                      fabtrack.event("E1", "PRD", time=time + HOUR)]
            time += HOUR
            for left in reversed(range(length)):
                time += HOUR
                pressure = 40 + max(0, 30 - left) / 3 + 0.3 * (left * length % 7 - 3)
                if time <= now:
                    items.append(fabtrack.reading("E1", {"pressure": pressure}, time=time))
        fabtrack.import_items(client, items, name="lives")

        self.assertEqual(fabtrack.fit_model(client, "p").failures, 24)
        outlook = fabtrack.prognosis(client, "E1", before=now + 60 * HOUR)
        summary = outlook.summary
        self.assertEqual(summary["method"], "WEAR")
        self.assertLess(summary["remaining_life_low_hours"], 20)
        self.assertGreater(summary["remaining_life_high_hours"], 20)
        self.assertGreater(summary["failure_probability_before"], 0.9)
        self.assertAlmostEqual(outlook.drivers[0]["at_failure"], 49, delta=1)
        (listed,) = fabtrack.healths(client)
        self.assertEqual(listed["remaining_life_low_hours"], summary["remaining_life_low_hours"])
        with self.assertWarnsRegex(fabtrack.DataWarning, "`health` falls back"):
            costs = {row["name"]: row["cost_per_period"] for row in fabtrack.backtest(client, "p")}
        self.assertLess(costs["advised"], costs["fixed_age"])
