"""Runs a job in the daemon, and waits for its result."""

from fabtrack.client import Client
from fabtrack.errors import JobError
from fabtrack.v1 import job_pb2


def run_job(client: Client, work: job_pb2.Work, timeout: float | None) -> job_pb2.Result:
    """Raises JobError if it fails or is cancelled. If `timeout` passes, the job goes on."""
    request = job_pb2.CreateJobRequest(work=work)
    job = client.call(request, job_pb2.CreateJobResponse, timeout=timeout).job
    watch = job_pb2.WatchJobRequest(id=job.id)
    for news in client.stream(watch, job_pb2.WatchJobResponse, timeout=timeout):
        job = news.job
    if job.state != job_pb2.Job.STATE_SUCCEEDED:
        raise JobError(job.id, job.error or "it was cancelled")
    return job.result
