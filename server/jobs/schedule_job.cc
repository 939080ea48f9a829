// The job of scheduling the PMs of a schedule file.

#include <chrono>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/counted.h"
#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/scheduling/optimiser.h"
#include "fabtrack/v1/schedule.pb.h"
#include "server/jobs/job_kinds.h"
#include "server/wire/schedule_problem.h"
#include "server/wire/schedule_result.h"

namespace fabtrack::server {
namespace {

absl::StatusOr<std::string> Check(const v1::ScheduleJob& job, Tracker& /*tracker*/) {
  RETURN_IF_ERROR(FromWire(job).status());
  return absl::StrCat("a schedule of ", Counted(job.tasks_size(), "PM"), " in ",
                      Counted(job.slots(), "slot"));
}

absl::Status Do(const v1::ScheduleJob& job, const JobContext& context, v1::ScheduleResult& result) {
  const auto began = std::chrono::steady_clock::now();
  ASSIGN_OR_RETURN(const ScheduleStudy study, FromWire(job));
  scheduling::Effort effort = {.steps = study.steps.value_or(0),
                               .seed = static_cast<uint64_t>(job.seed()),
                               .threads = CoreCount()};
  if (!study.steps) {
    effort.time_used = [began, allowed = std::chrono::duration<double>(study.seconds)] {
      return (std::chrono::steady_clock::now() - began) / allowed;
    };
  }
  ASSIGN_OR_RETURN(const scheduling::Starts starts,
                   scheduling::Optimise(study.model, effort, context.monitor));
  ToWire(study, starts, result);
  return absl::OkStatus();
}

}  // namespace

JobKind ScheduleJobKind() { return MakeJobKind<v1::ScheduleJob, v1::ScheduleResult>(Check, Do); }

}  // namespace fabtrack::server
