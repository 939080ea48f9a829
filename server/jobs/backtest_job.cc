// The job of finding what a health rule would have cost on past lives.

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/advice/backtest.h"
#include "core/base/name_list.h"
#include "core/base/text.h"
#include "fabtrack/v1/health.pb.h"
#include "server/jobs/health_study.h"
#include "server/jobs/job_kinds.h"
#include "server/scheduler/lives.h"
#include "server/scheduler/program_lives.h"
#include "server/wire/health_model.h"
#include "server/wire/program.h"

namespace fabtrack::server {
namespace {

// The rule of the job's program, if it has one, with what the job sets.
absl::StatusOr<maintenance::HealthRule> RuleOf(const v1::BacktestJob& job,
                                               const HealthStudy& study) {
  maintenance::HealthRule rule = {.costs = {.pm = 0, .breakdown = 0}};
  if (study.program != nullptr) rule = HealthRuleOf(*study.program);
  if (job.pm_cost() != 0) rule.costs.pm = job.pm_cost();
  if (job.breakdown_cost() != 0) rule.costs.breakdown = job.breakdown_cost();
  if (job.window() != 0) rule.window = job.window();
  if (job.rule() != v1::COST_RULE_UNSPECIFIED) {
    ASSIGN_OR_RETURN(rule.costs.rule, FromWire(job.rule()));
  }
  if (job.has_lead_periods()) {
    RETURN_IF_ERROR(
        Demand(job.lead_periods() >= 0 && job.lead_periods() <= maintenance::kMaxLeadPeriods,
               "lead_periods", absl::StrCat("give 0 to ", maintenance::kMaxLeadPeriods)));
    rule.lead_time = std::min<Micros>(job.lead_periods(), kEndOfTime / rule.period) * rule.period;
  }
  if (job.method() != v1::HEALTH_METHOD_UNSPECIFIED) {
    ASSIGN_OR_RETURN(rule.pinned, FromWire(job.method()));
  }
  RETURN_IF_ERROR(Validate(rule));
  return rule;
}

absl::Status CheckLives(const v1::BacktestJob& job) {
  RETURN_IF_ERROR(Demand(job.lives_size() >= 2, "lives", "give at least 2, or a program"));
  RETURN_IF_ERROR(Demand(job.sensors_size() > 0, "sensors", "give at least one"));
  RETURN_IF_ERROR(CheckCount("sensors", job.sensors_size(), health::kMaxSensors));
  std::set<std::string> names;
  for (const std::string& name : job.sensors()) {
    RETURN_IF_ERROR(At("sensors", CheckText(name, e10::kMaxNameBytes)));
    RETURN_IF_ERROR(Demand(names.insert(name).second, "sensors", Quote(name) + " is given twice"));
  }
  for (const std::string& name : job.recipes()) {
    RETURN_IF_ERROR(At("recipes", CheckText(name, e10::kMaxNameBytes)));
  }
  const auto is_recipe = [&](int32_t index) { return index >= 0 && index < job.recipes_size(); };
  size_t periods = 0;
  for (int i = 0; i < job.lives_size(); ++i) {
    const v1::BacktestJob::Life& life = job.lives(i);
    const std::string path = absl::StrCat("lives[", i, "]");
    RETURN_IF_ERROR(Demand(!life.periods().empty() && life.periods(0) >= 1 &&
                               absl::c_is_sorted(life.periods(), std::less_equal()),
                           path + ".periods", "must rise, from 1 or more"));
    RETURN_IF_ERROR(Demand(life.values_size() == int64_t{life.periods_size()} * job.sensors_size(),
                           path + ".values", "give one for each period and sensor"));
    RETURN_IF_ERROR(Demand((life.recipes().empty() || life.recipes_size() == life.periods_size()) &&
                               absl::c_all_of(life.recipes(), is_recipe),
                           path + ".recipes",
                           "give an index into `recipes` for each period, or none"));
    periods += *life.periods().rbegin();
  }
  return Demand(periods <= kMaxPeriods, "lives",
                absl::StrCat("they span ", periods, " periods; the limit is ", kMaxPeriods));
}

std::vector<health::RawLife> RawLivesOf(const v1::BacktestJob& job) {
  std::vector<health::RawLife> lives;
  for (const v1::BacktestJob::Life& wire : job.lives()) {
    health::RawLife& life = lives.emplace_back(health::RawLife{.failed = !wire.censored()});
    auto value = wire.values().begin();
    for (const int32_t period : wire.periods()) {
      health::Reading& reading = life.readings.emplace_back(health::Reading{period});
      if (!wire.recipes().empty()) {
        reading.recipe = job.recipes(wire.recipes(static_cast<int>(life.readings.size()) - 1));
      }
      for (const std::string& sensor : job.sensors()) {
        if (health::IsUsable(*value)) reading.sensors.emplace_back(sensor, *value);
        ++value;
      }
      absl::c_sort(reading.sensors);
    }
  }
  return lives;
}

void NoteTooLargeValues(const v1::BacktestJob& job, v1::BacktestResult& result) {
  std::set<std::string> sensors;
  for (const v1::BacktestJob::Life& life : job.lives()) {
    for (int i = 0; i < life.values_size(); ++i) {
      if (health::IsTooLarge(life.values(i))) sensors.insert(job.sensors(i % job.sensors_size()));
    }
  }
  if (sensors.empty()) return;
  result.add_notes(absl::StrCat(health::kTooLargeIsMissing, ", in ", NameList(sensors)));
}

absl::StatusOr<advice::Backtest> RunBacktest(const v1::BacktestJob& job,
                                             const JobContext& context) {
  HealthStudy study;
  if (!job.program().empty()) RETURN_IF_ERROR(OpenStudy(job.program(), *context.tracker, study));
  ASSIGN_OR_RETURN(const maintenance::HealthRule rule, RuleOf(job, study));
  const advice::BacktestOptions options = {rule.costs, rule.LeadPeriods(), rule.pinned};
  if (study.program == nullptr) {
    return advice::RunBacktest(RawLivesOf(job), rule.window, options, context.monitor);
  }
  maintenance::Program tried = *study.program;
  tried.health = rule;
  ASSIGN_OR_RETURN(const ProgramLives lives,
                   ReadLives(*context.tracker, study.rulebook, tried, study.members,
                             PartOf(context.monitor, 0, 0.5)));
  ASSIGN_OR_RETURN(
      advice::Backtest backtest,
      advice::RunBacktest(lives.ended, absl::MakeSpan(lives.raw).first(lives.ended.size()), options,
                          PartOf(context.monitor, 0.5, 1)));
  std::vector<std::string>& notes = backtest.basic.notes;
  if (lives.unread > 0) {
    notes.push_back(
        absl::StrCat("lives with no score and no reading are left out: ", lives.unread));
  }
  if (!lives.over_limit.empty()) {
    notes.push_back(absl::StrCat(lives.over_limit.size(),
                                 " older lives are left out, as a fit takes ", wear::kMaxValues,
                                 " periods times sensors; failures are kept first, so every policy "
                                 "may look dearer than it is"));
  }
  return backtest;
}

absl::StatusOr<std::string> Check(const v1::BacktestJob& job, Tracker& tracker) {
  HealthStudy study;
  if (job.program().empty()) {
    RETURN_IF_ERROR(CheckLives(job));
  } else {
    RETURN_IF_ERROR(Demand(job.lives().empty(), "lives", "give lives or a program, not both"));
    RETURN_IF_ERROR(OpenStudy(job.program(), tracker, study));
  }
  RETURN_IF_ERROR(RuleOf(job, study).status());
  return study.program == nullptr ? absl::StrCat(job.lives_size(), " lives")
                                  : "program " + study.program->name;
}

absl::Status Do(const v1::BacktestJob& job, const JobContext& context, v1::BacktestResult& result) {
  ASSIGN_OR_RETURN(const advice::Backtest backtest, RunBacktest(job, context));
  NoteTooLargeValues(job, result);
  ToWire(backtest, result);
  return absl::OkStatus();
}

}  // namespace

JobKind BacktestJobKind() { return MakeJobKind<v1::BacktestJob, v1::BacktestResult>(Check, Do); }

}  // namespace fabtrack::server
