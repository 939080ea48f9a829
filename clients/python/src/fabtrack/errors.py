"""What can go wrong. A bad argument is a plain ValueError or TypeError."""

from collections.abc import Sequence
from dataclasses import dataclass

import grpc

from fabtrack.v1.event_pb2 import Event, Reading, WipLevel

Item = Event | Reading | WipLevel


class Error(Exception):
    """The base of this package's errors."""


class RpcError(Error):
    """A call failed. Tell the causes apart by `code`, and not by the text.

    With RESOURCE_EXHAUSTED, `pushed_back` is True if the daemon has no room just now, so that the
    call may be repeated, and False for a fixed limit. It is None if the daemon did not say.
    """

    def __init__(
        self, code: grpc.StatusCode, message: str, pushed_back: bool | None = None
    ) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        self.pushed_back = pushed_back

    def __str__(self) -> str:
        return f"{self.code.name}: {self.message}"


@dataclass(frozen=True)
class Refusal:
    """An item that the daemon would not store."""

    item: Item
    code: str  # A Refusal.Code of ingest.proto with no prefix, such as "UNKNOWN_STATE".
    reason: str


class RefusedError(Error):
    """The daemon refused `count` items and stored the rest. `refusals` has the first 1,000."""

    def __init__(self, refusals: Sequence[Refusal], count: int) -> None:
        super().__init__(refusals, count)
        self.refusals = list(refusals)
        self.count = count

    def __str__(self) -> str:
        return f"the daemon refused {self.count} item(s); the first: {self.refusals[0].reason}"


class ImportRefusedError(Error):
    """An import has items that the daemon refuses. `refusals` has those of the first such batch.

    `import_id` is None if nothing was stored. Otherwise the import is left unfinished: a
    replacement then changes no figure, and what any other import has stored can be retracted.
    """

    def __init__(self, refusals: Sequence[Refusal], import_id: int | None) -> None:
        super().__init__(refusals, import_id)
        self.refusals = list(refusals)
        self.import_id = import_id

    def __str__(self) -> str:
        unfinished = f"import {self.import_id} is left unfinished"
        outcome = "nothing was stored" if self.import_id is None else unfinished
        return f"the daemon refused an item, and {outcome}: {self.refusals[0].reason}"


class UnsentError(Error):
    """A sender has stopped for good, because of `cause`.

    `unsent` has the items with no ack, in order; the first batch of them may have been stored.
    `refusals` has those that no RefusedError has yet told of.
    """

    def __init__(
        self, cause: BaseException, unsent: Sequence[Item], refusals: Sequence[Refusal]
    ) -> None:
        super().__init__(cause, unsent, refusals)
        self.cause = cause
        self.unsent = list(unsent)
        self.refusals = list(refusals)

    def __str__(self) -> str:
        return f"the sender stopped with {len(self.unsent)} item(s) unsent: {self.cause}"


class JobError(Error):
    """A job failed or was cancelled. The daemon keeps it under `job_id`."""

    def __init__(self, job_id: int, reason: str) -> None:
        super().__init__(job_id, reason)
        self.job_id = job_id
        self.reason = reason

    def __str__(self) -> str:
        return f"job {self.job_id} has no result: {self.reason}"


class DataWarning(UserWarning):
    """The daemon's reason to doubt a result."""

    def __init__(self, kind: str, message: str, others: Sequence[str] = ()) -> None:
        super().__init__(kind, message)
        self.others = list(others)  # The further messages of this kind, as about other tools.
        self.kind = kind  # A Warning.Kind of common.proto with no prefix: "PERIOD_PAST_NOW".
        self.message = message

    def __str__(self) -> str:
        if not self.others:
            return self.message
        return f"{self.message} (There are {len(self.others)} more of this kind.)"
