"""The PM calendar as rows like those of rows.py, its pins and forecasts, and PM compliance.

Pinning needs the role `plan`, and a forecast `ingest` or `plan`. A refusal is an RpcError.
"""

import warnings
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from fabtrack.client import Client
from fabtrack.correcting import author_or_login
from fabtrack.enums import enum_name
from fabtrack.errors import DataWarning
from fabtrack.fields import LARGEST_PAGE, names, optional, optional_time
from fabtrack.rows import Row
from fabtrack.times import period, to_timestamp
from fabtrack.v1 import calendar_pb2 as api

_TWO_WEEKS = timedelta(weeks=2)
_HOUR = timedelta(hours=1)


def planned_pms(
    client: Client,
    entities: str | Iterable[str] = (),
    *,
    ahead: timedelta = _TWO_WEEKS,
    crew: str = "",
    timeout: float | None = None,
) -> list[Row]:
    """A row for each PM that starts within `ahead`, by start. A shortage draws a DataWarning."""
    request = api.ListPlannedPmsRequest(
        selection=_selection(entities, ahead, crew), page_size=LARGEST_PAGE
    )
    rows = []
    shortages: list[str] = []
    for page in client.pages(request, api.ListPlannedPmsResponse, timeout=timeout):
        rows += [_planned_row(each) for each in page.pms]
        shortages += page.shortages
    if shortages:
        warnings.warn(DataWarning("SHORTAGE", shortages[0], shortages[1:]), stacklevel=2)
    return rows


def pm_icalendar(
    client: Client,
    entities: str | Iterable[str] = (),
    *,
    ahead: timedelta = _TWO_WEEKS,
    crew: str = "",
    timeout: float | None = None,
) -> bytes:
    """The same PMs as the content of an iCalendar file."""
    request = api.ExportCalendarRequest(selection=_selection(entities, ahead, crew))
    return client.call(request, api.ExportCalendarResponse, timeout=timeout).icalendar.encode()


def pin_pm(
    client: Client,
    id: str | int,
    start: datetime,
    *,
    dry_run: bool = False,
    planner: str | None = None,
    timeout: float | None = None,
) -> Row:
    """Fixes the start of a PM, by its id in the calendar or in the worklist.

    It gives the PM's row, with what the pin adds to the plan's costs and how many others it moves.
    """
    request = api.PinPmRequest(
        id=str(id),
        start=to_timestamp(start),
        planner=author_or_login(planner),
        validate_only=dry_run,
    )
    response = client.call(request, api.PinPmResponse, timeout=timeout)
    return {**_planned_row(response.pm), **_change_row(response.change)}


def unpin_pm(client: Client, id: str | int, *, timeout: float | None = None) -> Row | None:
    """Takes a pin back. It gives a row like pin_pm's, or None if another PM covers this one now."""
    response = client.call(api.UnpinPmRequest(id=str(id)), api.UnpinPmResponse, timeout=timeout)
    if not response.HasField("pm"):
        return None
    return {**_planned_row(response.pm), **_change_row(response.change)}


def set_demand_forecast(
    client: Client,
    tool_set: str,
    start: datetime,
    demand: Sequence[float],
    *,
    step: timedelta = _HOUR,
    work_per_wip: timedelta = _HOUR,
    timeout: float | None = None,
) -> None:
    """Replaces a tool set's forecast: for each `step`, how many tools the work would keep busy.

    `work_per_wip` is how long one unit of the set's WIP level keeps a tool busy.
    """
    forecast = api.DemandForecast(tool_set=tool_set, start=to_timestamp(start), demand=demand)
    forecast.step.FromTimedelta(step)
    forecast.work_per_wip.FromTimedelta(work_per_wip)
    request = api.SetDemandForecastRequest(forecast=forecast)
    client.call(request, api.SetDemandForecastResponse, timeout=timeout)


def pm_compliance(
    client: Client,
    start: datetime,
    end: datetime | None = None,
    entities: str | Iterable[str] = (),
    *,
    timeout: float | None = None,
) -> list[Row]:
    """A row for each PM class, with how its PMs of the period kept to their windows."""
    request = api.GetComplianceRequest(period=period(start, end), entities=names(entities))
    response = client.call(request, api.GetComplianceResponse, timeout=timeout)
    return [_compliance_row(each) for each in response.classes]


def _selection(entities: str | Iterable[str], ahead: timedelta, crew: str) -> api.CalendarSelection:
    selection = api.CalendarSelection(entities=names(entities), crew=crew)
    selection.next.FromTimedelta(ahead)
    return selection


def _planned_row(pm: api.PlannedPm) -> Row:
    return {
        "id": pm.id,
        "entity": pm.entity,
        "pm_class": pm.pm_class or None,
        "program": pm.program,
        "state": enum_name(pm, "state", "STATE_"),
        **{name: optional_time(pm, name) for name in ("start", "end", "earliest", "due", "latest")},
        "overdue": pm.overdue,
        "crew": pm.crew or None,
        "technicians": pm.technicians,
        "reason": pm.reason,
        "recommendation": optional(pm, "recommendation"),
    }


def _change_row(change: api.PlanChange) -> Row:
    return {
        "waiting_cost": change.waiting_cost,
        "timing_cost": change.timing_cost,
        "overdue_hours": change.overdue_hours,
        "moved_pms": change.moved_pms,
        "shortages": list(change.shortages),
    }


def _compliance_row(counts: api.Compliance) -> Row:
    row: Row = {"program": counts.program, "pm_class": counts.pm_class}
    for outcome in ("early", "in_window", "late", "skipped"):
        row[outcome] = getattr(counts, outcome)
        row[f"{outcome}_share"] = optional(counts, f"{outcome}_share")
    for name in ("unjudged", "overdue_now", "planned_hours", "actual_hours"):
        row[name] = getattr(counts, name)
    return row
