"""Which requests can be sent again when their answer is lost, though they may have taken effect.

clients/cpp/repeats.h has the same rules.
"""

import uuid

from google.protobuf.message import Message

from fabtrack.v1.cluster_pb2 import ResignLeaderRequest
from fabtrack.v1.ingest_pb2 import SendBatchRequest

# The names of requests start with these if they only read, or if their RPC promises that a repeat
# changes nothing.
_REPEATABLE_NAMES = (
    "Get", "List", "Check", "Preview", "Export", "Summarize", "Rank", "Qualify", "Verify",
    "ApplyPlant", "FinishImport", "CancelJob",
)


def with_request_id(request: Message) -> Message:
    """Gives a copy with a random `request_id` if that field is there and empty, else `request`."""
    if getattr(request, "request_id", None) != "":
        return request
    copy = type(request)()
    copy.CopyFrom(request)
    setattr(copy, "request_id", uuid.uuid4().hex)
    return copy


def is_harmless_to_repeat(request: Message) -> bool:
    """Whether sending `request` twice leaves the daemon as sending it once does."""
    if isinstance(request, SendBatchRequest):
        # An import's batches have no numbers, but exact repeats of its items change nothing.
        return bool(request.batch.sequence > 0 or request.batch.import_id > 0)
    if isinstance(request, ResignLeaderRequest):
        return bool(request.node)
    if getattr(request, "request_id", "") or getattr(request, "validate_only", False):
        return True
    return bool(request.DESCRIPTOR.name.startswith(_REPEATABLE_NAMES))
