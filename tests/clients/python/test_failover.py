"""The choice among several nodes, by the Python client and by the C++ one in the command line.

The nodes are mocks, so that each fails at the very moment that a test needs.
"""

import socket
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor

import grpc

import fabtrack
from daemon_case import BIN, ROOT, TIMEOUT
from fabtrack.v1.admin_pb2 import RebuildRequest, RebuildResponse, VerifyResponse
from fabtrack.v1.cluster_pb2 import GetClusterRequest, GetClusterResponse
from fabtrack.v1.history_pb2 import WatchRequest, WatchResponse
from fabtrack.v1.ingest_pb2 import Batch, SendBatchRequest, SendBatchResponse
from fabtrack.v1.job_pb2 import CreateJobRequest, CreateJobResponse

LOST = object()  # An answer that never reaches the client.
SERVING, NOT_SERVING = b"\x08\x01", b"\x08\x02"


class MockNode(grpc.GenericRpcHandler):
    """Answers each RPC with the responses under its name, and keeps what it was sent."""

    def __init__(self, health, answers):
        self.health = health
        self.answers = answers
        self.requests = []
        self.headers = {}

    def service(self, details):
        name = details.method.rpartition("/")[2]
        if name == "Check":
            return grpc.unary_unary_rpc_method_handler(lambda request, context: self.health)

        def answer(request, context):
            self.requests.append(request)
            self.headers = dict(context.invocation_metadata())
            for response in self.answers[name]:
                if response is LOST:
                    context.abort(grpc.StatusCode.UNAVAILABLE, "the leader has changed")
                yield response.SerializeToString()

        return grpc.unary_stream_rpc_method_handler(answer)


class MockCase(unittest.TestCase):
    def setUp(self):
        self.addresses = []

    def add_node(self, health=SERVING, **answers):
        node = MockNode(health, answers)
        server = grpc.server(self.enterContext(ThreadPoolExecutor(2)), [node])
        self.addresses.append(f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}")
        server.start()
        self.addCleanup(server.stop, None)
        return node

    def add_dead_node(self, frozen=False):
        """A dead node refuses connections. A frozen one takes them, and says nothing."""
        holder = self.enterContext(socket.socket())
        holder.bind(("127.0.0.1", 0))
        if frozen:
            holder.listen()
        self.addresses.append(f"127.0.0.1:{holder.getsockname()[1]}")


