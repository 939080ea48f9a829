"""Carries a watch over from one node of a cluster to the next, with no gap and no repeat."""

import contextlib
from collections.abc import Callable, Generator
from typing import Any, TypeVar

from google.protobuf.message import Message

from fabtrack.errors import RpcError
from fabtrack.nodes import NODE_FAILURES, Failover, NodeList

Response = TypeVar("Response", bound=Message)


def is_watch(request: Message) -> bool:
    return bool(request.DESCRIPTOR.name.startswith("Watch"))


def resume_watch(
    attempt: Callable[[Message, float | None], Generator[Response, None, None]],
    request: Message,
    nodes: NodeList,
    timeout: float | None,
) -> Generator[Response, None, None]:
    """Gives the responses of one stream after another, each opened by `attempt`.

    The watch of a job has no revisions, and simply starts with the job as it is now.
    """
    asked = type(request)()
    asked.CopyFrom(request)
    has_revisions = "after_revision" in asked.DESCRIPTOR.fields_by_name
    failover = Failover(timeout)
    while True:
        # A revision may take several responses. They are held until the last, since the next stream
        # would repeat those of a revision that this one broke off in.
        held: list[Response] = []
        try:
            with contextlib.closing(attempt(asked, failover.time_left())) as responses:
                for response in responses:
                    failover.note_success()
                    held.append(response)
                    if has_revisions and not response.HasField("revision"):
                        continue
                    if has_revisions:
                        _resume_after(response, asked)
                    yield from held
                    held.clear()
            return
        except RpcError as error:
            if error.code not in NODE_FAILURES or nodes.closed or failover.is_late():
                raise
        failover.pause_after_failure()


def _resume_after(response: Any, request: Any) -> None:
    request.after_revision = response.revision
    if "time" in response.DESCRIPTOR.fields_by_name and response.HasField("time"):
        request.after_time.CopyFrom(response.time)
