"""The PM worklist as rows like those of rows.py, and a planner's decisions on it.

A decision needs the role `plan`, and gives the row as it then stands. `planner` is the login name
by default. A refusal is an RpcError.
"""

from collections.abc import Iterable
from datetime import datetime

from fabtrack.client import Client
from fabtrack.correcting import author_or_login
from fabtrack.doubts import warn_of
from fabtrack.enums import enum_name
from fabtrack.fields import LARGEST_PAGE, names, optional_time
from fabtrack.rows import Row
from fabtrack.times import to_timestamp
from fabtrack.v1 import common_pb2
from fabtrack.v1 import maintenance_pb2 as api


def pms(
    client: Client,
    entities: str | Iterable[str] = (),
    *,
    closed: bool = False,
    timeout: float | None = None,
) -> list[Row]:
    """A row for each open PM, the most urgent first, or for each closed one, the latest first."""
    request = api.ListRecommendationsRequest(
        entities=names(entities), closed=closed, page_size=LARGEST_PAGE
    )
    rows = []
    doubts: list[common_pb2.Warning] = []
    for page in client.pages(request, api.ListRecommendationsResponse, timeout=timeout):
        rows += [_pm_row(each) for each in page.recommendations]
        doubts += page.warnings
    warn_of(doubts)
    return rows


def accept_pm(
    client: Client,
    id: int,
    *,
    why: str = "",
    planner: str | None = None,
    timeout: float | None = None,
) -> Row:
    """Says that the PM will be done. The row's `may_start` says whether that may be now."""
    request = api.AcceptRecommendationRequest(id=id, planner=author_or_login(planner), grounds=why)
    response = client.call(request, api.AcceptRecommendationResponse, timeout=timeout)
    return _pm_row(response.recommendation)


def defer_pm(
    client: Client,
    id: int,
    until: datetime,
    *,
    why: str = "",
    planner: str | None = None,
    timeout: float | None = None,
) -> Row:
    """Sets the PM aside until a time in the future."""
    request = api.DeferRecommendationRequest(
        id=id, planner=author_or_login(planner), grounds=why, until=to_timestamp(until)
    )
    response = client.call(request, api.DeferRecommendationResponse, timeout=timeout)
    return _pm_row(response.recommendation)


def dismiss_pm(
    client: Client,
    id: int,
    *,
    why: str,
    planner: str | None = None,
    timeout: float | None = None,
) -> Row:
    """Skips the PM, so that its interval starts anew."""
    request = api.DismissRecommendationRequest(id=id, planner=author_or_login(planner), grounds=why)
    response = client.call(request, api.DismissRecommendationResponse, timeout=timeout)
    return _pm_row(response.recommendation)


def reopen_pm(
    client: Client,
    id: int,
    *,
    why: str = "",
    planner: str | None = None,
    timeout: float | None = None,
) -> Row:
    """Takes back a dismissal. If the next PM of its class is listed already, it gives that row."""
    request = api.ReopenRecommendationRequest(id=id, planner=author_or_login(planner), grounds=why)
    response = client.call(request, api.ReopenRecommendationResponse, timeout=timeout)
    return _pm_row(response.recommendation)


def _pm_row(pm: api.Recommendation) -> Row:
    return {
        "id": pm.id,
        "entity": pm.entity,
        "pm_class": pm.pm_class or None,
        "program": pm.program,
        "by_health": pm.by_health,
        "state": enum_name(pm, "state", "STATE_"),
        "may_start": pm.may_start,
        "earliest": optional_time(pm, "earliest"),
        "latest": optional_time(pm, "latest"),
        "reason": pm.reason,
        "planner": pm.planner or None,
        "why": pm.grounds or None,
        "deferred_until": optional_time(pm, "deferred_until"),
        "done": optional_time(pm, "done_time"),
        "planned_start": optional_time(pm, "planned_start"),
    }