class PythonFailoverTest(MockCase):
    def connect(self, **options):
        return self.enterContext(fabtrack.Client(", ".join(self.addresses), **options))

    def test_dead_frozen_and_unhealthy_nodes_are_passed_over(self):
        self.add_dead_node()
        self.add_dead_node(frozen=True)
        unhealthy = self.add_node(NOT_SERVING)
        self.add_node(Rebuild=[RebuildResponse(revision=7)])
        self.assertEqual(self.connect().call(RebuildRequest(), RebuildResponse).revision, 7)
        self.assertEqual(unhealthy.requests, [])

    def test_with_no_node_at_all_a_call_says_so(self):
        self.add_dead_node()
        self.add_dead_node()
        with self.assertRaisesRegex(fabtrack.RpcError, "none of the 2 nodes answers"):
            self.connect().call(GetClusterRequest(), GetClusterResponse)

    def test_a_minority_is_heard_in_its_own_words(self):
        self.add_dead_node()
        self.add_node(NOT_SERVING, Rebuild=[LOST])
        with self.assertRaises(fabtrack.RpcError) as raised:
            self.connect().call(RebuildRequest(), RebuildResponse, timeout=2)
        self.assertRegex(raised.exception.message, "^the leader has changed; ")

    def test_only_a_numbered_batch_is_sent_again(self):
        self.add_node(SendBatch=[LOST])
        second = self.add_node(SendBatch=[SendBatchResponse()])
        with self.assertRaisesRegex(fabtrack.RpcError, "may have taken effect"):
            self.connect().call(SendBatchRequest(batch=Batch(source="host")), SendBatchResponse)
        self.assertEqual(second.requests, [])
        numbered = SendBatchRequest(batch=Batch(source="host", sequence=1))
        self.connect().call(numbered, SendBatchResponse)
        self.assertEqual(second.requests, [numbered.SerializeToString()])

    def test_a_job_is_sent_again_under_its_id_and_the_next_has_another(self):
        first = self.add_node(CreateJob=[LOST])
        second = self.add_node(CreateJob=[CreateJobResponse()])
        client, request = self.connect(), CreateJobRequest()
        client.call(request, CreateJobResponse)
        client.call(request, CreateJobResponse)
        lost, repeated, other = (CreateJobRequest.FromString(sent).request_id
                                 for sent in first.requests + second.requests)
        self.assertEqual(lost, repeated)
        self.assertNotIn(lost, ("", other))

    def test_a_watch_goes_on_after_its_last_whole_revision(self):
        half = WatchResponse(gone_entities=["A"])
        self.add_node(Watch=[WatchResponse(revision=4), half, LOST])
        second = self.add_node(Watch=[half, WatchResponse(revision=5)])
        self.assertEqual(list(self.connect().stream(WatchRequest(), WatchResponse)),
                         [WatchResponse(revision=4), half, WatchResponse(revision=5)])
        self.assertEqual(WatchRequest.FromString(second.requests[0]).after_revision, 4)

    def test_reads_are_stale_only_on_request(self):
        node = self.add_node(GetCluster=[GetClusterResponse()])
        for stale, header in ((False, None), (True, "true")):
            self.assertEqual(fabtrack.cluster_nodes(self.connect(stale_reads=stale)), [])
            self.assertEqual(node.headers.get("fabtrack-stale-read"), header)

    def test_each_address_is_checked(self):
        for addresses in ("127.0.0.1:1,", "127.0.0.1:1,nowhere", ",".join(["127.0.0.1:1"] * 17)):
            self.assertRaises(ValueError, fabtrack.Client, addresses)


class CommandLineFailoverTest(MockCase):
    def run_command(self, *words):
        return subprocess.run([BIN / "fabtrack", "--server", ",".join(self.addresses), *words],
                              capture_output=True, text=True, timeout=TIMEOUT)

    def test_dead_frozen_and_unhealthy_nodes_are_passed_over(self):
        self.add_dead_node()
        self.add_dead_node(frozen=True)
        unhealthy = self.add_node(NOT_SERVING)
        self.add_node(Rebuild=[RebuildResponse(revision=7)])
        done = self.run_command("rebuild")
        self.assertIn("revision 7", done.stdout)
        self.assertIn(f"only the node at {self.addresses[3]} was rebuilt", done.stderr)
        self.assertEqual(unhealthy.requests, [])

    def test_with_no_node_at_all_a_command_says_so(self):
        self.add_dead_node()
        self.add_dead_node()
        self.assertIn("none of the 2 nodes answers", self.run_command("status").stderr)

    def test_only_what_is_harmless_is_sent_again(self):
        self.add_node(Rebuild=[LOST], Verify=[LOST])
        second = self.add_node(Verify=[VerifyResponse(revision=7)])
        self.assertIn("may have taken effect", self.run_command("rebuild").stderr)
        self.assertEqual(second.requests, [])
        self.assertIn("revision 7", self.run_command("verify").stdout)

    def test_a_job_is_sent_again_under_its_id(self):
        first = self.add_node(CreateJob=[LOST])
        second = self.add_node(CreateJob=[CreateJobResponse(job={"id": 42})])
        line = ROOT / "examples/lines/two-tools-in-series.yaml"
        self.assertEqual(self.run_command("simulate", line, "--no-wait").stdout, "42\n")
        lost, repeated = map(CreateJobRequest.FromString, first.requests + second.requests)
        self.assertEqual(lost, repeated)
        self.assertNotEqual(lost.request_id, "")

    def test_reads_are_stale_only_on_request(self):
        node = self.add_node(GetCluster=[GetClusterResponse()])
        for flags, header in (((), None), (("--stale",), "true")):
            self.assertIn("not in a cluster", self.run_command("cluster", "status", *flags).stdout)
            self.assertEqual(node.headers.get("fabtrack-stale-read"), header)
