"""Sends a host's items in batches, from a thread of its own."""

import atexit
import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

from fabtrack.batches import KINDS, MAX_BATCH_BYTES, MAX_BATCH_ITEMS, check_kind, read_refusal
from fabtrack.client import Client
from fabtrack.delivery import Delivery
from fabtrack.errors import Item, Refusal, RefusedError, UnsentError
from fabtrack.v1 import ingest_pb2

_log = logging.getLogger("fabtrack")

_MAX_PENDING_BYTES = 64 << 20
_MAX_REMEMBERED_DOUBTS = 1_000
_MAX_KEPT_REFUSALS = 1_000


class _Pending(NamedTuple):
    kind: type[Item]
    wire: bytes  # Smaller than the message, and safe from the caller's later changes.
    due: float

    def item(self) -> Item:
        parsed: Item = self.kind.FromString(self.wire)
        return parsed


class Sender:
    """Batches, numbers and resends items, so that each is stored once or is told of in an error.

        with Sender(client, "etch-host") as sender:
            sender.send(event("ETCH1", "PRD"))

    It is thread-safe. Items wait in memory, so those with no ack are lost if the process is
    killed; flush() says when they are on the daemon's disk. Times are in seconds.

    Args:
        source: The host's lasting name. Numbering goes on from the daemon's last batch of it.
        batch_size: A batch leaves when it has so many items, or 2 MiB,
        linger: or when its oldest item has waited so long.
        max_pending: send() waits while so many items, or 64 MiB, have no ack.
        patience: How long one outage may last; math.inf for ever.
        on_refusal: Gets each item that the daemon refuses, on the sender's thread. Without it, or
            if it raises, refusals are logged, and raised by the next flush() or close().

    Raises:
        RpcError: The daemon is not there at the start, or does not let this caller send.
    """

    def __init__(
        self,
        client: Client,
        source: str,
        *,
        batch_size: int = 5_000,
        linger: float = 0.2,
        max_pending: int = 100_000,
        patience: float = 300.0,
        on_refusal: Callable[[Refusal], object] | None = None,
    ) -> None:
        if not 1 <= batch_size <= MAX_BATCH_ITEMS:
            raise ValueError(f"batch_size must be from 1 to {MAX_BATCH_ITEMS:,}")
        if max_pending < 1:
            raise ValueError("max_pending must be at least 1")
        if not (linger >= 0 and patience >= 0):
            raise ValueError("linger and patience must be at least 0")
        self._batch_size = min(batch_size, max_pending)
        self._linger = linger
        self._max_pending = max_pending
        self._on_refusal = on_refusal
        self._delivery = Delivery(client, source, patience)

        self._changed = threading.Condition()  # Guards all that follows.
        self._pending: deque[_Pending] = deque()  # An item stays until its ack is handled.
        self._pending_bytes = 0
        self._acked = 0
        self._wanted = 0  # How many items a flush waits to see acked.
        self._refusals: list[Refusal] = []
        self._refusal_count = 0
        self._overruled = 0
        self._logged_doubts: deque[str] = deque(maxlen=_MAX_REMEMBERED_DOUBTS)
        self._failure: BaseException | None = None
        self._closed = False

        self._thread = threading.Thread(target=self._run, name="fabtrack-sender", daemon=True)
        self._thread.start()
        atexit.register(self.close)

    @property
    def overruled(self) -> int:
        """How many stored states the acked items have replaced by different ones.

        The daemon does not count them while it rebuilds or corrects its histories.
        """
        with self._changed:
            return self._overruled

    def send(self, item: Item, *, timeout: float | None = None) -> None:
        """Queues a copy of `item`, waiting for room if need be. If it raises, it queued nothing.

        Raises:
            TimeoutError: There was no room in time. The sender goes on.
            UnsentError: The sender has stopped.
        """
        check_kind(item)
        wire = item.SerializeToString()
        if len(wire) > MAX_BATCH_BYTES:
            raise ValueError(f"the item has {len(wire):,} bytes; the limit is {MAX_BATCH_BYTES:,}")
        with self._changed:
            # Only the sender's thread makes room, so on_refusal must not wait for it.
            in_callback = threading.current_thread() is self._thread
            if not in_callback and not self._changed.wait_for(self._may_queue, timeout):
                raise TimeoutError(f"{len(self._pending):,} items still wait for the daemon")
            self._raise_failure()
            if self._closed and not in_callback:
                raise ValueError("the sender is closed")
            self._pending.append(_Pending(type(item), wire, time.monotonic() + self._linger))
            self._pending_bytes += len(wire)
            if len(self._pending) == 1 or self._has_full_batch():
                self._changed.notify_all()

    def flush(self, *, timeout: float | None = None) -> None:
        """Waits until all that was sent before is on the daemon's disk, or refused.

        Raises:
            RefusedError: Items were refused since the last flush. The sender goes on.
            TimeoutError: Some still have no ack. The sender goes on.
            UnsentError: The sender has stopped.
        """
        self._forbid_in_callback()
        with self._changed:
            self._wanted = wanted = self._acked + len(self._pending)
            self._changed.notify_all()
            if not self._changed.wait_for(
                lambda: self._acked >= wanted or self._failure is not None, timeout
            ):
                raise TimeoutError(f"{wanted - self._acked:,} items still wait for the daemon")
            self._raise_failure()
            self._raise_refusals()

    def close(self, *, timeout: float | None = None) -> None:
        """Flushes and stops. It is called at the interpreter's exit if it was not before.

        Raises:
            RefusedError: Items were refused since the last flush.
            UnsentError: Some have no ack, because time ran out or the sender had stopped.
        """
        self._forbid_in_callback()
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            if not self._changed.wait_for(
                lambda: not self._pending or self._failure is not None, timeout
            ):
                self._fail(TimeoutError(f"close() waited {timeout} s for the daemon"))
            atexit.unregister(self.close)
            self._raise_failure()
            self._raise_refusals()

    def __enter__(self) -> "Sender":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _forbid_in_callback(self) -> None:
        if threading.current_thread() is self._thread:
            raise RuntimeError("on_refusal cannot wait for the sender that calls it")

    def _may_queue(self) -> bool:
        if self._closed or self._failure is not None:
            return True
        return len(self._pending) < self._max_pending and self._pending_bytes < _MAX_PENDING_BYTES

    def _has_full_batch(self) -> bool:
        return len(self._pending) >= self._batch_size or self._pending_bytes >= MAX_BATCH_BYTES

    def _fail(self, cause: BaseException) -> None:
        if self._failure is None:
            _log.error("The sender stopped with %d item(s) unsent: %s", len(self._pending), cause)
            self._failure = cause
        self._delivery.abandoned.set()
        self._changed.notify_all()

    def _raise_failure(self) -> None:
        if self._failure is not None:
            unsent = [each.item() for each in self._pending]
            raise UnsentError(self._failure, unsent, self._refusals) from self._failure

    def _raise_refusals(self) -> None:
        if self._refusals:
            error = RefusedError(self._refusals, self._refusal_count)
            self._refusals, self._refusal_count = [], 0
            raise error

    def _run(self) -> None:
        try:
            while batch := self._await_batch():
                self._deliver(batch)
        except BaseException as error:  # Whatever ends this thread must wake those who wait.
            with self._changed:
                self._fail(error)

    def _await_batch(self) -> list[_Pending]:
        """Gives an empty one when there will be no more."""
        with self._changed:
            while self._failure is None and not self._closed:
                if self._has_full_batch() or self._wanted > self._acked:
                    break
                left = self._pending[0].due - time.monotonic() if self._pending else float("inf")
                if left <= 0:
                    break
                self._changed.wait(min(left, 3600))
            batch: list[_Pending] = []
            size = 0
            for each in self._pending if self._failure is None else ():
                size += len(each.wire)
                if len(batch) == self._batch_size or size > MAX_BATCH_BYTES:
                    break
                batch.append(each)
            return batch

    def _deliver(self, batch: list[_Pending]) -> None:
        batch.sort(key=lambda each: KINDS.index(each.kind))
        request = ingest_pb2.SendBatchRequest()
        lists: Any = (request.batch.events, request.batch.readings, request.batch.wip_levels)
        for each in batch:
            lists[KINDS.index(each.kind)].add().MergeFromString(each.wire)
        ack = self._delivery.deliver(request)

        refusals = [read_refusal(each, batch[each.index].item()) for each in ack.refusals]
        unhandled = [each for each in refusals if not self._hand_over(each)]
        if unhandled:
            first = unhandled[0].reason
            _log.warning("The daemon refused %d item(s); the first: %s", len(unhandled), first)
        if ack.overruled:
            _log.warning("Batch %d overruled %d stored state(s).", ack.sequence, ack.overruled)
        for doubt in ack.warnings:
            # Every batch of a retired entity draws the same warning.
            if doubt.message not in self._logged_doubts:
                self._logged_doubts.append(doubt.message)
                _log.warning("%s", doubt.message)
        with self._changed:
            self._overruled += ack.overruled
            self._refusals += unhandled[: _MAX_KEPT_REFUSALS - len(self._refusals)]
            self._refusal_count += len(unhandled)
            for _ in batch:
                self._pending_bytes -= len(self._pending.popleft().wire)
            self._acked += len(batch)
            self._changed.notify_all()

    def _hand_over(self, refusal: Refusal) -> bool:
        if self._on_refusal is None:
            return False
        try:
            self._on_refusal(refusal)
        except Exception:
            _log.exception("on_refusal failed")
            return False
        return True
