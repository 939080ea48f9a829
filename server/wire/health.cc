#include "server/wire/health.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "proto/support/enum_table.h"
#include "server/scheduler/lives.h"
#include "server/wire/common.h"

namespace fabtrack::server {
namespace {

constexpr auto kZones = MakeEnumTable<health::Zone, v1::SensorHealth::Zone>({
    {health::Zone::kSafe, v1::SensorHealth::ZONE_SAFE},
    {health::Zone::kWarning, v1::SensorHealth::ZONE_WARNING},
    {health::Zone::kDangerous, v1::SensorHealth::ZONE_DANGEROUS},
});

}  // namespace

void ToWire(const health::Assessment& assessment, const maintenance::Program& program,
            const maintenance::Ledger& ledger, Micros now, v1::Health& wire) {
  const maintenance::Lifetime& life = ledger.life();
  wire.set_program(program.name);
  if (ledger.tracked()) wire.set_age_hours(ToHours(life.productive));
  if (life.from_renewal) *wire.mutable_renew_time() = ToTimestamp(life.period.from);
  if (assessment.mci) wire.set_mci(*assessment.mci);
  if (assessment.score) {
    wire.set_score(*assessment.score);
    *wire.mutable_time() = ToTimestamp(assessment.time);
    wire.set_stale(IsStale(assessment.time, program, now));
  }
  for (const health::SensorHealth& sensor : assessment.sensors) {
    v1::SensorHealth& each = *wire.add_sensors();
    each.set_sensor(sensor.name);
    each.set_value(sensor.value);
    each.set_target(sensor.limit.target);
    each.set_half_width(sensor.limit.half_width);
    each.set_z(sensor.z);
    each.set_zone(kZones.ToWire(sensor.zone()));
    each.set_score(sensor.score);
    each.set_blamed(sensor.blamed);
  }
  if (wire.stale()) wire.add_notes("the readings are stale, so the scheduler does not go by them");
  for (std::string& note : NotesOn(assessment, HealthRuleOf(program).window)) {
    wire.add_notes(std::move(note));
  }
  if (!assessment.score && wire.notes().empty()) {
    wire.add_notes(life.from_renewal ? "no reading has come since its renewal"
                                     : "no reading has come");
  }
  if (ledger.tracked() && !life.from_renewal) {
    wire.add_notes("the history shows no renewal, so its age counts from when tracking began");
  }
}

void ToWire(const health::Prognosis& prognosis, Micros period, double horizon_hours,
            v1::Prognosis& wire) {
  constexpr int64_t kPoints = 300;
  const double hours = ToHours(period);
  const auto& curve = prognosis.curve;
  const double horizon =
      std::min<double>(std::ceil((horizon_hours / hours) - 1e-9), health::kMaxHorizon);
  wire.set_period_hours(hours);
  wire.set_horizon_hours(std::max(1.0, horizon) * hours);
  wire.set_failure_probability(
      curve[std::clamp<size_t>(static_cast<size_t>(horizon), 1, curve.size()) - 1]
          .failure_probability);
  if (prognosis.remaining_life) wire.set_remaining_life_hours(*prognosis.remaining_life * hours);
  if (prognosis.best_wait) wire.set_best_wait_periods(*prognosis.best_wait);

  // Once failure is all but certain the curve is flat.
  const auto is_certain = [](const auto& point) { return point.failure_probability > 0.999; };
  const int64_t shown = std::ranges::find_if(curve, is_certain) - curve.begin() + 1;
  const int64_t stride = 1 + (shown / kPoints);
  for (int64_t wait = 1; wait <= std::ssize(curve); ++wait) {
    if ((wait > shown || (wait - 1) % stride != 0) && wait != prognosis.best_wait) continue;
    v1::Prognosis::Point& point = *wire.add_curve();
    point.set_wait_hours(wait * hours);
    point.set_failure_probability(curve[wait - 1].failure_probability);
    point.set_cost_per_hour(curve[wait - 1].cost / hours);
  }
}

void ToWire(const storage::Entry<storage::Model>& entry, storage::ModelBasis basis,
            v1::HealthModel& wire) {
  constexpr int64_t kAmpleFailures = 20;
  const storage::Model& model = entry.content;
  wire.set_program(model.program);
  wire.set_version(model.version);
  *wire.mutable_create_time() = ToTimestamp(entry.received);
  wire.set_lives(model.fit.lives);
  wire.set_failures(model.fit.failures);
  wire.set_steps(model.fit.steps);
  const std::string objection = ObjectionTo(&entry, basis);
  wire.set_usable(objection.empty());
  if (!objection.empty()) wire.add_notes(objection + kWithoutModel);
  if (!model.fit.chain) return;
  if (model.fit.failures < kAmpleFailures) {
    wire.add_notes(
        absl::StrCat("it rests on only ", model.fit.failures, " failures, so it is rough"));
  }
  wire.set_ageing(model.fit.chain->ageing);
  for (health::Band band = 1; band <= health::kBestBand; ++band) {
    const health::Row& row = model.fit.chain->young[band];
    wire.add_rows()->mutable_chances()->Add(row.begin(), row.end());
  }
}

void ToWire(const health::Backtest& backtest, v1::BacktestResult& wire) {
  const auto add = [&](const char* name, const health::Outcome& outcome) {
    v1::BacktestResult::Policy& policy = *wire.add_policies();
    policy.set_name(name);
    policy.set_cost_per_period(outcome.cost_per_period());
    policy.set_failures(static_cast<int32_t>(outcome.failures));
    policy.set_pms(static_cast<int32_t>(outcome.pms));
    policy.set_mean_life_periods(outcome.periods / backtest.lives);
  };
  add("health", backtest.health);
  add("fixed_age", backtest.fixed_age);
  add("run_to_failure", backtest.run_to_failure);
  add("foresight", backtest.foresight);
  wire.set_lives(static_cast<int32_t>(backtest.lives));
  wire.mutable_notes()->Add(backtest.notes.begin(), backtest.notes.end());
}

}  // namespace fabtrack::server
