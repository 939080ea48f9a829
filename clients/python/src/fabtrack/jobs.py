"""Runs a job in the daemon, and waits for its result."""

from fabtrack.client import Client
from fabtrack.errors import JobError
from fabtrack.v1 import job_pb2


def run_job(client: Client, work: job_pb2.Work, timeout: float | None) -> job_pb2.Result:
    """Raises JobError if it fails or is cancelled. If `timeout` passes, the job goes on."""
    request = job_pb2.CreateJobRequest(work=work)
    job = client.call_patiently(request, job_pb2.CreateJobResponse, timeout=timeout).job
    watch = job_pb2.WatchJobRequest(id=job.id, omit_result=True)
    for news in client.stream(watch, job_pb2.WatchJobResponse, timeout=timeout):
        job = news.job
    if job.state != job_pb2.Job.STATE_SUCCEEDED:
        raise JobError(job.id, job.error or "it was cancelled")
    if job.HasField("result"):  # A daemon of version 0.1 sends it anyway.
        return job.result
    return job_result(client, job.id, timeout=timeout)


def job_result(client: Client, id: int, *, timeout: float | None = None) -> job_pb2.Result:
    """Reads the result of a job that has succeeded, in pages. `timeout` is for each."""
    request = job_pb2.GetJobResultRequest(id=id)
    pages = client.pages(request, job_pb2.GetJobResultResponse, timeout=timeout)
    result: job_pb2.Result = job_pb2.Result.FromString(b"".join(page.data for page in pages))
    return result
