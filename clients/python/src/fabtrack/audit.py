"""What was sent, imported and corrected, as rows like those of rows.py.

`entities` is a name or several, and none means all. Either end of a period may be left open.
"""

from collections.abc import Iterable
from datetime import datetime

from fabtrack.client import Client
from fabtrack.doubts import warn_of
from fabtrack.enums import enum_name
from fabtrack.fields import LARGEST_PAGE, names, open_period, optional, optional_time
from fabtrack.rows import Row
from fabtrack.v1 import common_pb2, correction_pb2, history_pb2


def events(
    client: Client,
    entities: str | Iterable[str] = (),
    *,
    start: datetime | None = None,
    end: datetime | None = None,
    in_force_only: bool = False,
    timeout: float | None = None,
) -> list[Row]:
    """A row for each thing that an event said, with its sender and what became of it."""
    request = history_pb2.ListEventsRequest(
        entities=names(entities),
        period=open_period(start, end),
        in_force_only=in_force_only,
        page_size=LARGEST_PAGE,
    )
    rows = []
    doubts: list[common_pb2.Warning] = []
    for page in client.pages(request, history_pb2.ListEventsResponse, timeout=timeout):
        rows += [_event_row(received) for received in page.events]
        doubts += page.warnings
    warn_of(doubts)
    return rows


def imports(client: Client, *, timeout: float | None = None) -> list[Row]:
    """A row for each import, the latest first."""
    request = correction_pb2.ListImportsRequest()
    pages = client.pages(request, correction_pb2.ListImportsResponse, timeout=timeout)
    return [_import_row(each) for page in pages for each in page.imports]


def corrections(
    client: Client,
    entities: str | Iterable[str] = (),
    *,
    start: datetime | None = None,
    end: datetime | None = None,
    timeout: float | None = None,
) -> list[Row]:
    """A row for each retraction or change to an entity, the oldest first, with revoked ones."""
    request = correction_pb2.ListCorrectionsRequest(
        entities=names(entities), period=open_period(start, end)
    )
    pages = client.pages(request, correction_pb2.ListCorrectionsResponse, timeout=timeout)
    return [_correction_row(each) for page in pages for each in page.corrections]


def _event_row(received: history_pb2.ReceivedEvent) -> Row:
    event = received.event
    return {
        "entity": event.entity,
        "time": optional_time(event, "time"),
        "state": event.state or None,
        "attempted": event.attempted or None,
        "fallback": event.fallback,
        "own_state": event.own_state,
        "cycles": optional(event, "cycles"),
        "unit": event.unit or None,
        "automation": enum_name(event.automation, "state", "STATE_"),
        "task_type": optional(event.automation, "task_type"),
        "heartbeat": event.heartbeat,
        "reason": event.reason or None,
        "pm_class": event.pm_class or None,
        "labels": dict(event.labels),
        "fate": enum_name(received, "fate", "FATE_"),
        "repeat": received.repeat,
        "sent_as": received.sent_as or None,
        "revision": received.revision,
        "received": optional_time(received, "receive_time"),
        "caller": received.caller or None,
        "source": received.source or None,
        "import_id": received.import_id or None,
    }


def _import_row(listed: correction_pb2.Import) -> Row:
    row: Row = {
        "id": listed.id,
        "state": enum_name(listed, "state", "STATE_"),
        "files": [file.name for file in listed.files],
        "sha256": [file.sha256 or None for file in listed.files],
        "first_time": optional_time(listed.counts, "first_time"),
        "last_time": optional_time(listed.counts, "last_time"),
    }
    for name in ("rows_read", "rows_stored", "rows_repeated", "rows_skipped"):
        row[name] = getattr(listed.counts, name) if listed.HasField("counts") else None
    return row | {
        "replaces": listed.replaced_import_id or None,
        "withdrawn_by": listed.withdrawn_by or None,
        "author": listed.author or None,
        "why": listed.grounds or None,
        "caller": listed.caller or None,
        "made": optional_time(listed, "create_time"),
    }


def _correction_row(correction: correction_pb2.Correction) -> Row:
    return {
        "id": correction.id,
        "kind": enum_name(correction, "kind", "KIND_"),
        "description": correction.description,
        "tools": list(correction.tools),
        "author": correction.author,
        "why": correction.grounds,
        "caller": correction.caller or None,
        "made": optional_time(correction, "create_time"),
        "revoked": optional_time(correction.revoked, "create_time"),
        "revoked_by": correction.revoked.author or None,
        "revoked_why": correction.revoked.grounds or None,
    }
