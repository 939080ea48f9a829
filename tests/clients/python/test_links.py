"""Links that die with no sign, keepalives, and a daemon that pushes back."""

import contextlib
import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc

import fabtrack
from daemon_case import TIMEOUT, DaemonCase, numbered_event
from fabtrack.v1 import ingest_pb2, ingest_pb2_grpc
from fabtrack.v1.history_pb2 import WatchRequest, WatchResponse
from fabtrack.v1.history_pb2_grpc import HistoryServiceStub
from fabtrack.v1.plant_pb2 import ApplyPlantRequest, ApplyPlantResponse

NO_PROXY = ("grpc.enable_http_proxy", 0)
# The head of an HTTP/2 frame of 8 bytes, of the type PING, that is an answer.
PING_ANSWER = b"\0\0\x08\x06\x01\0\0\0\0"


class Relay:
    """Passes connections on to the daemon, and counts them and the daemon's answers to pings."""

    def __init__(self, daemon_address):
        host, port = daemon_address.split(":")
        self._daemon = (host, int(port))
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.connections = 0
        self.ping_answers = threading.Semaphore(0)
        self._last_dead = 0
        self._sockets = [self._listener]
        threading.Thread(target=self._accept, daemon=True).start()

    def go_silent(self):
        """Drops all that comes over the present connections, as a firewall that forgot them."""
        self._last_dead = self.connections

    def close(self):
        for each in self._sockets:
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                ends = (self._listener.accept()[0], socket.create_connection(self._daemon))
                self._sockets += ends
                self.connections += 1
                for source, target in (ends, ends[::-1]):
                    arguments = (self.connections, source, target)
                    threading.Thread(target=self._copy, args=arguments, daemon=True).start()

    def _copy(self, connection, source, target):
        with contextlib.suppress(OSError):
            while data := source.recv(1 << 16):
                if connection > self._last_dead:
                    target.sendall(data)
                    if PING_ANSWER in data:
                        self.ping_answers.release()


class LinkTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start()
        self.relay = self.enterContext(contextlib.closing(Relay(self.address)))

    def test_a_sender_with_little_patience_gets_past_a_dead_link(self):
        with fabtrack.Client(self.relay.address, silence=1) as client:
            with fabtrack.Sender(client, "host", patience=0.1) as sender:
                sender.send(numbered_event(0))
                sender.flush()
                self.relay.go_silent()
                sender.send(numbered_event(1))
        self.assertEqual(self.stored_numbers(self.connect()), [0, 1])
        self.assertEqual(self.relay.connections, 2)

    def test_a_watch_over_a_dead_link_ends(self):
        with fabtrack.Client(self.relay.address, silence=1) as client:
            watch = client.stream(WatchRequest(), WatchResponse, timeout=TIMEOUT)
            next(watch)
            self.relay.go_silent()
            with self.assertRaises(fabtrack.RpcError) as raised:
                next(watch)
        self.assertEqual(raised.exception.code, grpc.StatusCode.UNAVAILABLE)

    def test_a_stock_client_may_ping_often_with_a_call_or_none(self):
        options = [NO_PROXY, ("grpc.keepalive_time_ms", 100),
                   ("grpc.keepalive_permit_without_calls", 1),
                   ("grpc.http2.max_pings_without_data", 0)]

        def await_pings():
            # By default gRPC's server hangs up at the fourth.
            while self.relay.ping_answers.acquire(blocking=False):
                pass
            for _ in range(8):
                self.assertTrue(self.relay.ping_answers.acquire(timeout=TIMEOUT))

        with grpc.insecure_channel(self.relay.address, options) as channel:
            channel.subscribe(lambda state: None, try_to_connect=True)
            await_pings()
            watch = HistoryServiceStub(channel).Watch(WatchRequest(), timeout=TIMEOUT)
            next(watch)
            await_pings()
            self.assertTrue(watch.is_active())
        self.assertEqual(self.relay.connections, 1)


