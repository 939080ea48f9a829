#include "server/wire/health_model.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "proto/support/enum_table.h"
#include "server/scheduler/model_in_use.h"
#include "server/wire/common.h"
#include "server/wire/program.h"

namespace fabtrack::server {
namespace {

constexpr auto kWearBaselines = MakeEnumTable<wear::Baseline, v1::WearModel::Baseline>({
    {wear::Baseline::kFleetUnlessFar, v1::WearModel::BASELINE_FLEET_UNLESS_FAR},
    {wear::Baseline::kFleet, v1::WearModel::BASELINE_FLEET},
    {wear::Baseline::kOwnStart, v1::WearModel::BASELINE_OWN_START},
});

void WriteMode(const wear::Mode& mode, const wear::Scale& scale, v1::WearModel::Mode& wire) {
  for (size_t i = 0; i < mode.weights.size(); ++i) {
    v1::WearModel::Mode::Sensor& sensor = *wire.add_sensors();
    sensor.set_sensor(scale.sensors[i].name);
    sensor.set_share(mode.weights[i] * mode.at_failure[i]);
    sensor.set_shift(mode.at_failure[i]);
  }
  std::stable_sort(wire.mutable_sensors()->pointer_begin(), wire.mutable_sensors()->pointer_end(),
                   [](const auto* a, const auto* b) { return a->share() > b->share(); });
}

void WriteWearFit(const wear::Fit& fit, v1::WearModel& wire) {
  wire.set_objection(fit.objection);
  wire.set_lives(fit.lives);
  wire.set_failures(fit.failures);
  wire.set_worn_failures(fit.worn_failures);
  wire.set_forestalled_lives(fit.forestalled);
  wire.set_evidence(fit.evidence);
  if (!fit.model) return;
  const wear::Model& model = *fit.model;
  wire.set_baseline(kWearBaselines.ToWire(model.scale.baseline));
  for (const auto& [recipe, norms] : model.scale.norms) wire.add_recipes(recipe);
  for (const wear::Mode& mode : model.modes) WriteMode(mode, model.scale, *wire.add_modes());
}

void WriteChoice(const advice::Choice& choice, v1::HealthModel& wire) {
  if (choice.method != health::Method::kNone && choice.fixed_age != health::kNever) {
    wire.set_fixed_age_periods(choice.fixed_age);
  }
  if (choice.wear_cost) wire.set_wear_cost_per_period(*choice.wear_cost);
  if (choice.chain_cost) wire.set_chain_cost_per_period(*choice.chain_cost);
  if (choice.fixed_age_cost) wire.set_fixed_age_cost_per_period(*choice.fixed_age_cost);
}

}  // namespace

void ToWire(const storage::Entry<storage::Model>& entry, const maintenance::HealthRule& rule,
            storage::ModelBasis basis, v1::HealthModel& wire) {
  constexpr int64_t kAmpleFailures = 20;
  const storage::Model& model = entry.content;
  wire.set_program(model.program);
  wire.set_version(model.version);
  *wire.mutable_create_time() = ToTimestamp(entry.received);
  wire.set_lives(std::max(model.fit.lives, model.wear.lives));
  wire.set_failures(std::max(model.fit.failures, model.wear.failures));
  wire.set_steps(model.fit.steps);
  const std::string objection = ObjectionTo(&entry, rule, basis);
  wire.set_usable(objection.empty());
  if (!objection.empty()) {
    wire.add_notes(objection + kWithoutModel);
  } else if (const std::string doubt = DoubtAboutLeadTime(model, rule); !doubt.empty()) {
    wire.add_notes(doubt);
  }
  wire.set_method(ToWire(MethodOf(model, rule)));
  wire.set_reason(ReasonForMethod(model, rule));
  if (model.choice) {
    WriteChoice(*model.choice, wire);
    WriteWearFit(model.wear, *wire.mutable_wear());
  }
  if (wire.failures() >= health::kMinFailures && wire.failures() < kAmpleFailures) {
    wire.add_notes(absl::StrCat("it rests on only ", wire.failures(), " failures, so it is rough"));
  }
  if (!model.fit.chain) return;
  wire.set_ageing(model.fit.chain->ageing);
  for (health::Band band = 1; band <= health::kBestBand; ++band) {
    const health::Row& row = model.fit.chain->young[band];
    wire.add_rows()->mutable_chances()->Add(row.begin(), row.end());
  }
}

void ToWire(const advice::Backtest& backtest, v1::BacktestResult& wire) {
  const health::Backtest& basic = backtest.basic;
  const auto add = [&](const char* name, const health::Outcome& outcome) {
    v1::BacktestResult::Policy& policy = *wire.add_policies();
    policy.set_name(name);
    policy.set_cost_per_period(outcome.cost_per_period());
    policy.set_failures(static_cast<int32_t>(outcome.failures));
    policy.set_pms(static_cast<int32_t>(outcome.pms));
    policy.set_mean_life_periods(outcome.periods / basic.lives);
  };
  add("health", basic.health);
  add("fixed_age", basic.fixed_age);
  add("run_to_failure", basic.run_to_failure);
  add("foresight", basic.foresight);
  add("wear", backtest.wear);
  add("advised", backtest.advised);
  wire.set_lives(static_cast<int32_t>(basic.lives));
  wire.mutable_notes()->Add(basic.notes.begin(), basic.notes.end());
  for (const advice::Choice& choice : backtest.choices) {
    v1::BacktestResult::Choice& added = *wire.add_choices();
    added.set_method(ToWire(choice.method));
    added.set_reason(choice.reason);
  }
  if (backtest.coverage) wire.set_interval_coverage(*backtest.coverage);
}

}  // namespace fabtrack::server
