#include "clients/cli/commands/run_job.h"

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "clients/cli/commands/commands.h"
#include "clients/cpp/job_result.h"
#include "clients/cpp/patience.h"
#include "core/base/status_macros.h"
#include "proto/support/push_back.h"

namespace fabtrack::cli {
namespace {

Patience PatienceOf(const Context& context, StopSignal& stop) {
  return {.tell = [&context](const std::string& news) { context.err() << news << '\n'; },
          .pause = [&stop](absl::Duration time) { return !stop.Wait(time); }};
}

// It waits for room in the queue, but not for a daemon that is away: an attempt whose answer was
// lost may have created a job. On a cluster the client itself repeats it, under a request id.
absl::StatusOr<v1::CreateJobResponse> CreateWhenThereIsRoom(const Client& client,
                                                            const v1::CreateJobRequest& request,
                                                            const Patience& patience) {
  absl::StatusOr<v1::CreateJobResponse> created;
  RETURN_IF_ERROR(OutlastOutage(patience, [&] {
    created = client.Call<v1::CreateJobResponse>(request);
    return IsPushBack(created.status()) ? created.status() : absl::OkStatus();
  }));
  return created;
}

absl::Status WatchUntilEnd(const Client& client, const Context& context, StopSignal& stop,
                           v1::Job& job) {
  ASSIGN_OR_RETURN(const auto stream, client.OpenStream<v1::WatchJobRequest>());
  stop.Interrupts(stream.get());
  const absl::Cleanup tidy = [&] {
    stop.Interrupts(nullptr);
    if (context.err_is_terminal()) context.err() << "\r\x1b[K";
  };
  v1::WatchJobRequest request;
  request.set_id(job.id());
  request.set_omit_result(true);
  stream->Write(request);
  stream->WritesDone();
  for (v1::WatchJobResponse response; stream->Read(response);) {
    job = std::move(*response.mutable_job());
    if (!context.err_is_terminal()) continue;
    context.err() << absl::StrFormat("\r\x1b[KJob %d: %.0f%%%s", job.id(), 100 * job.progress(),
                                     job.state() == v1::Job::STATE_QUEUED ? ", queued" : "")
                  << std::flush;
  }
  const absl::Status ended = stream->Finish();
  if (job.state() != v1::Job::STATE_SUCCEEDED) {
    return stop.Wait(absl::ZeroDuration()) ? absl::OkStatus() : ended;
  }
  if (job.has_result()) return absl::OkStatus();  // A daemon of version 0.1 sends it anyway.
  ASSIGN_OR_RETURN(*job.mutable_result(), ReadJobResult(client, job.id()));
  return absl::OkStatus();
}

}  // namespace

Parameter NoWaitParameter() {
  return {.name = "--no-wait", .help = "Print the job's number, and leave it to the daemon"};
}

Parameter SeedParameter() { return {"--seed", "N", "The same seed gives the same result"}; }

absl::StatusOr<int64_t> ParseSeed(const Arguments& arguments, int64_t fallback) {
  int64_t seed = fallback;
  if (!arguments.Has("--seed") || absl::SimpleAtoi(arguments.Get("--seed"), &seed)) return seed;
  return UsageError("--seed must be a whole number");
}

absl::StatusOr<v1::Result> AwaitJob(const Client& client, int64_t id, const Context& context,
                                    StopSignal& stop) {
  v1::Job job;
  job.set_id(id);
  RETURN_IF_ERROR(OutlastOutage(PatienceOf(context, stop),
                                [&] { return WatchUntilEnd(client, context, stop, job); }));
  switch (job.state()) {
    case v1::Job::STATE_SUCCEEDED:
      return std::move(*job.mutable_result());
    case v1::Job::STATE_FAILED:
      return absl::FailedPreconditionError(job.error());
    case v1::Job::STATE_CANCELLED:
      return absl::AbortedError(absl::StrCat("job ", id, " was cancelled"));
    default:
      return absl::CancelledError("interrupted");
  }
}

absl::StatusOr<v1::Result> RunJob(const Client& client, const v1::Work& work,
                                  const Arguments& arguments, const Context& context,
                                  StopSignal& stop) {
  const bool waits = !arguments.Has("--no-wait");
  if (!waits && context.hosts_services()) {
    return UsageError("--no-wait needs a daemon to leave the job to; give --server");
  }
  v1::CreateJobRequest request;
  *request.mutable_work() = work;
  ASSIGN_OR_RETURN(const auto created,
                   CreateWhenThereIsRoom(client, request, PatienceOf(context, stop)));
  if (!waits) {
    context.out() << created.job().id() << '\n';
    return v1::Result();
  }
  absl::StatusOr<v1::Result> result = AwaitJob(client, created.job().id(), context, stop);
  if (absl::IsCancelled(result.status())) {
    v1::CancelJobRequest cancel;
    cancel.set_id(created.job().id());
    RETURN_IF_ERROR(client.Call<v1::CancelJobResponse>(cancel).status());
  }
  return result;
}

absl::Status WriteJobResult(const v1::Result& result, const Context& context) {
  const auto* field = v1::Result::descriptor()->FindFieldByNumber(result.kind_case());
  for (const Command& command : AllCommands()) {
    for (const JobOutput& output : command.job_outputs) {
      if (field != nullptr && output.kind == field->name()) return output.write(result, context);
    }
  }
  return absl::UnimplementedError("this kind of result needs a later release of fabtrack");
}

absl::Status RunJobAndWrite(const Client& client, const v1::Work& work, const Arguments& arguments,
                            const Context& context, StopSignal& stop) {
  ASSIGN_OR_RETURN(const v1::Result result, RunJob(client, work, arguments, context, stop));
  return arguments.Has("--no-wait") ? absl::OkStatus() : WriteJobResult(result, context);
}

}  // namespace fabtrack::cli
