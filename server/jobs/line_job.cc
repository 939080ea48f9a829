// The job of comparing PM policies on a simulated line.

#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/parallel.h"
#include "core/base/status_macros.h"
#include "core/linesim/study.h"
#include "fabtrack/v1/line.pb.h"
#include "server/jobs/job_kinds.h"
#include "server/wire/distribution.h"
#include "server/wire/line.h"

namespace fabtrack::server {
namespace {

void Report(const std::string& name, const linesim::Summary& summary,
            v1::LineResult::Outcome& wire) {
  using Outcome = v1::LineResult::Outcome;
  const auto set = [&](const linesim::Summary::Estimate& estimate,
                       v1::MeanInterval* (Outcome::*field)()) {
    if (estimate) *(wire.*field)() = ToWire(*estimate);
  };
  wire.set_name(name);
  set(summary.output, &Outcome::mutable_output);
  set(summary.output_difference, &Outcome::mutable_output_difference);
  set(summary.wip, &Outcome::mutable_wip);
  set(summary.cycle_time, &Outcome::mutable_cycle_time_minutes);
  set(summary.cycle_time_difference, &Outcome::mutable_cycle_time_difference_minutes);
  set(summary.availability, &Outcome::mutable_availability);
  set(summary.pms, &Outcome::mutable_pms);
  set(summary.failures, &Outcome::mutable_failures);
  set(summary.pm_held, &Outcome::mutable_pm_held_minutes);
  set(summary.turned_away, &Outcome::mutable_turned_away);
}

absl::StatusOr<std::string> Check(const v1::LineJob& job, Tracker& /*tracker*/) {
  ASSIGN_OR_RETURN(const LineStudy study, FromWire(job));
  return absl::StrCat("a line of ", job.stages_size(), " stages",
                      study.candidates.empty()
                          ? ""
                          : absl::StrCat(", searching ", study.candidates.size(), " policies"));
}

absl::Status Do(const v1::LineJob& job, const JobContext& context, v1::LineResult& result) {
  ASSIGN_OR_RETURN(LineStudy study, FromWire(job));
  const auto seed = static_cast<uint64_t>(job.seed());
  const double screening = study.candidates.size() * study.search_replications;
  const double share = screening / (screening + ((study.policies.size() + 1) * study.replications));
  if (!study.candidates.empty()) {
    ASSIGN_OR_RETURN(
        const linesim::Ranking ranking,
        Rank(study.line, study.candidates, {study.search_replications, seed, CoreCount()},
             PartOf(context.monitor, 0, share)));
    for (const linesim::Ranking::Entry& entry : ranking.entries) {
      v1::LineResult::Candidate& candidate = *result.add_candidates();
      ToWire(study.candidates[entry.candidate], *candidate.mutable_policy());
      candidate.set_output(entry.output);
      if (entry.cycle_time) candidate.set_cycle_time_minutes(*entry.cycle_time);
    }
    result.set_tied_candidates(static_cast<int32_t>(ranking.tied));
    study.policies.push_back(study.candidates[ranking.entries[0].candidate]);
  }
  ASSIGN_OR_RETURN(const std::vector<linesim::Summary> summaries,
                   Compare(study.line, study.policies, {study.replications, seed, CoreCount()},
                           PartOf(context.monitor, share, 1)));
  for (size_t i = 0; i < summaries.size(); ++i)
    Report(study.policies[i].name, summaries[i], *result.add_policies());
  result.set_replications(static_cast<int32_t>(study.replications));
  return absl::OkStatus();
}

}  // namespace

JobKind LineJobKind() { return MakeJobKind<v1::LineJob, v1::LineResult>(Check, Do); }

}  // namespace fabtrack::server
