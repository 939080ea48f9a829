import contextlib
import math
import sys
from datetime import datetime, timedelta, timezone

import grpc

import fabtrack
from daemon_case import ROOT, START, TIMEOUT, DaemonCase, last_sequence, minute, numbered_event
from fabtrack import Sender, event
from fabtrack.v1.history_pb2 import WatchRequest, WatchResponse
from fabtrack.v1.ingest_pb2 import SendBatchRequest


class MeddlingClient(fabtrack.Client):
    """Calls `meddle(batch, send)` in place of sending a batch."""

    def __init__(self, address, meddle):
        super().__init__(address)
        self.meddle = meddle

    def call(self, request, response_type, **options):
        def send():
            return fabtrack.Client.call(self, request, response_type, **options)

        return self.meddle(request.batch, send) if isinstance(request, SendBatchRequest) else send()


class SenderTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.client = self.connect()

    def test_the_example_host_reports_its_failure(self):
        self.run_program(sys.executable, ROOT / "examples/hosts/host.py", self.address)
        [failure] = fabtrack.failures(self.client, "ETCH1", start=START)
        self.assertEqual((failure["reason"], failure["hours"]), ("RF generator fault", 1))

    def test_batches_by_size_and_resumes_the_numbering(self):
        for numbers in (range(25), range(25, 30)):
            with Sender(self.client, "host", batch_size=10, linger=math.inf) as sender:
                for number in numbers:
                    sender.send(numbered_event(number))
        self.assertEqual(last_sequence(self.client), 4)
        self.assertEqual(self.stored_numbers(self.client), list(range(30)))

    def test_a_lone_event_leaves_in_time_with_no_flush(self):
        news = self.client.stream(WatchRequest(), WatchResponse, timeout=TIMEOUT)
        with Sender(self.client, "host", linger=0.01) as sender, contextlib.closing(news):
            sender.send(event("T1", "PRD"))
            self.assertTrue(any(response.statuses for response in news))

    def test_large_events_are_split_below_the_limit_on_a_request(self):
        labels = {str(key): "x" * 2000 for key in range(32)}
        with Sender(self.client, "host", linger=math.inf) as sender:
            for number in range(300):
                sender.send(event("T1", "PRD", time=minute(number), labels=labels))
        self.assertGreaterEqual(last_sequence(self.client), 9)

    def test_every_event_is_stored_once_across_kills(self):
        count, size = 12_000, 100
        with Sender(self.client, "host", batch_size=size, linger=math.inf, max_pending=1000) as out:
            for number in range(count):
                out.send(numbered_event(number))
                if number in (3000, 8000):
                    self.kill()
                    self.start()
        self.assertEqual(self.stored_numbers(self.client), list(range(count)))
        self.assertEqual(last_sequence(self.client), count // size)

    def test_a_batch_whose_ack_died_with_the_daemon_is_not_stored_again(self):
        acks = []

        def lose_first_ack(batch, send):
            response = send()
            acks.append(response.ack)
            if len(acks) > 1:
                return response
            self.kill()
            self.start()
            raise fabtrack.RpcError(grpc.StatusCode.UNAVAILABLE, "Socket closed")

        with MeddlingClient(self.address, lose_first_ack) as client, Sender(client, "host") as out:
            out.send(numbered_event(0))
        self.assertEqual([(ack.sequence, ack.duplicate) for ack in acks], [(1, False), (1, True)])

    def test_a_number_that_another_sender_took_is_replaced(self):
        def come_second(batch, send):
            if batch.sequence == 1:
                with Sender(self.client, "host") as rival:
                    rival.send(numbered_event(0))
            return send()

        with MeddlingClient(self.address, come_second) as client, Sender(client, "host") as sender:
            sender.send(numbered_event(1))
        self.assertEqual(self.stored_numbers(self.client), [0, 1])

    def test_a_full_sender_pushes_back_and_close_returns_what_is_unsent(self):
        sender = Sender(self.client, "host", max_pending=3)
        self.kill()
        events = [numbered_event(number) for number in range(3)]
        for each in events:
            sender.send(each)
        with self.assertRaises(TimeoutError):
            sender.send(numbered_event(3), timeout=0)
        with self.assertRaises(TimeoutError):
            sender.flush(timeout=0)
        with self.assertRaises(fabtrack.UnsentError) as raised:
            sender.close(timeout=0)
        self.assertEqual(raised.exception.unsent, events)

    def test_the_end_of_patience_wakes_a_waiting_send(self):
        sender = Sender(self.client, "host", max_pending=1, patience=0)
        self.kill()
        sender.send(numbered_event(0))
        with self.assertRaises(fabtrack.UnsentError):
            sender.send(numbered_event(1), timeout=TIMEOUT)
        with self.assertRaises(fabtrack.UnsentError) as raised:
            sender.close()
        self.assertEqual(raised.exception.unsent, [numbered_event(0)])

    def test_a_daemon_that_forgot_acked_events_is_data_loss(self):
        sender = Sender(self.client, "host")
        sender.send(numbered_event(0))
        sender.flush()
        self.kill()
        self.start(db="other.db")
        sender.send(numbered_event(1))
        with self.assertRaises(fabtrack.UnsentError) as raised:
            sender.close()
        self.assertEqual(raised.exception.cause.code, grpc.StatusCode.DATA_LOSS)

    def test_a_missing_daemon_is_an_error_at_the_start(self):
        self.kill()
        with self.assertRaisesRegex(fabtrack.RpcError, "no connection to the daemon at 127"):
            Sender(self.client, "host")

    def test_flush_raises_each_refusal_once_with_its_item(self):
        level, odd = fabtrack.wip_level("Nowhere", 3), event("T1", "Dancing")
        with Sender(self.client, "host", linger=math.inf) as sender:
            for item in (level, fabtrack.reading("T1", {"rf": 1.5}), odd, numbered_event(0)):
                sender.send(item)
            with self.assertRaises(fabtrack.RefusedError) as raised:
                sender.flush()
        self.assertEqual([(each.item, each.code) for each in raised.exception.refusals],
                         [(odd, "UNKNOWN_STATE"), (level, "UNKNOWN_ENTITY")])
        self.assertEqual(self.stored_numbers(self.client), [0])

    def test_refusals_are_counted_past_those_kept(self):
        with self.assertRaises(fabtrack.RefusedError) as raised:
            with Sender(self.client, "host", batch_size=700) as sender:
                for _ in range(1500):
                    sender.send(event("T1", "Dancing"))
        self.assertEqual((raised.exception.count, len(raised.exception.refusals)), (1500, 1000))

    def test_a_callback_may_send_a_correction_even_while_closing(self):
        with Sender(self.client, "host", max_pending=1,
                    on_refusal=lambda refusal: sender.send(numbered_event(0))) as sender:
            sender.send(event("T1", "Dancing"))
        self.assertEqual(self.stored_numbers(self.client), [0])

    def test_a_failing_callback_hides_no_refusal(self):
        with self.assertRaises(fabtrack.RefusedError):
            with Sender(self.client, "host", on_refusal=lambda refusal: sender.flush()) as sender:
                sender.send(event("T1", "Dancing"))

    def test_a_closed_sender_takes_nothing(self):
        sender = Sender(self.client, "host")
        sender.close()
        with self.assertRaisesRegex(ValueError, "closed"):
            sender.send(numbered_event(0))

    def test_a_script_that_forgets_to_close_loses_nothing(self):
        self.run_program(sys.executable, "-c", f"""if True:
            from fabtrack import *
            Sender(Client("{self.address}"), "host", linger=60).send(event("T1", "PRD"))""")
        self.assertEqual(last_sequence(self.client), 1)

    def test_times_need_a_zone_and_keep_their_microseconds(self):
        with self.assertRaisesRegex(ValueError, "no time zone"):
            event("T1", "PRD", time=datetime(2024, 3, 4))
        time = datetime(2024, 3, 5, 9, 0, 0, 123_456, timezone(timedelta(hours=9)))
        with Sender(self.client, "host") as sender:
            sender.send(event("T1", "PRD", time=time))
        self.assertEqual(fabtrack.history(self.client, "T1", start=START)[0]["start"], time)
