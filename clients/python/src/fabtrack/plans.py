"""Advice on how to split the PMs of tool sets, as rows that pandas.DataFrame takes.

A formula proposes plans, and a simulation with PMs by the calendar decides among them. Each
function runs a job and waits for it. If `timeout` passes, the job goes on in the daemon.
"""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from fabtrack.client import Client
from fabtrack.errors import DataWarning
from fabtrack.fields import names, optional
from fabtrack.jobs import run_job
from fabtrack.rows import Row
from fabtrack.times import period
from fabtrack.v1 import job_pb2, plan_pb2


@dataclass(frozen=True)
class PlanStudy:
    """The advised plans. Cycle times and savings are simulated, and None where there are none."""

    tool_sets: list[Row]
    pm_classes: list[Row]  # A row for each PM class of each advised plan.
    result: plan_pb2.PlanResult


def plan_loads(
    client: Client,
    loads: Iterable[plan_pb2.ToolSetLoad],
    *,
    seed: int = 0,
    timeout: float | None = None,
) -> PlanStudy:
    """Plans for loads that are given, as in a plan file."""
    return _study(client, plan_pb2.PlanJob(tool_sets=loads, seed=seed), timeout)


def plan_from_history(
    client: Client,
    tool_sets: str | Iterable[str] = (),
    *,
    start: datetime,
    end: datetime | None = None,
    modules: str | Iterable[str] = (),
    seed: int = 0,
    timeout: float | None = None,
) -> PlanStudy:
    """Plans for the loads that were tracked. No tool sets means all.

    With `modules`, those modules of each tool serve the queue, and not the tools themselves.
    """
    history = plan_pb2.PlanJob.History(
        tool_sets=names(tool_sets), period=period(start, end), modules=names(modules)
    )
    return _study(client, plan_pb2.PlanJob(history=history, seed=seed), timeout)


def _study(client: Client, job: plan_pb2.PlanJob, timeout: float | None) -> PlanStudy:
    result = run_job(client, job_pb2.Work(plan=job), timeout).plan
    notes = [
        f"{plan.name}: {note}" if plan.name else note
        for plan in result.tool_sets
        for note in (plan.error, *plan.notes)
        if note
    ]
    if notes:
        warnings.warn(DataWarning("PLAN_NOTE", notes[0], notes[1:]), stacklevel=3)
    pm_classes: list[Row] = [
        {
            "tool_set": plan.name,
            "pm_class": pm.name,
            "parts": round(pm.parts),
            "cycle_hours": pm.cycle_hours,
            "duration_hours": pm.duration_hours,
        }
        for plan in result.tool_sets
        for pm in plan.advised.pm_classes
    ]
    return PlanStudy([_tool_set_row(plan) for plan in result.tool_sets], pm_classes, result)


def _tool_set_row(plan: plan_pb2.ToolSetPlan) -> Row:
    now = optional(plan.current, "calendar_check_hours")
    advised = optional(plan.advised, "calendar_check_hours")
    saved = optional(plan.advised, "saved_pct")
    return {
        "tool_set": plan.name,
        "error": plan.error or None,
        "current_hours": None if now is None else now.mean,
        "advised_hours": None if advised is None else advised.mean,
        "saved_pct": None if saved is None else saved.mean,
        "saved_pct_lower": None if saved is None else saved.lower,
        "saved_pct_upper": None if saved is None else saved.upper,
    }
