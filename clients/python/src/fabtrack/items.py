"""What a host sends. event.proto says what each field means. A time of None is now."""

from collections.abc import Mapping
from datetime import datetime, timezone

from google.protobuf.timestamp_pb2 import Timestamp

from fabtrack.times import to_timestamp
from fabtrack.v1.event_pb2 import Automation, Event, Reading, WipLevel


def event(
    entity: str,
    state: str | None = None,
    *,
    time: datetime | None = None,
    cycles: int | None = None,
    unit: str | None = None,
    reason: str | None = None,
    labels: Mapping[str, str] | None = None,
    pm_class: str | None = None,
    attempted: str | None = None,
    automation: Automation | None = None,
    fallback: bool | None = None,
    own_state: bool | None = None,
) -> Event:
    """A state entered, cycles completed, an automation state, or several of these."""
    return Event(
        entity=entity,
        time=_stamp(time),
        state=state,
        cycles=cycles,
        unit=unit,
        reason=reason,
        labels=labels,
        pm_class=pm_class,
        attempted=attempted,
        automation=automation,
        fallback=fallback,
        own_state=own_state,
    )


def heartbeat(entity: str, *, time: datetime | None = None) -> Event:
    """Says that the host is alive, and has reported all changes of the entity's tool up to then."""
    return Event(entity=entity, time=_stamp(time), heartbeat=True)


def reading(
    entity: str,
    sensors: Mapping[str, float] | None = None,
    *,
    time: datetime | None = None,
    recipe: str | None = None,
    score: float | None = None,
) -> Reading:
    """Sensor values, or a ready health score."""
    return Reading(entity=entity, time=_stamp(time), sensors=sensors, recipe=recipe, score=score)


def wip_level(tool_set: str, wip: int, *, time: datetime | None = None) -> WipLevel:
    """The work that waits in front of a tool set."""
    return WipLevel(tool_set=tool_set, time=_stamp(time), wip=wip)


def _stamp(time: datetime | None) -> Timestamp:
    return to_timestamp(datetime.now(timezone.utc) if time is None else time)
