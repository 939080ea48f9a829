"""Arguments as the fields of a request, and the fields of a response as plain values."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from google.protobuf.message import Message

from fabtrack.times import to_datetime, to_timestamp
from fabtrack.v1.common_pb2 import Period

LARGEST_PAGE = 10_000


def names(entities: str | Iterable[str]) -> list[str]:
    return [entities] if isinstance(entities, str) else list(entities)


def open_period(start: datetime | None, end: datetime | None) -> Period | None:
    """Makes a period either of whose ends may be open, or None for all time."""
    if start is None and end is None:
        return None
    made = Period(to=None if end is None else to_timestamp(end))
    if start is not None:
        getattr(made, "from").CopyFrom(to_timestamp(start))
    return made


def optional(message: Message, field: str) -> Any:
    return getattr(message, field) if message.HasField(field) else None


def optional_time(message: Message, field: str) -> datetime | None:
    return to_datetime(getattr(message, field)) if message.HasField(field) else None