class RefusingIngest(ingest_pb2_grpc.IngestServiceServicer):
    """Refuses the first two batches, with `push_back` in the trailer unless it is None."""

    def __init__(self, push_back):
        self.push_back = push_back
        self.attempts = 0

    def GetSource(self, request, context):
        return ingest_pb2.GetSourceResponse()

    def SendBatch(self, request, context):
        self.attempts += 1
        if self.attempts > 2:
            return ingest_pb2.SendBatchResponse(ack=ingest_pb2.Ack(sequence=1, stored=1))
        if self.push_back is not None:
            context.set_trailing_metadata([("grpc-retry-pushback-ms", self.push_back)])
        context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, "the same words for every cause")


class PushBackTest(DaemonCase):
    def serve(self, push_back):
        ingest = RefusingIngest(push_back)
        server = grpc.server(self.enterContext(ThreadPoolExecutor(1)))
        ingest_pb2_grpc.add_IngestServiceServicer_to_server(ingest, server)
        self.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
        server.start()
        self.addCleanup(server.stop, None)
        return ingest

    def send_one(self):
        with fabtrack.Sender(self.connect(), "host") as sender:
            sender.send(numbered_event(0))

    def call_patiently(self, **options):
        request = ingest_pb2.SendBatchRequest()
        self.connect().call_patiently(request, ingest_pb2.SendBatchResponse, **options)

    def test_load_is_waited_out(self):
        for push_back, send in (("200", self.send_one), (None, self.send_one),
                                ("200", self.call_patiently)):
            ingest = self.serve(push_back)
            send()
            self.assertEqual(ingest.attempts, 3)

    def test_a_fixed_limit_is_not(self):
        for send, error in ((self.send_one, fabtrack.UnsentError),
                            (self.call_patiently, fabtrack.RpcError)):
            ingest = self.serve("-1")
            self.assertRaises(error, send)
            self.assertEqual(ingest.attempts, 1)

    def test_patience_ends_with_the_refusal(self):
        self.serve("200")
        with self.assertRaises(fabtrack.RpcError) as raised:
            self.call_patiently(patience=0)
        self.assertIs(raised.exception.pushed_back, True)

    def test_the_daemon_marks_a_fixed_limit(self):
        self.start()
        request = ApplyPlantRequest()
        modules = [{"name": f"M{number}"} for number in range(200)]
        for number in range(1000):
            request.plant.tools.add(name=f"T{number}", modules=modules)
        with self.assertRaises(fabtrack.RpcError) as raised:
            self.connect().call(request, ApplyPlantResponse)
        self.assertEqual(raised.exception.code, grpc.StatusCode.RESOURCE_EXHAUSTED)
        self.assertIs(raised.exception.pushed_back, False)

    def test_the_daemon_marks_load_so_that_a_stock_retry_policy_obeys(self):
        self.start()
        client = self.connect()
        watches = [client.stream(WatchRequest(), WatchResponse) for _ in range(4096)]
        for watch in watches:
            next(watch)
        with self.assertRaises(fabtrack.RpcError) as raised:
            next(client.stream(WatchRequest(), WatchResponse))
        self.assertIs(raised.exception.pushed_back, True)

        # Its own pause would outlast the deadline, so it gets a second answer only by the daemon's.
        policy = {"maxAttempts": 2, "initialBackoff": "9999s", "maxBackoff": "9999s",
                  "backoffMultiplier": 1, "retryableStatusCodes": ["RESOURCE_EXHAUSTED"]}
        config = json.dumps({"methodConfig": [{"name": [{}], "retryPolicy": policy}]})
        options = [NO_PROXY, ("grpc.service_config", config)]
        with grpc.insecure_channel(self.address, options) as channel:
            stock = HistoryServiceStub(channel).Watch(WatchRequest(), timeout=TIMEOUT)
            self.assertEqual(stock.code(), grpc.StatusCode.RESOURCE_EXHAUSTED)
