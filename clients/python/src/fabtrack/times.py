"""Times between Python and the wire."""

from datetime import datetime, timedelta, timezone

from google.protobuf.timestamp_pb2 import Timestamp

from fabtrack.v1.common_pb2 import Period

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)


def to_timestamp(time: datetime) -> Timestamp:
    """Refuses a naive time: any guess at its zone could shift a history by hours, unnoticed."""
    if not isinstance(time, datetime):
        raise TypeError(f"{time!r} is not a datetime")
    if time.utcoffset() is None:
        raise ValueError(f"{time} has no time zone; give it one, as in datetime.now(timezone.utc)")
    since = time - _EPOCH
    return Timestamp(seconds=since.days * 86_400 + since.seconds, nanos=since.microseconds * 1000)


def to_datetime(time: Timestamp) -> datetime:
    return _EPOCH + timedelta(seconds=time.seconds, microseconds=time.nanos // 1000)


def period(start: datetime, end: datetime | None = None) -> Period:
    """Makes [start, end), whose field `from` Python cannot spell. With no end it lasts till now."""
    made = Period(to=None if end is None else to_timestamp(end))
    getattr(made, "from").CopyFrom(to_timestamp(start))
    return made
