"""The daemons that a Client may call, and its choice among them.

Several addresses are the nodes of one cluster. A client stays with one node until a call to it
fails, and then takes the next that passes its health check.
"""

import contextlib
import enum
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import grpc

from fabtrack.errors import RpcError

Result = TypeVar("Result")

# A stopping daemon cancels the calls that it has not begun, and gRPC reports some broken
# connections as UNKNOWN.
NODE_FAILURES = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED, grpc.StatusCode.UNKNOWN)

_HEALTH_PATH = "/grpc.health.v1.Health/Check"
_HEALTH_CHECK_SECONDS = 1.0
_HANDSHAKE_SECONDS = 0.2
_LONGEST_FAILOVER_SECONDS = 10.0
_FAILOVER_PAUSE_SECONDS = 0.1
# gRPC's HealthCheckResponse with the status SERVING. Its generated code is another package.
_SERVING_ON_WIRE = b"\x08\x01"


@dataclass(eq=False)
class Node:
    address: str
    channel: grpc.Channel
    has_tls: bool


class _Health(enum.IntEnum):
    SILENT = 0
    NOT_SERVING = 1
    SERVING = 2


class Failover:
    """The clock of one call, which may go on for ten seconds after it first fails."""

    def __init__(self, timeout: float | None) -> None:
        self._deadline = math.inf if timeout is None else time.monotonic() + timeout
        self._failing_since: float | None = None

    def time_left(self) -> float | None:
        """Gives what is left of the caller's timeout."""
        return None if self._deadline == math.inf else max(0.0, self._deadline - time.monotonic())

    def is_late(self) -> bool:
        """Whether the next attempt should be the last, so that its error is the node's own."""
        if self._failing_since is None:
            return False
        end = min(self._failing_since + _LONGEST_FAILOVER_SECONDS,
                  self._deadline - _HEALTH_CHECK_SECONDS)
        return time.monotonic() >= end

    def pause_after_failure(self) -> None:
        if self._failing_since is None:
            self._failing_since = time.monotonic()
        time.sleep(_FAILOVER_PAUSE_SECONDS)

    def note_success(self) -> None:
        self._failing_since = None


class NodeList:
    """It is thread-safe. With one node it checks no health, and tries each call once."""

    def __init__(self, nodes: list[Node]) -> None:
        self.has_several = len(nodes) > 1
        self.current = nodes[0]
        self.closed = False
        self._nodes = nodes
        self._last_call_was_answered = False
        self._lock = threading.Lock()

    def call(
        self,
        attempt: Callable[[Node, float | None], Result],
        repeatable: bool,
        timeout: float | None,
    ) -> Result:
        """Makes a unary call by `attempt`, which gets a node and the time that is left.

        A `repeatable` call goes from node to node for long enough to outlast an election. Any other
        waits as long for a healthy node, and is sent once. Neither waits if no node answers at all.
        """
        if not self.has_several:
            try:
                return attempt(self.current, timeout)
            except RpcError as error:
                self.leave_if_failed(self.current, error)
                raise
        failover = Failover(timeout)
        while True:
            if repeatable and self._last_call_was_answered:
                node, health = self.current, _Health.SERVING
            else:
                node, health = self._choose(failover.time_left())
            is_late = failover.is_late()
            # In the end even a node that does not serve is called, since its refusal says why.
            if repeatable or is_late or health != _Health.NOT_SERVING:
                try:
                    result = attempt(node, failover.time_left())
                except RpcError as error:
                    if not self.leave_if_failed(node, error):
                        raise
                    if is_late or not repeatable or health == _Health.SILENT:
                        raise self._explain(error, health, repeatable) from None
                else:
                    self._last_call_was_answered = True
                    return result
            failover.pause_after_failure()

    def choose_for_stream(self) -> Node:
        """A node that is silent delays it by a second."""
        return self._choose(None)[0] if self.has_several else self.current

    def leave_if_failed(self, node: Node, error: RpcError) -> bool:
        """Moves on from `node` if another might not give `error`, and says whether that is so."""
        failed = error.code in NODE_FAILURES and not self.closed
        if failed and node.has_tls:
            _let_connect(node)
        # A timeout may be the caller's haste or a frozen node, so the next call checks.
        timed_out = error.code == grpc.StatusCode.DEADLINE_EXCEEDED
        self._last_call_was_answered = not (failed or timed_out)
        with self._lock:
            # Of several calls that fail together, only the first moves on.
            if failed and self.current is node:
                self.current = self._nodes[(self._nodes.index(node) + 1) % len(self._nodes)]
        return failed

    def close(self) -> None:
        self.closed = True
        for node in self._nodes:
            node.channel.close()

    def _choose(self, time_left: float | None) -> tuple[Node, _Health]:
        """Makes the healthiest node the current one. Of equals, the first from that one wins."""
        patience = _HEALTH_CHECK_SECONDS
        if time_left is not None:  # Silent nodes must leave time for the call itself.
            patience = min(patience, time_left / (len(self._nodes) + 1))
        start = self._nodes.index(self.current)
        best, best_health = self._nodes[start], _Health.SILENT
        for node in self._nodes[start:] + self._nodes[:start]:
            if (health := _check_health(node, patience)) > best_health:
                best, best_health = node, health
            if health == _Health.SERVING:
                break
        self.current = best
        return best, best_health

    def _explain(self, error: RpcError, health: _Health, repeatable: bool) -> RpcError:
        message = error.message
        if health == _Health.SILENT:
            message = f"none of the {len(self._nodes)} nodes answers: {message}"
        if not repeatable:
            message += "; the call may have taken effect, so look before you repeat it"
        return RpcError(error.code, message, error.pushed_back)


def _let_connect(node: Node) -> None:
    """Waits a moment for the node.

    gRPC reads its sockets only while a call waits, or else every five seconds. After an outage the
    calls fail with no wait, so no TLS handshake would ever end in time.
    """
    with contextlib.suppress(grpc.RpcError, ValueError):  # The latter if it is closed meanwhile.
        node.channel.unary_unary(_HEALTH_PATH)(b"", timeout=_HANDSHAKE_SECONDS, wait_for_ready=True)


def _check_health(node: Node, timeout: float) -> _Health:
    check = node.channel.unary_unary(_HEALTH_PATH)
    try:
        answer = check(b"", timeout=timeout)
    except grpc.RpcError:
        return _Health.SILENT
    return _Health.SERVING if answer == _SERVING_ON_WIRE else _Health.NOT_SERVING
