"""Whatever characters a host sends, each output is well-formed for an independent reader."""

import csv
import io
import json
import re
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from xml.etree import ElementTree

from harness import BIN, STATUSES, DaemonTest, event

NAME = 'T "<&>\\,;\u0085\u2028\ufffe\uffff\U0001f527\U0010ffff'
REASONS = [
    "".join(map(chr, range(1, 0xA0))),
    "\u2028\u2029\u202e\ud7ff\ufdd0\ufeff\ufffd\ufffe\uffff\U0001fffe\U0010ffff",
    "_x0041_ _x0041\x01 ]]> &#1; <!-- \r\n",
    "<r><t>rich</r>",
]
PERIOD = ["--from", "2024-03-04T00:00Z", "--to", "2024-03-05T00:00Z"]
COMMANDS = [["status"], *([name, *PERIOD] for name in
                          ("events", "failures", "pareto", "metrics", "reliability")),
            ["history", NAME, *PERIOD]]


class OutputsTest(DaemonTest):
    def setUp(self) -> None:
        super().setUp()
        self.start()
        events = []
        for hour, reason in enumerate(REASONS):
            events += [event(NAME, f"0{hour}:00", "PRD"),
                       event(NAME, f"0{hour}:30", "UDT", reason=reason, labels={"key": reason})]
        self.assertEqual(self.send(*events)["refusals"], [])

    def run_command(self, *words: str) -> tuple[str, str]:
        done = subprocess.run([BIN / "fabtrack", "--server", self.grpc_address, *words],
                              capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.decode(), done.stderr.decode()

    def test_a_workbook_is_xml_and_gives_the_text_back(self) -> None:
        path = self.folder / "report.xlsx"
        self.run_command("report", NAME, *PERIOD, "--output", str(path))
        with zipfile.ZipFile(path) as book:
            parts = {name: ElementTree.fromstring(book.read(name)) for name in book.namelist()}
        texts = {re.sub("_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)),
                        "".join(item.itertext())) for item in parts["xl/sharedStrings.xml"]}
        self.assertLessEqual({NAME, *REASONS}, texts)
        self.assertTrue(any("of UDT with no substate" in text for text in texts))

    def test_csv_and_json_give_the_text_back(self) -> None:
        for command in COMMANDS:
            with self.subTest(command[0]):
                json.loads(self.run_command(*command, "--format", "json")[0])
                text = self.run_command(*command, "--format", "csv")[0]
                rows = list(csv.reader(io.StringIO(text, newline=""), strict=True))
                self.assertEqual({len(row) for row in rows}, {len(rows[0])})
        text = self.run_command("failures", *PERIOD, "--format", "csv")[0]
        records = csv.DictReader(io.StringIO(text, newline=""))
        self.assertEqual([record["reason"] for record in records], REASONS)
        listed = json.loads(self.run_command("failures", *PERIOD, "--format", "json")[0])
        self.assertEqual([failure["reason"] for failure in listed["failures"]], REASONS)

    def test_nothing_steers_a_terminal(self) -> None:
        for command in COMMANDS:
            with self.subTest(command[0]):
                self.assertNotRegex("".join(self.run_command(*command)),
                                    "[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202e]")

    def test_a_refusal_which_is_also_logged_quotes_on_one_line(self) -> None:
        for state in REASONS[1], "a\u0085b\nc":
            reason = self.send(event("T", "00:00", state))["refusals"][0]["reason"]
            self.assertEqual(reason.splitlines(), [reason])

    def test_http_prometheus_and_sql_give_the_text_back(self) -> None:
        self.assertEqual(self.call(STATUSES)[1]["statuses"][0]["entity"], NAME)
        label = r'\w+="(?:[^"\\\n]|\\["\\n])*"'
        scraped = self.request("GET", "/metrics").text
        for line in scraped.removesuffix("\n").split("\n"):
            self.assertRegex(line, rf"^(# .*|\w+(\{{{label}(,{label})*\}})? \S+)$")
        self.assertIn(NAME.replace("\\", "\\\\").replace('"', '\\"'), scraped)
        with closing(sqlite3.connect(f"file:{self.folder}/fab.db?mode=ro", uri=True)) as database:
            rows = database.execute(
                "SELECT labels FROM state_history WHERE state = 'UDT' ORDER BY start_us")
            self.assertEqual([json.loads(labels)["key"] for labels, in rows], REASONS)
