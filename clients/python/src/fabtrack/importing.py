"""Stores items as one import, which has an id by which it can be retracted or replaced."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import grpc

from fabtrack.batches import MAX_BATCH_BYTES, MAX_BATCH_ITEMS, check_kind, read_refusal
from fabtrack.client import Client
from fabtrack.correcting import author_or_login
from fabtrack.doubts import warn_of
from fabtrack.effect import Effect, read_effect
from fabtrack.errors import DataWarning, ImportRefusedError, Item, RpcError
from fabtrack.v1 import common_pb2, correction_pb2, ingest_pb2
from fabtrack.v1.event_pb2 import Event, Reading, WipLevel


@dataclass(frozen=True)
class ImportResult:
    """An import that was made or, in a dry run, would be."""

    id: int | None  # None in a dry run.
    stored: int  # The items, without those that are repeated.
    repeated: int  # The events that say only what is known.
    overruled: int  # The stored states that it replaces by different ones.
    effect: Effect | None  # Only in a dry run, and with the role `read` or `plan`.


def import_items(
    client: Client,
    items: Iterable[Item],
    *,
    name: str,
    replace: int | None = None,
    why: str = "",
    author: str | None = None,
    dry_run: bool = False,
    timeout: float | None = None,
) -> ImportResult:
    """Has the daemon check the events, and then stores all the items. It holds them in memory.

    Args:
        name: What the list of imports shows in place of a file's name.
        replace: An import to retract in the same step. That needs `why`, and the role `plan` too.
        dry_run: Stores nothing, and gives the effect. It takes at most 100,000 events.
        timeout: For each call. One that is refused for load is tried again.

    Raises:
        ImportRefusedError: An item is refused.
    """
    batches = list(_divide(items))
    if not batches:
        raise ValueError("there are no items to import")
    checks = [_check(client, batch, replace, timeout) for batch in batches if batch.events]
    warn_of(doubt for check in checks for doubt in check.warnings)
    conflicts = [conflict for check in checks for conflict in check.conflicts]
    _warn_of_conflicts(conflicts, dry_run)
    overruled = sum(conflict.overruled for conflict in conflicts)
    counts = _count(batches, repeated=sum(len(check.repeated_indexes) for check in checks))
    if dry_run:
        effect = _preview(client, batches, replace, timeout)
        return ImportResult(None, counts.rows_stored, counts.rows_repeated, overruled, effect)

    import_id = _start(client, name, replace, why, author_or_login(author), timeout)
    doubts: list[common_pb2.Warning] = []
    for batch in batches:
        batch.import_id = import_id
        request = ingest_pb2.SendBatchRequest(batch=batch)
        ack = client.call_patiently(request, ingest_pb2.SendBatchResponse, timeout=timeout).ack
        _raise_refusals(ack.refusals, batch, import_id)
        if not batch.events:  # The check has told of the names of events.
            doubts += ack.warnings
    finish = correction_pb2.FinishImportRequest(id=import_id, counts=counts)
    finished = client.call_patiently(finish, correction_pb2.FinishImportResponse, timeout=timeout)
    doubts += finished.warnings
    warn_of(doubts)
    return ImportResult(import_id, counts.rows_stored, counts.rows_repeated, overruled, None)


def _divide(items: Iterable[Item]) -> Iterator[ingest_pb2.Batch]:
    """Keeps the items of one entity and instant in one batch, where the last of them wins."""
    instants: dict[tuple[str, int, int], list[Item]] = {}
    for item in items:
        check_kind(item)
        owner = item.tool_set if isinstance(item, WipLevel) else item.entity
        instants.setdefault((owner.lower(), item.time.seconds, item.time.nanos), []).append(item)
    chosen: list[Item] = []
    size = 0
    for _, instant in sorted(instants.items()):
        added = sum(item.ByteSize() for item in instant)
        full = len(chosen) + len(instant) > MAX_BATCH_ITEMS or size + added > MAX_BATCH_BYTES
        if chosen and full:
            yield _make_batch(chosen)
            chosen, size = [], 0
        chosen += instant
        size += added
    if chosen:
        yield _make_batch(chosen)


def _make_batch(items: list[Item]) -> ingest_pb2.Batch:
    return ingest_pb2.Batch(
        events=[item for item in items if isinstance(item, Event)],
        readings=[item for item in items if isinstance(item, Reading)],
        wip_levels=[item for item in items if isinstance(item, WipLevel)],
    )


def _items_of(batch: ingest_pb2.Batch) -> list[Item]:
    return [*batch.events, *batch.readings, *batch.wip_levels]


def _raise_refusals(
    refusals: Iterable[ingest_pb2.Refusal], batch: ingest_pb2.Batch, import_id: int | None
) -> None:
    items = _items_of(batch)
    if refused := [read_refusal(each, items[each.index]) for each in refusals]:
        raise ImportRefusedError(refused, import_id)


def _check(
    client: Client, batch: ingest_pb2.Batch, replace: int | None, timeout: float | None
) -> ingest_pb2.CheckEventsResponse:
    request = ingest_pb2.CheckEventsRequest(events=batch.events, replaced_import_id=replace or 0)
    response = client.call_patiently(request, ingest_pb2.CheckEventsResponse, timeout=timeout)
    _raise_refusals(response.refusals, batch, None)
    return response


def _warn_of_conflicts(conflicts: Iterable[ingest_pb2.Conflict], dry_run: bool) -> None:
    states: Counter[tuple[int, str]] = Counter()
    for conflict in conflicts:
        states[conflict.import_id, conflict.source] += conflict.overruled + conflict.prevailing
    for (import_id, source), count in states.items():
        if import_id and dry_run:
            whose = f"import {import_id}; if they correct it, pass replace={import_id}"
        elif import_id:
            whose = (
                f"import {import_id}; if they correct it, call retract(import_id={import_id}, "
                f"why=...); next time, replace={import_id} does both in one step"
            )
        else:
            whose = f"the source {source!r}" if source else "a host with no source"
        message = f"The items contradict {count} stored state(s) of {whose}."
        warnings.warn(DataWarning("CONFLICT", message), stacklevel=3)


def _count(batches: list[ingest_pb2.Batch], repeated: int) -> correction_pb2.ImportCounts:
    times = [item.time for batch in batches for item in _items_of(batch)]
    times.sort(key=lambda time: (time.seconds, time.nanos))
    return correction_pb2.ImportCounts(
        rows_read=len(times),
        rows_stored=len(times) - repeated,
        rows_repeated=repeated,
        first_time=times[0],
        last_time=times[-1],
    )


def _preview(
    client: Client, batches: list[ingest_pb2.Batch], replace: int | None, timeout: float | None
) -> Effect | None:
    request = correction_pb2.PreviewImportRequest(
        events=[event for batch in batches for event in batch.events],
        replaced_import_id=replace or 0,
        other_tools=replace is not None,
    )
    times = [event.time.ToMicroseconds() for event in request.events]
    if times and min(times) < max(times):
        getattr(request.uptime_period, "from").FromMicroseconds(min(times))
        request.uptime_period.to.FromMicroseconds(max(times))
    try:
        response = client.call_patiently(
            request, correction_pb2.PreviewImportResponse, timeout=timeout
        )
    except RpcError as error:
        if error.code != grpc.StatusCode.PERMISSION_DENIED:
            raise
        message = "The effect is left out, as it needs the role read or plan."
        warnings.warn(DataWarning("NO_EFFECT", message), stacklevel=3)
        return None
    return read_effect(response.effect)


def _start(
    client: Client, name: str, replace: int | None, why: str, author: str, timeout: float | None
) -> int:
    files = [correction_pb2.ImportedFile(name=name)]
    if replace is None:
        plain = correction_pb2.StartImportRequest(files=files, author=author, grounds=why)
        return client.call_patiently(plain, correction_pb2.StartImportResponse, timeout=timeout).id
    request = correction_pb2.StartReplacementRequest(
        replaced_import_id=replace, files=files, author=author, grounds=why
    )
    return client.call_patiently(
        request, correction_pb2.StartReplacementResponse, timeout=timeout
    ).id
