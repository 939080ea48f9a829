"""The client of fabtrackd. The API's generated messages and stubs are in fabtrack.v1."""

from fabtrack.audit import corrections, events, imports
from fabtrack.client import Client
from fabtrack.cluster import cluster_nodes
from fabtrack.correcting import (
    Outcome,
    merge_entity,
    remove_entity,
    rename_entity,
    retire_entity,
    retract,
    revoke,
)
from fabtrack.credentials import Credentials
from fabtrack.effect import Effect, Figures
from fabtrack.errors import (
    DataWarning,
    Error,
    ImportRefusedError,
    Item,
    JobError,
    Refusal,
    RefusedError,
    RpcError,
    UnsentError,
)
from fabtrack.health import Outlook, backtest, fit_model, healths, prognosis
from fabtrack.importing import ImportResult, import_items
from fabtrack.items import event, heartbeat, reading, wip_level
from fabtrack.jobs import job_result
from fabtrack.nets import NetStudy, simulate_net, solve_net
from fabtrack.plans import PlanStudy, plan_from_history, plan_loads
from fabtrack.pm_calendar import (
    pin_pm,
    planned_pms,
    pm_compliance,
    pm_icalendar,
    set_demand_forecast,
    unpin_pm,
)
from fabtrack.rows import Row, failures, history, reports
from fabtrack.schedules import ScheduleStudy, schedule_pms
from fabtrack.sender import Sender
from fabtrack.times import period
from fabtrack.worklist import accept_pm, defer_pm, dismiss_pm, pms, reopen_pm

__all__ = [
    "Client",
    "Credentials",
    "DataWarning",
    "Effect",
    "Error",
    "Figures",
    "ImportRefusedError",
    "ImportResult",
    "Item",
    "JobError",
    "NetStudy",
    "Outcome",
    "Outlook",
    "PlanStudy",
    "Refusal",
    "RefusedError",
    "Row",
    "RpcError",
    "ScheduleStudy",
    "Sender",
    "UnsentError",
    "accept_pm",
    "backtest",
    "cluster_nodes",
    "corrections",
    "defer_pm",
    "dismiss_pm",
    "event",
    "events",
    "failures",
    "fit_model",
    "healths",
    "heartbeat",
    "history",
    "import_items",
    "job_result",
    "imports",
    "merge_entity",
    "period",
    "pin_pm",
    "plan_from_history",
    "plan_loads",
    "planned_pms",
    "pm_compliance",
    "pm_icalendar",
    "pms",
    "prognosis",
    "reading",
    "remove_entity",
    "rename_entity",
    "reopen_pm",
    "reports",
    "retire_entity",
    "retract",
    "revoke",
    "schedule_pms",
    "set_demand_forecast",
    "simulate_net",
    "solve_net",
    "unpin_pm",
    "wip_level",
]
