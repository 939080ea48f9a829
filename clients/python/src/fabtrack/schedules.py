"""The best starts for the PMs of a scheduling problem, as rows that pandas.DataFrame takes."""

import warnings
from dataclasses import dataclass

from fabtrack.client import Client
from fabtrack.enums import enum_name
from fabtrack.errors import DataWarning
from fabtrack.jobs import run_job
from fabtrack.rows import Row
from fabtrack.v1 import job_pb2, schedule_pb2


@dataclass(frozen=True)
class ScheduleStudy:
    """The best schedule that the search met. Times are in slots."""

    tasks: list[Row]  # In the problem's order. A task that is left for later has no start.
    shortages: list[Row]  # What keeps tasks overdue.
    result: schedule_pb2.ScheduleResult


def schedule_pms(
    client: Client, problem: schedule_pb2.ScheduleJob, *, timeout: float | None = None
) -> ScheduleStudy:
    """Runs a job and waits for it. If `timeout` passes, the job goes on in the daemon.

    The problem's `seconds` or `steps` limit the search. Overdue tasks draw a DataWarning.
    """
    result = run_job(client, job_pb2.Work(schedule=problem), timeout).schedule
    overdue = sum(task.overdue_slots > 0 for task in result.tasks)
    if overdue:
        message = "1 task is overdue" if overdue == 1 else f"{overdue} tasks are overdue"
        details = [shortage.message for shortage in result.shortages]
        warnings.warn(DataWarning("OVERDUE_TASKS", message, details), stacklevel=2)
    return ScheduleStudy(
        [_task_row(task, result.slots) for task in result.tasks],
        [_shortage_row(shortage) for shortage in result.shortages],
        result,
    )


def _task_row(task: schedule_pb2.ScheduleResult.Task, slots: int) -> Row:
    return {
        "name": task.name,
        "start": task.start if task.start < slots else None,
        "entity": task.entity,
        "duration": task.duration,
        "crew": task.crew or None,
        "due": task.due,
        "overdue_slots": task.overdue_slots,
        "reason": task.reason,
    }


def _shortage_row(shortage: schedule_pb2.ScheduleResult.Shortage) -> Row:
    return {
        "kind": enum_name(shortage, "kind", "KIND_"),
        "name": shortage.name,
        "start": shortage.start,
        "duration": shortage.duration,
        "most": shortage.most,
        "total": shortage.total,
        "tasks": list(shortage.tasks),
    }
