"""What the daemon's batches may hold, and how its refusals point into them."""

from fabtrack.enums import enum_name
from fabtrack.errors import Item, Refusal
from fabtrack.v1 import ingest_pb2
from fabtrack.v1.event_pb2 import Event, Reading, WipLevel

MAX_BATCH_ITEMS = 10_000
# Within the daemon's limit on a parsed request, even if it is all tiny labels.
MAX_BATCH_BYTES = 2 << 20
# In the order in which a refusal's index counts them.
KINDS = (Event, Reading, WipLevel)


def check_kind(item: Item) -> None:
    if not isinstance(item, KINDS):
        raise TypeError(f"{item!r} is not an Event, a Reading or a WipLevel")


def read_refusal(wire: ingest_pb2.Refusal, item: Item) -> Refusal:
    return Refusal(item, enum_name(wire, "code", "CODE_") or "UNSPECIFIED", wire.reason)
