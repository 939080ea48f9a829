#include "server/jobs/work.h"

#include "core/base/status_macros.h"
#include "server/jobs/health_jobs.h"
#include "server/jobs/line_job.h"
#include "server/jobs/net_job.h"
#include "server/jobs/plan_job.h"
#include "server/scheduler/scheduler.h"

namespace fabtrack::server {
namespace {

// Each kind has a Check, which gives the job's title, and a Do, which fills in its result.
template <typename Visitor>
auto VisitWork(const v1::Work& work, v1::Result& result, const Visitor& visit)
    -> decltype(visit(work.fit(), *result.mutable_fit())) {
  switch (work.kind_case()) {
    case v1::Work::kFit:
      return visit(work.fit(), *result.mutable_fit());
    case v1::Work::kBacktest:
      return visit(work.backtest(), *result.mutable_backtest());
    case v1::Work::kPlan:
      return visit(work.plan(), *result.mutable_plan());
    case v1::Work::kLine:
      return visit(work.line(), *result.mutable_line());
    case v1::Work::kNet:
      return visit(work.net(), *result.mutable_net());
    case v1::Work::KIND_NOT_SET:
      break;
  }
  return absl::InvalidArgumentError("work: give one kind of work");
}

}  // namespace

absl::StatusOr<JobRunner::Status> Submit(const v1::Work& work, const std::string& creator,
                                         Tracker& tracker, JobRunner& jobs) {
  v1::Result unused;
  ASSIGN_OR_RETURN(std::string title, VisitWork(work, unused, [&](const auto& job, const auto&) {
                     return Check(job, tracker);
                   }));
  return jobs.Submit({.kind = v1::Work::descriptor()->FindFieldByNumber(work.kind_case())->name(),
                      .title = std::move(title),
                      .creator = creator},
                     work.SerializeAsString());
}

absl::Status StartFit(const std::string& program, Tracker& tracker, JobRunner& jobs) {
  v1::Work work;
  work.mutable_fit()->set_program(program);
  return Submit(work, kSchedulerName, tracker, jobs).status();
}

absl::StatusOr<std::string> Perform(const std::string& work, const JobContext& context) {
  v1::Work parsed;
  if (!parsed.ParseFromString(work)) return absl::DataLossError("the job's work is damaged");
  v1::Result result;
  RETURN_IF_ERROR(VisitWork(parsed, result,
                            [&](const auto& job, auto& found) { return Do(job, context, found); }));
  return result.SerializeAsString();
}

}  // namespace fabtrack::server
