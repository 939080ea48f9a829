"""Reports, histories and failures as rows, which pandas.DataFrame takes.

All rows of a kind have the same keys. What is undefined is None, and never 0. Times are in UTC.
The daemon's reasons to doubt a result are issued as DataWarning. `entities` is a name or several.
A period is [start, end), and with no end it lasts until now.
"""

import warnings
from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal

from google.protobuf.message import Message

from fabtrack.client import Client
from fabtrack.enums import enum_name
from fabtrack.errors import DataWarning
from fabtrack.times import period, to_datetime
from fabtrack.v1 import common_pb2, history_pb2, metrics_pb2, reliability_pb2

Row = dict[str, Any]

_BUCKETS = {
    None: metrics_pb2.BUCKET_UNSPECIFIED,
    "shift": metrics_pb2.BUCKET_SHIFT,
    "day": metrics_pb2.BUCKET_DAY,
    "week": metrics_pb2.BUCKET_WEEK,
    "month": metrics_pb2.BUCKET_MONTH,
}
_LARGEST_PAGE = 10_000


def reports(
    client: Client,
    entities: str | Iterable[str] = (),
    *,
    start: datetime,
    end: datetime | None = None,
    by: Literal["shift", "day", "week", "month"] | None = None,
    rolling_weeks: int = 0,
    tool_set: str = "",
    pool: bool = False,
    confidence: float | None = None,
    timeout: float | None = None,
) -> list[Row]:
    """The E10 quantities and metrics: a row for each entity and bucket. No entities means all."""
    if by not in _BUCKETS:
        raise ValueError(f"by={by!r} is not shift, day, week or month")
    request = metrics_pb2.ListReportsRequest(
        entities=_names(entities),
        period=period(start, end),
        by=_BUCKETS[by],
        rolling_weeks=rolling_weeks,
        tool_set=tool_set,
        pool=pool,
        confidence=confidence,
    )
    rows = []
    doubts: list[common_pb2.Warning] = []
    for page in client.pages(request, metrics_pb2.ListReportsResponse, timeout=timeout):
        rows += [_report_row(report, page) for report in page.reports]
        doubts += page.warnings
        doubts += [doubt for report in page.reports for doubt in report.warnings]
    _warn(doubts)
    return rows


def history(
    client: Client,
    entities: str | Iterable[str],
    *,
    start: datetime,
    end: datetime | None = None,
    timeout: float | None = None,
) -> list[Row]:
    """A row for each stay, cut at the period's edges. One that still lasts has hours until now."""
    request = history_pb2.ListIntervalsRequest(
        entities=_names(entities), period=period(start, end), page_size=_LARGEST_PAGE
    )
    rows = []
    doubts: list[common_pb2.Warning] = []
    for page in client.pages(request, history_pb2.ListIntervalsResponse, timeout=timeout):
        now = to_datetime(page.now)
        rows += [_interval_row(interval, now) for interval in page.intervals]
        doubts += page.warnings
    _warn(doubts)
    return rows


def failures(
    client: Client,
    entities: str | Iterable[str] = (),
    *,
    start: datetime,
    end: datetime | None = None,
    tool_set: str = "",
    where: reliability_pb2.FailureFilter | None = None,
    timeout: float | None = None,
) -> list[Row]:
    """A row for the whole of each failure that starts in the period. No entities means all tools.

    One that is open has no end, and its hours so far.
    """
    scope = reliability_pb2.Scope(
        entities=_names(entities), tool_set=tool_set, period=period(start, end)
    )
    request = reliability_pb2.ListFailuresRequest(
        scope=scope, filter=where, page_size=_LARGEST_PAGE
    )
    rows = []
    doubts: list[common_pb2.Warning] = []
    for page in client.pages(request, reliability_pb2.ListFailuresResponse, timeout=timeout):
        rows += [_failure_row(failure) for failure in page.failures]
        doubts += page.warnings
    _warn(doubts)
    return rows


def _report_row(report: metrics_pb2.Report, page: metrics_pb2.ListReportsResponse) -> Row:
    row: Row = {
        "entity": report.entity,
        "kind": enum_name(report, "kind", "ENTITY_KIND_"),
        "bucket": report.bucket or None,
        "start": _time(report.period, "from"),
        "end": _time(report.period, "to"),
    }
    for field in metrics_pb2.Quantities.DESCRIPTOR.fields:
        row[field.name] = _optional(report.quantities, field.name)
    for field in metrics_pb2.Metrics.DESCRIPTOR.fields:
        estimate = getattr(report.metrics, field.name)
        row[field.name] = _optional(estimate, "value")
        if "mtbf" in field.name or "mcbf" in field.name:
            row[f"{field.name}_lower"] = _optional(estimate, "lower")
            row[f"{field.name}_upper"] = _optional(estimate, "upper")
    row["confidence"] = page.confidence
    row["warnings"] = " ".join(each.message for each in (*page.warnings, *report.warnings)) or None
    return row


def _interval_row(interval: common_pb2.StateInterval, now: datetime) -> Row:
    start = to_datetime(interval.start)
    end = _time(interval, "end")
    return {
        "entity": interval.entity,
        "start": start,
        "end": end,
        "hours": max(0.0, ((end or now) - start).total_seconds() / 3600),
        "state": enum_name(interval, "state", "BASIC_STATE_"),
        "code": interval.code,
        "substate": interval.substate or None,
        "reason": interval.reason or None,
        "cause": list(interval.cause),
        "pm_class": interval.pm_class or None,
        "labels": dict(interval.labels),
    }


def _failure_row(failure: reliability_pb2.Failure) -> Row:
    return {
        "entity": failure.entity,
        "start": _time(failure, "start"),
        "end": _time(failure, "end"),
        "hours": failure.hours,
        "came_from": enum_name(failure, "came_from", "BASIC_STATE_"),
        "during": enum_name(failure, "during", "FAILURE_KIND_"),
        "equipment_related": failure.equipment_related,
        "reason": failure.reason or None,
        "culprits": [culprit.entity for culprit in failure.culprits],
        "substate_hours": {substate.code: substate.hours for substate in failure.substates},
        "labels": dict(failure.labels),
    }


def _names(entities: str | Iterable[str]) -> list[str]:
    return [entities] if isinstance(entities, str) else list(entities)


def _optional(message: Message, field: str) -> Any:
    return getattr(message, field) if message.HasField(field) else None


def _time(message: Message, field: str) -> datetime | None:
    return to_datetime(getattr(message, field)) if message.HasField(field) else None


def _warn(doubts: Iterable[common_pb2.Warning]) -> None:
    # One of each kind, since a thousand tools may each have their own.
    first = {doubt.kind: doubt for doubt in reversed(list(doubts))}
    for doubt in first.values():
        kind = enum_name(doubt, "kind", "KIND_") or "UNSPECIFIED"
        warnings.warn(DataWarning(kind, doubt.message), stacklevel=3)
