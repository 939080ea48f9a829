"""The steady state of a stochastic Petri net, as rows that pandas.DataFrame takes.

Each function runs a job and waits for it. With `sweep`, the rows are of the configuration that the
net's sweep picks. If `timeout` passes, the job goes on in the daemon.
"""

import warnings
from dataclasses import dataclass

from fabtrack.client import Client
from fabtrack.errors import DataWarning
from fabtrack.fields import optional
from fabtrack.jobs import run_job
from fabtrack.rows import Row
from fabtrack.v1 import job_pb2, net_pb2


@dataclass(frozen=True)
class NetStudy:
    """What was found. `lower` and `upper` are None unless the net was simulated."""

    measures: list[Row]
    distributions: list[Row]  # A row for each place that the net names, and number of tokens.
    result: net_pb2.NetResult


def solve_net(
    client: Client,
    net: net_pb2.Net,
    *,
    sweep: bool = False,
    max_states: int = 0,
    timeout: float | None = None,
) -> NetStudy:
    """Works the net out numerically. A `max_states` of 0 means 10 million."""
    job = net_pb2.NetJob(
        net=net, method=net_pb2.NetJob.METHOD_SOLVE, sweep=sweep, max_states=max_states
    )
    return _study(client, job, timeout)


def simulate_net(
    client: Client,
    net: net_pb2.Net,
    *,
    sweep: bool = False,
    confidence: float = 0.95,
    relative_error: float = 0.02,
    seed: int = 0,
    timeout: float | None = None,
) -> NetStudy:
    """Simulates the net until each half-width is within `relative_error` of its value."""
    job = net_pb2.NetJob(
        net=net,
        method=net_pb2.NetJob.METHOD_SIMULATE,
        sweep=sweep,
        confidence=confidence,
        relative_error=relative_error,
        seed=seed,
    )
    return _study(client, job, timeout)


def _study(client: Client, net_job: net_pb2.NetJob, timeout: float | None) -> NetStudy:
    result = run_job(client, job_pb2.Work(net=net_job), timeout).net
    if result.notes:
        first, *others = result.notes
        warnings.warn(DataWarning("NET_NOTE", first, others), stacklevel=3)
    figures = ("value", "lower", "upper", "detailed_value", "aggregation_error")
    measures: list[Row] = [
        {"name": measure.name, **{figure: optional(measure, figure) for figure in figures}}
        for measure in result.measures
    ]
    distributions: list[Row] = [
        {
            "place": distribution.place,
            "tokens": share.tokens,
            "probability": share.probability,
            "lower": optional(share, "lower"),
            "upper": optional(share, "upper"),
        }
        for distribution in result.distributions
        for share in distribution.shares
    ]
    return NetStudy(measures, distributions, result)
