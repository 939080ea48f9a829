// The job of fitting a program's health model, which it stores as the program's latest.

#include <string>
#include <vector>

#include "core/health/backtest.h"
#include "fabtrack/v1/health.pb.h"
#include "server/jobs/health_study.h"
#include "server/jobs/job_kinds.h"
#include "server/scheduler/lives.h"
#include "server/wire/health.h"

namespace fabtrack::server {
namespace {

absl::StatusOr<std::string> Check(const v1::FitJob& job, Tracker& tracker) {
  HealthStudy study;
  RETURN_IF_ERROR(OpenStudy(job.program(), tracker, study));
  return "program " + study.program->name;
}

absl::Status Do(const v1::FitJob& job, const JobContext& context, v1::HealthModel& result) {
  HealthStudy study;
  RETURN_IF_ERROR(OpenStudy(job.program(), *context.tracker, study));
  ASSIGN_OR_RETURN(ProgramLives lives, ReadLives(*context.tracker, study.rulebook, *study.program,
                                                 study.members, PartOf(context.monitor, 0, 0.5)));
  std::vector<health::Life> all = lives.ended;
  all.insert(all.end(), lives.running.begin(), lives.running.end());
  storage::Entry<storage::Model> entry;
  storage::Model& model = entry.content;
  model = {.program = study.program->name, .basis = study.basis, .whole_lives = lives.whole_lives};
  ASSIGN_OR_RETURN(model.fit, health::FitChain(all, PartOf(context.monitor, 0.5, 0.9)));
  if (model.fit.chain) {
    ASSIGN_OR_RETURN(model.backfires,
                     Backfires(*model.fit.chain, HealthRuleOf(*study.program).costs, lives.ended,
                               PartOf(context.monitor, 0.9, 1)));
  }
  RETURN_IF_ERROR(context.tracker->Write([&](Turn& turn) -> absl::Status {
    const storage::KeyedRecords<storage::Model> models(turn.journal().connection());
    ASSIGN_OR_RETURN(const auto latest, models.Latest(KeyOf(model)));
    model.version = latest ? latest->content.version + 1 : 1;
    entry.received = turn.now();
    return turn.Append(context.creator, model).status();
  }));
  ToWire(entry, study.basis, result);
  return absl::OkStatus();
}

}  // namespace

JobKind FitJobKind() { return MakeJobKind<v1::FitJob, v1::HealthModel>(Check, Do); }

}  // namespace fabtrack::server
