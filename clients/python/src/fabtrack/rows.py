"""Reports, histories and failures as rows, which pandas.DataFrame takes.

All rows of a kind have the same keys. What is undefined is None, and never 0. Times are in UTC.
The daemon's reasons to doubt a result are issued as DataWarning. `entities` is a name or several.
A period is [start, end), and with no end it lasts until now. With `as_of`, a revision or a time,
the answer is the one that the daemon would have given then.
"""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal

from fabtrack.client import Client
from fabtrack.doubts import warn_of
from fabtrack.enums import enum_name
from fabtrack.fields import LARGEST_PAGE, names, optional, optional_time
from fabtrack.times import period, to_datetime, to_timestamp
from fabtrack.v1 import common_pb2, correction_pb2, history_pb2, metrics_pb2, reliability_pb2

Row = dict[str, Any]

_BUCKETS = {
    None: metrics_pb2.BUCKET_UNSPECIFIED,
    "shift": metrics_pb2.BUCKET_SHIFT,
    "day": metrics_pb2.BUCKET_DAY,
    "week": metrics_pb2.BUCKET_WEEK,
    "month": metrics_pb2.BUCKET_MONTH,
}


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
    as_of: int | datetime | None = None,
    timeout: float | None = None,
) -> list[Row]:
    """The E10 quantities and metrics: a row for each entity and bucket. No entities means all."""
    if by not in _BUCKETS:
        raise ValueError(f"by={by!r} is not shift, day, week or month")
    request = metrics_pb2.ListReportsRequest(
        entities=names(entities),
        period=period(start, end),
        by=_BUCKETS[by],
        rolling_weeks=rolling_weeks,
        tool_set=tool_set,
        pool=pool,
        confidence=confidence,
        as_of=_as_of(client, as_of, timeout),
    )
    rows = []
    doubts: list[common_pb2.Warning] = []
    for page in client.pages(request, metrics_pb2.ListReportsResponse, timeout=timeout):
        rows += [_report_row(report, page) for report in page.reports]
        doubts += page.warnings
        doubts += [doubt for report in page.reports for doubt in report.warnings]
    warn_of(doubts)
    return rows


def history(
    client: Client,
    entities: str | Iterable[str],
    *,
    start: datetime,
    end: datetime | None = None,
    as_of: int | datetime | None = None,
    timeout: float | None = None,
) -> list[Row]:
    """A row for each stay, cut at the period's edges. One that still lasts has hours until now."""
    request = history_pb2.ListIntervalsRequest(
        entities=names(entities),
        period=period(start, end),
        page_size=LARGEST_PAGE,
        as_of=_as_of(client, as_of, timeout),
    )
    rows = []
    doubts: list[common_pb2.Warning] = []
    for page in client.pages(request, history_pb2.ListIntervalsResponse, timeout=timeout):
        now = to_datetime(page.now)
        rows += [_interval_row(interval, now) for interval in page.intervals]
        doubts += page.warnings
    warn_of(doubts)
    return rows


def failures(
    client: Client,
    entities: str | Iterable[str] = (),
    *,
    start: datetime,
    end: datetime | None = None,
    tool_set: str = "",
    where: reliability_pb2.FailureFilter | None = None,
    as_of: int | datetime | None = None,
    timeout: float | None = None,
) -> list[Row]:
    """A row for the whole of each failure that starts in the period. No entities means all tools.

    One that is open has no end, and its hours so far.
    """
    scope = reliability_pb2.Scope(
        entities=names(entities),
        tool_set=tool_set,
        period=period(start, end),
        as_of=_as_of(client, as_of, timeout),
    )
    request = reliability_pb2.ListFailuresRequest(
        scope=scope, filter=where, page_size=LARGEST_PAGE
    )
    rows = []
    doubts: list[common_pb2.Warning] = []
    for page in client.pages(request, reliability_pb2.ListFailuresResponse, timeout=timeout):
        rows += [_failure_row(failure) for failure in page.failures]
        doubts += page.warnings
    warn_of(doubts)
    return rows


def _report_row(report: metrics_pb2.Report, page: metrics_pb2.ListReportsResponse) -> Row:
    row: Row = {
        "entity": report.entity,
        "kind": enum_name(report, "kind", "ENTITY_KIND_"),
        "bucket": report.bucket or None,
        "start": optional_time(report.period, "from"),
        "end": optional_time(report.period, "to"),
    }
    for field in metrics_pb2.Quantities.DESCRIPTOR.fields:
        row[field.name] = optional(report.quantities, field.name)
    for field in metrics_pb2.Metrics.DESCRIPTOR.fields:
        estimate = getattr(report.metrics, field.name)
        row[field.name] = optional(estimate, "value")
        if "mtbf" in field.name or "mcbf" in field.name:
            row[f"{field.name}_lower"] = optional(estimate, "lower")
            row[f"{field.name}_upper"] = optional(estimate, "upper")
    row["confidence"] = page.confidence
    row["warnings"] = " ".join(each.message for each in (*page.warnings, *report.warnings)) or None
    return row


def _interval_row(interval: common_pb2.StateInterval, now: datetime) -> Row:
    start = to_datetime(interval.start)
    end = optional_time(interval, "end")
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
        "start": optional_time(failure, "start"),
        "end": optional_time(failure, "end"),
        "hours": failure.hours,
        "came_from": enum_name(failure, "came_from", "BASIC_STATE_"),
        "during": enum_name(failure, "during", "FAILURE_KIND_"),
        "equipment_related": failure.equipment_related,
        "reason": failure.reason or None,
        "culprits": [culprit.entity for culprit in failure.culprits],
        "substate_hours": {substate.code: substate.hours for substate in failure.substates},
        "labels": dict(failure.labels),
    }


def _as_of(
    client: Client, point: int | datetime | None, timeout: float | None
) -> common_pb2.AsOf | None:
    if point is None:
        return None
    if isinstance(point, int):
        as_of = common_pb2.AsOf(revision=point)
    else:
        as_of = common_pb2.AsOf(time=to_timestamp(point))
    # A daemon from before as_of would pass over the field, and answer for the present. It refuses
    # this call, which came with it.
    probe = correction_pb2.ListCorrectionsRequest(page_size=1)
    client.call(probe, correction_pb2.ListCorrectionsResponse, timeout=timeout)
    return as_of
