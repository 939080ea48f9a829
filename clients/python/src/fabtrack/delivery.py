"""Gets one batch after another stored exactly once, across restarts of the daemon."""

import logging
import threading
import time

import grpc

from fabtrack.client import FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS, Client
from fabtrack.errors import RpcError
from fabtrack.nodes import NODE_FAILURES
from fabtrack.v1 import ingest_pb2

_log = logging.getLogger("fabtrack")

_OUTAGES = (*NODE_FAILURES, grpc.StatusCode.DEADLINE_EXCEEDED)
# A call may take so much longer than the client's silence. A dead connection is thus dropped first,
# and even the shortest patience is spent on new ones.
_SPARE_SECONDS = 5.0


def _is_outage(error: RpcError) -> bool:
    if error.code == grpc.StatusCode.RESOURCE_EXHAUSTED:
        # Neither a daemon of version 0.1 nor gRPC, when its buffers are full, says whether it is
        # load. But batches are far below the limit on size.
        return error.pushed_back is not False
    return error.code in _OUTAGES


class Delivery:
    """Belongs to one thread, but any may set `abandoned` to end the waiting."""

    def __init__(self, client: Client, source: str, patience: float) -> None:
        self.abandoned = threading.Event()
        self._client = client
        self._source = source
        self._patience = patience
        self._timeout = client.silence + _SPARE_SECONDS
        # Later, a wrong address would look like a daemon that is away.
        self._last_acked = client.call_patiently(
            ingest_pb2.GetSourceRequest(source=source),
            ingest_pb2.GetSourceResponse,
            timeout=self._timeout,
            patience=patience,
        ).last_sequence

    def deliver(self, request: ingest_pb2.SendBatchRequest) -> ingest_pb2.Ack:
        """Numbers the batch, and sends it until it is acked. An RpcError is final."""
        request.batch.source = self._source
        outage_start = None
        pause = FIRST_PAUSE_SECONDS
        while True:
            try:
                ack = self._attempt(request)
            except RpcError as error:
                if not _is_outage(error):
                    raise
                if outage_start is None:
                    outage_start = time.monotonic()
                    _log.warning("Waiting up to %g s for the daemon: %s", self._patience, error)
                waited = time.monotonic() - outage_start
                if waited >= self._patience or self.abandoned.wait(pause):
                    message = f"gave up after {waited:.0f} s: {error.message}"
                    raise RpcError(error.code, message, error.pushed_back) from None
                # The channel spaces out its own attempts to connect, so only load needs more.
                longest = LONGEST_PAUSE_SECONDS if error.pushed_back else FIRST_PAUSE_SECONDS
                pause = min(2 * pause, longest)
            else:
                if outage_start is not None:
                    _log.warning("The daemon is back; going on.")
                return ack

    def _attempt(self, request: ingest_pb2.SendBatchRequest) -> ingest_pb2.Ack:
        while True:
            # Asked each time, since the daemon may have been replaced while there was nothing to
            # send, with no outage to show for it.
            last = self._ask_last_sequence()
            if last < self._last_acked:
                raise RpcError(
                    grpc.StatusCode.DATA_LOSS,
                    f"the daemon came back with an older or another database: it had acked batch "
                    f"{self._last_acked} of {self._source!r}, and now its last is {last}",
                )
            # A resend keeps its number, which is how the daemon knows it.
            request.batch.sequence = request.batch.sequence or last + 1
            try:
                response = self._client.call(
                    request, ingest_pb2.SendBatchResponse, timeout=self._timeout
                )
            except RpcError as error:
                if error.code != grpc.StatusCode.ALREADY_EXISTS:
                    raise
                # The number went to other items, such as a killed predecessor's last batch. So
                # these were not stored, and may take a new one.
                request.batch.sequence = 0
            else:
                self._last_acked = response.ack.sequence
                return response.ack

    def _ask_last_sequence(self) -> int:
        request = ingest_pb2.GetSourceRequest(source=self._source)
        response = self._client.call(request, ingest_pb2.GetSourceResponse, timeout=self._timeout)
        return response.last_sequence
