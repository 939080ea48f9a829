"""The health of entities and what lies ahead of them, as rows that pandas.DataFrame takes.

Hours are of productive time. A method is "WEAR", "CHAIN" or "FIXED_AGE", or None without a model.
Reasons for doubt come as a DataWarning of the kind HEALTH_NOTE.
"""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from fabtrack.client import Client
from fabtrack.enums import enum_name
from fabtrack.errors import DataWarning
from fabtrack.fields import LARGEST_PAGE, names, optional, optional_time
from fabtrack.jobs import run_job
from fabtrack.rows import Row
from fabtrack.times import to_timestamp
from fabtrack.v1 import health_pb2 as api
from fabtrack.v1 import job_pb2


@dataclass(frozen=True)
class Outlook:
    """One entity's prognosis. A figure is None where the model in use does not give it."""

    summary: Row
    drivers: list[Row]  # The sensors of the wear model, in their own units.
    response: api.GetPrognosisResponse


def healths(
    client: Client, entities: str | Iterable[str] = (), *, timeout: float | None = None
) -> list[Row]:
    """A row for each entity. No entities means all that have readings or a health rule."""
    request = api.ListHealthRequest(entities=names(entities), page_size=LARGEST_PAGE)
    return [
        _health_row(health) | {"notes": list(health.notes)}
        for page in client.pages(request, api.ListHealthResponse, timeout=timeout)
        for health in page.healths
    ]


def prognosis(
    client: Client,
    entity: str,
    *,
    horizon_hours: float = 24,
    before: datetime | None = None,
    timeout: float | None = None,
) -> Outlook:
    """Gives the remaining life, and the chance of a failure within the horizon and `before`."""
    request = api.GetPrognosisRequest(
        entity=entity,
        horizon_hours=horizon_hours,
        before=None if before is None else to_timestamp(before),
    )
    response = client.call(request, api.GetPrognosisResponse, timeout=timeout)
    _warn_of(response.health.notes)
    ahead = response.prognosis
    by_time = optional(ahead, "risk_before")
    by_pm = optional(ahead, "risk_before_next_pm")
    summary = _health_row(response.health) | {
        "reason": response.reason or None,
        "wear_index": optional(ahead, "wear_index"),
        "fixed_age_hours": optional(response, "fixed_age_hours"),
        "failure_probability": ahead.failure_probability if ahead.curve else None,
        "failure_probability_before": by_time.failure_probability if by_time else None,
        "next_pm": optional_time(by_pm, "time") if by_pm else None,
        "failure_probability_before_next_pm": by_pm.failure_probability if by_pm else None,
    }
    fields = ("sensor", "share", "value", "smoothed", "healthy", "at_failure")
    drivers = [{field: getattr(each, field) for field in fields} for each in ahead.drivers]
    return Outlook(summary, drivers, response)


def fit_model(client: Client, program: str, *, timeout: float | None = None) -> api.HealthModel:
    """Fits the program's models now, and chooses among them. A daemon also does so by itself."""
    model = run_job(client, job_pb2.Work(fit=api.FitJob(program=program)), timeout).fit
    _warn_of(model.notes)
    return model


def backtest(
    client: Client,
    program: str,
    *,
    pm_cost: float = 0,
    breakdown_cost: float = 0,
    lead_periods: int | None = None,
    timeout: float | None = None,
) -> list[Row]:
    """A row for what each policy would have cost on the program's tracked lives.

    The costs and the lead time are the program's unless they are given.
    """
    job = api.BacktestJob(
        program=program, pm_cost=pm_cost, breakdown_cost=breakdown_cost, lead_periods=lead_periods
    )
    result = run_job(client, job_pb2.Work(backtest=job), timeout).backtest
    _warn_of(result.notes)
    fields = ("name", "cost_per_period", "failures", "pms", "mean_life_periods")
    return [{field: getattr(each, field) for field in fields} for each in result.policies]


def _health_row(health: api.Health) -> Row:
    return {
        "entity": health.entity,
        "program": health.program or None,
        "method": enum_name(health, "method", "HEALTH_METHOD_"),
        "score": optional(health, "score"),
        "time": optional_time(health, "time"),
        "stale": health.stale,
        "age_hours": optional(health, "age_hours"),
        "remaining_life_median_hours": optional(health, "remaining_life_median_hours"),
        "remaining_life_low_hours": optional(health, "remaining_life_low_hours"),
        "remaining_life_high_hours": optional(health, "remaining_life_high_hours"),
    }


def _warn_of(notes: Sequence[str]) -> None:
    if notes:
        warnings.warn(DataWarning("HEALTH_NOTE", notes[0], list(notes[1:])), stacklevel=3)
