#include "server/wire/health.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "proto/support/enum_table.h"
#include "server/scheduler/lives.h"
#include "server/wire/common.h"
#include "server/wire/prognosis.h"

namespace fabtrack::server {
namespace {

constexpr const char* kStaleNote = "the readings are stale, so the scheduler does not go by them";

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
  if (wire.stale()) wire.add_notes(kStaleNote);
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

bool AddWear(const WearWatch& watch, const maintenance::Program& program, Micros now,
             v1::Health& wire) {
  const std::optional<Micros> last_reading = watch.last_reading();
  if (!last_reading) return false;
  if (!wire.has_score()) {
    // The wear model needs no limits, so their lack is nothing to warn of.
    auto& notes = *wire.mutable_notes();
    const auto is_about_limits = [](const std::string& note) {
      return absl::StartsWith(note, health::kNoLimitsFor);
    };
    notes.erase(std::remove_if(notes.begin(), notes.end(), is_about_limits), notes.end());
    *wire.mutable_time() = ToTimestamp(*last_reading);
    wire.set_stale(IsStale(*last_reading, program, now));
    if (wire.stale()) wire.add_notes(kStaleNote);
  }
  if (IsStale(*last_reading, program, now)) return false;
  if (watch.follower().condition().age == 0) {
    wire.add_notes("it has no prognosis until a value of a sensor has come");
    return false;
  }
  for (std::string& note : watch.follower().Notes()) wire.add_notes(std::move(note));
  const maintenance::HealthRule& rule = HealthRuleOf(program);
  const std::optional<health::Summary> summary =
      watch.follower().Summarise(health::kMaxHorizon, rule.costs);
  if (summary) SetRemainingLife(*summary, rule.period, wire);
  return summary.has_value();
}

}  // namespace fabtrack::server
