// The job of fitting a program's health models and choosing among them. It stores the result as the
// program's latest.

#include <string>
#include <utility>
#include <vector>

#include "core/advice/choice.h"
#include "core/health/backtest.h"
#include "core/wear/fit.h"
#include "fabtrack/v1/health.pb.h"
#include "server/jobs/health_study.h"
#include "server/jobs/job_kinds.h"
#include "server/scheduler/program_lives.h"
#include "server/wire/health_model.h"

namespace fabtrack::server {
namespace {

absl::StatusOr<std::string> Check(const v1::FitJob& job, Tracker& tracker) {
  HealthStudy study;
  RETURN_IF_ERROR(OpenStudy(job.program(), tracker, study));
  return "program " + study.program->name;
}

absl::Status FitAndChoose(const ProgramLives& lives, const maintenance::HealthRule& rule,
                          const Monitor& monitor, storage::Model& model) {
  std::vector<health::Life> all = lives.ended;
  all.insert(all.end(), lives.running.begin(), lives.running.end());
  all.insert(all.end(), lives.over_limit.begin(), lives.over_limit.end());
  ASSIGN_OR_RETURN(model.fit, health::FitChain(all, PartOf(monitor, 0, 0.3)));
  if (model.fit.chain) {
    ASSIGN_OR_RETURN(model.backfires, Backfires(*model.fit.chain, rule.costs, lives.ended,
                                                PartOf(monitor, 0.3, 0.4)));
  }
  ASSIGN_OR_RETURN(wear::Study study, wear::FitModel(lives.raw, rule.costs, rule.LeadPeriods(),
                                                     PartOf(monitor, 0.4, 0.8)));
  ASSIGN_OR_RETURN(model.choice,
                   advice::Choose({lives.ended, &model.fit, model.backfires, &study}, rule.costs,
                                  rule.LeadPeriods(), PartOf(monitor, 0.8, 1)));
  model.wear = std::move(study.fit);
  return absl::OkStatus();
}

absl::Status Do(const v1::FitJob& job, const JobContext& context, v1::HealthModel& result) {
  HealthStudy study;
  RETURN_IF_ERROR(OpenStudy(job.program(), *context.tracker, study));
  ASSIGN_OR_RETURN(const ProgramLives lives,
                   ReadLives(*context.tracker, study.rulebook, *study.program, study.members,
                             PartOf(context.monitor, 0, 0.5)));
  const maintenance::HealthRule& rule = HealthRuleOf(*study.program);
  storage::Entry<storage::Model> entry;
  storage::Model& model = entry.content;
  model = {.program = study.program->name, .basis = study.basis, .whole_lives = lives.whole_lives};
  RETURN_IF_ERROR(FitAndChoose(lives, rule, PartOf(context.monitor, 0.5, 1), model));
  const auto append = [&](Turn& turn) -> absl::Status {
    const storage::KeyedRecords<storage::Model> models(turn.journal().connection());
    ASSIGN_OR_RETURN(const auto latest, models.Latest(KeyOf(model)));
    model.version = latest ? latest->content.version + 1 : 1;
    entry.received = turn.now();
    return turn.Append(context.creator, model).status();
  };
  RETURN_IF_ERROR(
      WritePatiently(*context.tracker, append, context.epoch, [&] { return context.monitor(1); }));
  ToWire(entry, rule, study.basis, result);
  return absl::OkStatus();
}

}  // namespace

JobKind FitJobKind() { return MakeJobKind<v1::FitJob, v1::HealthModel>(Check, Do); }

}  // namespace fabtrack::server
