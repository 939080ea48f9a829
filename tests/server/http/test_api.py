"""The API over HTTP. Statuses and framing are those of the Connect protocol's reference."""

import json
import re
import socket
import subprocess
from pathlib import Path

from harness import BIN, HEARTBEATS, JSON, SEND, STATUSES, WATCH, DaemonTest, event

PROTOS = Path(__file__).parents[3] / "proto/fabtrack/v1"


class ApiTest(DaemonTest):
    def setUp(self):
        super().setUp()
        self.start("--banner", 'Test "system" <b>')

    def test_events_go_in_and_the_report_is_that_of_the_command_line(self):
        self.send(event("T", "11:30", "SBY"), event("T", "12:25", "PRD"))
        period = {"from": "2024-03-04T12:00:00Z", "to": "2024-03-04T13:00:00Z"}
        _, answer = self.call("HistoryService/ListIntervals", {"entities": ["T"], "period": period})
        self.assertEqual([(each["state"], each["start"][11:16]) for each in answer["intervals"]],
                         [("BASIC_STATE_SBY", "12:00"), ("BASIC_STATE_PRD", "12:25")])
        printed = subprocess.run(
            [BIN / "fabtrack", "--server", self.grpc_address, "metrics", "--from", period["from"],
             "--to", period["to"], "--format", "json"], check=True, capture_output=True).stdout
        _, answer = self.call("MetricsService/ListReports", {"period": period})
        self.assertEqual(answer["reports"], json.loads(printed)["reports"])

    def test_every_rpc_but_the_two_way_stream_is_reachable(self):
        rpcs = [(re.search(r"^service (\w+)", text, re.M)[1], *rpc)
                for text in (path.read_text() for path in PROTOS.glob("*.proto"))
                for rpc in re.findall(r"rpc (\w+)\((stream )?\w+\) returns \((stream )?", text)]
        self.assertGreater(len(rpcs), 30)
        for service, name, takes_stream, gives_stream in rpcs:
            with self.subTest(name):
                if takes_stream:
                    self.assertRefused(self.call(f"{service}/{name}"), 501, "unimplemented", "twin")
                elif gives_stream:
                    self.assertIsInstance(self.watch(f"{service}/{name}").next()[1], dict)
                else:
                    status, answer = self.call(f"{service}/{name}")
                    self.assertIn(status, (200, 400, 404))
                    self.assertNotIn("no RPC", answer.get("message", ""))

    def test_both_spellings_of_a_field_are_taken(self):
        self.send(event("A", "00:00", "PRD"), event("B", "00:00", "PRD"))
        for key in ("page_size", "pageSize"):
            self.assertEqual(len(self.call(STATUSES, {key: 1})[1]["statuses"]), 1)

    def test_a_null_item_of_a_batch_is_refused_and_moves_no_other(self):
        good, bad = event("T", "00:00", "PRD"), event("T", "01:00", "no such state")
        _, answer = self.call(SEND, {"batch": {"events": [None, good, None, bad]}})
        self.assertEqual([each["index"] for each in answer["ack"]["refusals"]], [0, 2, 3])
        self.assertEqual(answer["ack"]["refusals"][0]["reason"], "the item is null or empty")

    def test_a_null_in_a_map_is_a_missing_value(self):
        at = {"entity": "T", "time": "2024-03-04T00:00:00Z"}
        for sensors in ({"a": None, "p": 3, 'b"}, null': None, "c": None, "zero": 0},
                        {"p": 3, "zero": 0, "d": None}):
            self.call(SEND, {"batch": {"readings": [{**at, "sensors": sensors, "score": None}]}})
        _, answer = self.call("HistoryService/ListReadings")
        self.assertEqual([each["sensors"] for each in answer["readings"]], [{"p": 3, "zero": 0}])
        self.assertNotIn("score", answer["readings"][0])

        labels = {"a": None, "b": "null"}
        self.send(event("T", "00:00", "UDT", reason='[null, "null"]', labels=labels))
        current = self.call(STATUSES)[1]["statuses"][0]["current"]
        self.assertEqual((current["reason"], current["labels"]), ('[null, "null"]', {"b": "null"}))

    def test_a_null_in_any_other_list_is_refused_with_its_place(self):
        self.assertRefused(self.call(STATUSES, {"entities": ["T", None]}),
                           400, "invalid_argument", "entities[1]: is null")
        tool = {"name": "CT", "processSets": [{"name": "P"}, None]}
        self.assertRefused(self.call("PlantService/ApplyPlant", {"plant": {"tools": [tool]}}),
                           400, "invalid_argument", "plant.tools[0].process_sets[1]: is null")

    def test_a_body_that_is_not_the_request_is_refused_and_stores_nothing(self):
        good = event("T", "00:00", "PRD")
        for body, words in [
            ({"batch": {"events": [{**good, "reson": "x"}]}}, "reson"),
            ({"batch": {"events": [good, {**good, "time": "2024-03-04 10:00"}]}}, "events[1]"),
            (json.dumps({"batch": {"events": [good]}})[:-2], "SendBatchRequest"),
            (b'{"batch": {"source": "\xff"}}', "UTF-8"),
            ('{"batch": ' * 100_000, "SendBatchRequest"),
            ("[]", "SendBatchRequest"),
        ]:
            with self.subTest(words):
                self.assertRefused(self.call(SEND, body), 400, "invalid_argument", words)
        self.assertEqual(self.call(STATUSES)[1]["statuses"], [])

    def test_a_request_of_the_wrong_form_says_what_is_right(self):
        path = f"/fabtrack.v1.{STATUSES}"
        self.assertEqual(self.request("GET", path).status, 405)
        self.assertEqual(self.request("GET", "/../etc").status, 404)
        self.assertRefused(self.call("HistoryService/Nothing"), 404, "not_found", "no RPC")
        self.assertRefused(self.call(STATUSES, {}, {"Content-Encoding": "gzip"}),
                           501, "unimplemented", "identity")
        self.assertEqual(self.call(STATUSES, {}, {"Content-Type": "Application/JSON; a=b"})[0], 200)
        self.assertIn("envelope", self.watch(body=b"{}").next()[1]["error"]["message"])
        self.assertIn(b" 400 ", self.raw(b"\x16\x03\x01 hello\r\n\r\n"))
        self.assertIn(b" 431 ", self.raw(b"GET / HTTP/1.1\r\nA: " + b"a" * 40_000 + b"\r\n\r\n"))

    def test_the_limits_on_size_are_those_of_grpc(self):
        large = b" " * (16 << 20) + b"{}"
        self.assertEqual(self.call(STATUSES, large[2:])[0], 200)
        self.assertRefused(self.call(STATUSES, large), 429, "resource_exhausted", "16 MiB")
        self.assertRefused(self.call(STATUSES, iter([large])), 429, "resource_exhausted", "16 MiB")
        self.assertRefused(self.call(SEND, '{"batch":{"events":[' + "{}," * 800_000 + "{}]}}"),
                           400, "invalid_argument", "so many values")

    def test_a_connection_serves_one_request_after_another(self):
        connection = self.connect()
        sockets = set()
        for method, path, body in [("POST", f"/fabtrack.v1.{STATUSES}", "{}"), ("HEAD", "/", None),
                                   ("GET", "/healthz", None)] * 2:
            connection.request(method, path, body, JSON)
            response = connection.getresponse()
            response.read()
            self.assertEqual(response.status, 200)
            sockets.add(connection.sock)
        self.assertEqual(len(sockets), 1)

    def test_a_client_that_asks_is_told_to_continue(self):
        answer = self.raw(f"POST /fabtrack.v1.{STATUSES} HTTP/1.1\r\nHost: localhost\r\n"
                          "Content-Type: application/json\r\nExpect: 100-continue\r\n"
                          "Connection: close\r\nContent-Length: 2\r\n\r\n{}".encode())
        self.assertRegex(answer, b"^HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 ")

    def test_200_watchers_stall_nothing_and_all_hear_the_news_and_the_stop(self):
        streams = [self.watch() for _ in range(200)]
        with socket.create_connection(("127.0.0.1", self.port)) as stalled:
            stalled.sendall(f"POST /fabtrack.v1.{SEND} HTTP/1.1\r\nHost: localhost\r\nContent-Type:"
                            " application/json\r\nContent-Length: 9\r\n\r\n{".encode())
            self.send(event("T", "00:00", "UDT", reason="leak"))
            self.assertEqual(self.call(STATUSES)[1]["statuses"][0]["entity"], "T")
            self.assertGreaterEqual(self.series()["fabtrack_open_calls"], 200)
            for stream in streams:
                stream.until("leak")
            self.stop()
        for stream in streams:
            self.assertEqual(stream.until('"error"')["error"]["code"], "unavailable")

    def test_a_watcher_that_leaves_frees_its_place(self):
        stream = self.watch()
        stream.next()
        stream.response.close()
        gone = 'fabtrack_calls_total{method="Watch",code="canceled"}'
        self.assertTrue(any(gone in self.series() for _ in range(10_000)))

    def test_a_quiet_watch_has_heartbeats_only_if_it_asks(self):
        plain, beating = self.watch(), self.watch(headers=HEARTBEATS)
        plain.until("revision")
        beating.until("revision")
        self.assertEqual([beating.next() for _ in range(3)], [(False, {})] * 3)
        self.send(event("T", "00:00", "UDT", reason="leak"))
        self.assertIn("leak", json.dumps(plain.next()))
        beating.until("leak")

    def test_a_heartbeat_that_is_out_of_range_is_refused(self):
        for interval in ("99", "3600001", "-1", "15s", "1e3", "9" * 30):
            last, end = self.watch(headers={"Fabtrack-Heartbeat-Ms": interval}).next()
            self.assertEqual((last, end["error"]["code"]), (True, "invalid_argument"))
            self.assertIn("from 100 to 3600000", end["error"]["message"])

    def test_a_binary_body_that_is_not_the_request_is_refused_in_json(self):
        binary = {"Content-Type": "application/proto"}
        self.assertRefused(self.call(SEND, b"\x0a\x7f", binary),
                           400, "invalid_argument", "SendBatchRequest")
        self.assertRefused(self.call(WATCH, b"", binary),
                           415, "unimplemented", "application/connect+proto")

    def test_the_dashboard_may_load_nothing_from_outside(self):
        page = self.request("GET", "/?a=b")
        self.assertIn("app.js", page.text)
        self.assertIn("default-src 'self'", page.headers["Content-Security-Policy"])
        self.assertEqual(json.loads(self.request("GET", "/site.json").text),
                         {"banner": 'Test "system" <b>'})

    def test_a_second_daemon_names_the_port_that_is_taken(self):
        second = subprocess.run(
            [BIN / "fabtrackd", "--db", self.folder / "2.db", "--listen", "127.0.0.1:0", "--http",
             f"127.0.0.1:{self.port}"], capture_output=True, text=True)
        self.assertEqual(second.returncode, 1)
        self.assertIn(f"cannot serve HTTP on 127.0.0.1:{self.port}", second.stderr)
