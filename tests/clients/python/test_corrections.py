import warnings
from datetime import datetime, timedelta, timezone

import grpc

import fabtrack
from daemon_case import BIN, START, DaemonCase
from fabtrack import DataWarning, Figures, Sender, event
from fabtrack.v1.history_pb2 import Amendment, CreateAmendmentRequest, CreateAmendmentResponse


def hour(number):
    return START + timedelta(hours=number)


def outage(entity, start, end):
    """A day of production with one repair, from and to these hours."""
    states = (("PRD", 0), ("5300", start), ("PRD", end))
    return [event(entity, state, time=hour(at)) for state, at in states]


class CorrectionsTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.client = self.connect()
        # A warning that a test does not expect fails it.
        warnings.simplefilter("error", DataWarning)

    def store(self, items, **options):
        return fabtrack.import_items(self.client, items, name="log", **options)

    def down_hours(self, **options):
        rows = fabtrack.reports(self.client, start=START, end=hour(24), **options)
        return {row["entity"]: row["unscheduled_down_hours"] for row in rows}

    def assert_refused(self, code, call, *arguments, **options):
        with self.assertRaises(fabtrack.RpcError) as raised:
            call(self.client, *arguments, **options)
        self.assertEqual(raised.exception.code, code)

    def test_a_dry_run_gives_the_uptime_from_its_first_event_to_its_last(self):
        trial = self.store(outage("E1", 3, 4), dry_run=True)
        self.assertEqual(trial.effect.uptime_pct, (None, 75))

    def test_an_import_is_listed_retracted_and_brought_back(self):
        self.store(outage("E1", 2, 5))
        wrong = self.store(outage("E1", 10, 14), why="second log", author="planner")
        self.assertEqual((wrong.stored, wrong.repeated, wrong.overruled), (2, 1, 0))
        listed = fabtrack.imports(self.client)[0]
        self.assertEqual(
            [listed[key] for key in ("id", "state", "files", "rows_read", "last_time", "why")],
            [wrong.id, "IN_FORCE", ["log"], 3, hour(14), "second log"])

        trial = fabtrack.retract(self.client, import_id=wrong.id, dry_run=True)
        self.assertIsNone(trial.id)
        self.assertEqual(trial.effect.entities, {"E1": (Figures(2, 7, 0), Figures(1, 3, 0))})
        self.assertEqual(self.down_hours(), {"E1": 7})

        done = fabtrack.retract(self.client, import_id=wrong.id, why="wrong zone")
        self.assertEqual(self.down_hours(), {"E1": 3})
        self.assertEqual(fabtrack.imports(self.client)[0]["withdrawn_by"], done.id)

        fabtrack.revoke(self.client, done.id, why="it was right", author="planner")
        self.assertEqual(self.down_hours(), {"E1": 7})
        [row] = fabtrack.corrections(self.client)
        self.assertEqual((row["kind"], row["why"], row["revoked_by"]),
                         ("RETRACTION", "wrong zone", "planner"))

    def test_a_replacement_takes_the_place_of_an_import(self):
        first = self.store(outage("E1", 2, 5) + outage("E2", 1, 2))
        trial = self.store(outage("E1", 2, 15), replace=first.id, dry_run=True)
        self.assertEqual((trial.effect.before, trial.effect.after),
                         (Figures(2, 4, 0), Figures(1, 13, 0)))
        self.assertEqual(trial.effect.entities["E2"], (Figures(1, 1, 0), None))
        self.assertEqual(len(fabtrack.imports(self.client)), 1)

        self.store(outage("E1", 2, 15), replace=first.id, why="the end was wrong")
        self.assertEqual(self.down_hours(), {"E1": 13})
        self.assertEqual([row["state"] for row in fabtrack.imports(self.client)],
                         ["IN_FORCE", "REPLACED"])

    def test_an_import_that_overrules_another_says_so(self):
        first = self.store(outage("E1", 2, 5))
        with self.assertWarnsRegex(DataWarning, f"1 stored state.*replace={first.id}") as caught:
            second = self.store([event("E1", "SBY", time=hour(2))])
        self.assertEqual((second.overruled, caught.filename), (1, __file__))

    def test_a_refused_event_stops_an_import_before_it_stores_anything(self):
        bad = event("E1", "asleep", time=hour(7))
        with self.assertRaises(fabtrack.ImportRefusedError) as raised:
            self.store([*outage("E1", 2, 5), bad])
        [refusal] = raised.exception.refusals
        self.assertEqual((refusal.item, refusal.code), (bad, "UNKNOWN_STATE"))
        self.assertEqual((fabtrack.imports(self.client), self.down_hours()), ([], {}))

    def test_a_refused_reading_leaves_a_replacement_out_of_force(self):
        first = self.store(outage("E1", 2, 5))
        items = [*outage("E1", 2, 15), fabtrack.reading("E1", score=101, time=hour(1))]
        with self.assertRaises(fabtrack.ImportRefusedError) as raised:
            self.store(items, replace=first.id, why="corrected")
        latest = fabtrack.imports(self.client)[0]
        self.assertEqual((latest["id"], latest["state"], latest["rows_read"]),
                         (raised.exception.import_id, "UNFINISHED", None))
        self.assertEqual(self.down_hours(), {"E1": 3})

    def test_a_large_import_keeps_the_last_state_of_an_instant(self):
        filler = [event("E1", cycles=1, time=START + timedelta(seconds=n)) for n in range(9_997)]
        rivals = [event("E1", state, time=hour(20)) for state in ("5300", "SBY", "5300")]
        self.store([event("E1", "PRD", time=START), *filler, *rivals])
        self.assertEqual(self.down_hours(), {"E1": 4})

    def test_a_part_of_a_source_is_retracted_and_stays_in_the_audit(self):
        with Sender(self.client, "host") as sender:
            for item in outage("E1", 2, 5) + outage("E2", 2, 6):
                sender.send(item)
        fabtrack.retract(self.client, source="host", entities="E2", start=hour(1), why="a test")
        self.assertEqual(self.down_hours(), {"E1": 3, "E2": 0})
        rows = fabtrack.events(self.client, "E2")
        self.assertEqual([(row["time"], row["state"], row["fate"], row["source"]) for row in rows],
                         [(hour(0), "1000", "IN_FORCE", "host"),
                          (hour(2), "5300", "RETRACTED", "host"),
                          (hour(6), "1000", "RETRACTED", "host")])
        self.assertEqual(len(fabtrack.events(self.client, end=hour(3), in_force_only=True)), 3)

        revisions = (1, max(row["revision"] for row in fabtrack.events(self.client)))
        fabtrack.retract(self.client, revisions=revisions, why="all of it was a test")
        self.assertEqual(self.down_hours(), {})

    def test_a_tools_own_state_does_not_end_a_hosts_downtime(self):
        self.store(outage("E1", 2, 5) + [fabtrack.event("E1", "PRD", time=hour(3), own_state=True)])
        self.assertEqual(self.down_hours(), {"E1": 3})
        [row] = fabtrack.events(self.client, "E1", start=hour(3), end=hour(4))
        self.assertTrue(row["own_state"])

    def test_entities_are_renamed_merged_removed_and_retired(self):
        self.store(outage("E1", 2, 5) + outage("E11", 10, 14) + outage("junk", 1, 2))
        fabtrack.remove_entity(self.client, "junk", why="a test")
        fabtrack.merge_entity(self.client, "E11", "E1", why="mistyped")
        fabtrack.rename_entity(self.client, "E1", "ETCH1", why="new scheme")
        self.assertEqual(self.down_hours(), {"ETCH1": 7})
        [row] = fabtrack.events(self.client, "ETCH1", start=hour(10), end=hour(11))
        self.assertEqual(row["sent_as"], "E11")

        with self.assertWarnsRegex(DataWarning, "no longer count"):
            fabtrack.retire_entity(self.client, "ETCH1", hour(12), why="sold")
        last = fabtrack.history(self.client, "ETCH1", start=START, end=hour(24))[-1]
        self.assertEqual((last["code"], last["end"]), ("5300", hour(12)))

    def test_an_amendment_is_revoked_like_a_correction(self):
        self.store(outage("E1", 2, 5))
        amendment = Amendment(entity="E1", period=fabtrack.period(hour(2), hour(4)), state="PRD",
                              author="planner", grounds="service report")
        made = self.client.call(CreateAmendmentRequest(amendment=amendment),
                                CreateAmendmentResponse).amendment
        trial = fabtrack.revoke(self.client, made.id, dry_run=True)
        self.assertEqual((trial.effect.after, self.down_hours()), (Figures(1, 3, 0), {"E1": 1}))
        fabtrack.revoke(self.client, made.id, why="wrong tool")
        self.assertEqual(self.down_hours(), {"E1": 3})

    def test_bad_requests_are_refused_and_change_nothing(self):
        made = self.store(outage("E1", 2, 5) + outage("E2", 2, 6))
        codes = grpc.StatusCode
        self.assert_refused(codes.NOT_FOUND, fabtrack.revoke, 999, why="typo")
        self.assert_refused(codes.NOT_FOUND, fabtrack.retract, import_id=999, why="typo")
        self.assert_refused(codes.INVALID_ARGUMENT, fabtrack.retract, import_id=made.id)
        self.assert_refused(codes.INVALID_ARGUMENT, fabtrack.revoke, made.id)
        self.assert_refused(codes.ALREADY_EXISTS, fabtrack.rename_entity, "E1", "e2", why="clash")
        self.assertEqual(self.down_hours(), {"E1": 3, "E2": 4})
        self.assertEqual(fabtrack.corrections(self.client), [])

    def test_as_of_answers_as_before_a_correction(self):
        made = self.store(outage("E1", 2, 5))
        done = fabtrack.retract(self.client, import_id=made.id, why="a test")
        self.assertEqual(self.down_hours(), {})
        self.assertEqual(self.down_hours(as_of=done.id - 1), {"E1": 3})
        then = {"start": START, "end": hour(24),
                "as_of": fabtrack.corrections(self.client)[0]["made"] - timedelta(microseconds=1)}
        self.assertEqual([row["hours"] for row in fabtrack.history(self.client, "E1", **then)],
                         [2, 3, 19])
        self.assertEqual([row["hours"] for row in fabtrack.failures(self.client, "E1", **then)],
                         [3])

    def test_a_heartbeat_ends_the_warning_of_silence(self):
        self.store(outage("E1", 2, 5))
        with self.assertWarns(DataWarning) as caught:
            fabtrack.reports(self.client, start=START)
        self.assertEqual(caught.warning.kind, "SILENT_TOOL")
        with Sender(self.client, "host") as sender:
            sender.send(fabtrack.heartbeat("E1"))
        [row] = fabtrack.reports(self.client, start=START, end=datetime.now(timezone.utc))
        self.assertIsNone(row["warnings"])

    def test_one_warning_carries_the_others_of_its_kind(self):
        self.store(outage("E1", 2, 5) + outage("E2", 2, 5))
        with self.assertWarnsRegex(DataWarning, "E1.*1 more of this kind") as caught:
            fabtrack.reports(self.client, start=START)
        [other] = caught.warning.others
        self.assertIn("E2", other)

    def test_a_sender_tells_of_overruled_states_and_doubtful_names(self):
        self.store(outage("ETCH-1", 2, 5))
        with self.assertLogs("fabtrack") as logs, Sender(self.client, "host") as sender:
            sender.send(event("ETCH-1", "SBY", time=hour(2)))
            sender.send(event("ETCH_1", "PRD", time=hour(3)))
        self.assertEqual(sender.overruled, 1)
        self.assertRegex(" ".join(logs.output), "overruled 1 .*ETCH_1")

    def test_a_sender_tells_once_of_a_retired_entity(self):
        self.store(outage("E1", 2, 5))
        fabtrack.retire_entity(self.client, "E1", hour(6), why="sold")
        with self.assertLogs("fabtrack") as logs, Sender(self.client, "host") as sender:
            for at in (7, 8):
                sender.send(event("E1", "SBY", time=hour(at)))
                sender.flush()
        [line] = logs.output
        self.assertIn("is retired", line)
        self.assertEqual(fabtrack.events(self.client)[-1]["fate"], "AFTER_RETIREMENT")

    def test_a_stored_contradiction_is_mended_by_a_retraction(self):
        first = self.store(outage("E1", 2, 5)).id
        mended = [event("E1", "SBY", time=hour(2))]
        with self.assertWarnsRegex(DataWarning, f"pass replace={first}"):
            self.store(mended, dry_run=True)
        with self.assertWarnsRegex(DataWarning, rf"retract\(import_id={first},"):
            self.store(mended)

    def test_replacing_an_unrelated_import_draws_a_warning(self):
        first = self.store(outage("E1", 2, 5)).id
        with self.assertWarns(DataWarning) as caught:
            self.store(outage("Oven", 2, 5), replace=first, why="a mistake")
        self.assertEqual(caught.warning.kind, "DOUBTFUL_CORRECTION")

    def test_a_dry_run_with_the_role_ingest_has_no_effect_to_show(self):
        entry = self.run_program(
            BIN / "fabtrackd", "token", "mes", "--roles", "ingest", "--out", "mes")
        (self.folder / "config.yaml").write_text("callers:\n" + entry)
        self.kill()
        self.start("--config", "config.yaml")
        self.client = self.connect(token=(self.folder / "mes").read_text())
        with self.assertWarnsRegex(DataWarning, "role read or plan"):
            trial = self.store(outage("E1", 2, 5), dry_run=True)
        self.assertEqual((trial.stored, trial.effect), (3, None))
