#include "storage/records/scoring_fingerprint.h"

#include <utility>

#include "storage/records/value_codec.h"

namespace fabtrack::storage {
namespace {

void WriteLimits(ByteWriter& out, const health::Limits& limits) {
  out.Unsigned(limits.size());
  for (const auto& [recipe, sensors] : limits) {
    out.String(recipe);
    out.Unsigned(sensors.size());
    for (const auto& [name, limit] : sensors) {
      out.String(name);
      out.Real(limit.target);
      out.Real(limit.half_width);
    }
  }
}

// Writes nothing for settings that are at their defaults.
void WriteRulesOfRenewal(ByteWriter& out, const maintenance::Program& program) {
  for (const maintenance::PmClass& pm : program.pm_classes) {
    if (pm.covers.empty() && pm.was.empty() && pm.duration == 0 && !pm.min_duration &&
        !pm.reset_by_repair) {
      continue;
    }
    out.String(pm.name);
    Write(out, pm.covers);
    Write(out, pm.was);
    out.Signed(pm.duration);
    out.Signed(pm.min_duration.value_or(-1));
    out.Flags(pm.reset_by_repair);
  }
  for (const maintenance::RepairRule& rule : program.renewed_by) {
    out.Unsigned(rule.substates.size());
    for (const e10::StateCode code : rule.substates) out.String(e10::ToString(code));
    Write(out, rule.reasons);
    out.Signed(rule.min_duration);
  }
}

}  // namespace

// Each constant stands where a setting is left out. docs/format.md gives the same list.
uint64_t FingerprintScoring(const maintenance::Program& program) {
  ByteWriter out;
  out.String("");
  out.Flags(false, program.health.has_value());
  Write(out, program.entities);
  out.String(program.tool_set);
  Write(out, program.modules);
  out.Unsigned(program.pm_classes.size());
  for (const maintenance::PmClass& pm : program.pm_classes) {
    out.String(pm.name);
    for (const int64_t each : {pm.calendar_time, pm.productive_time, pm.cycles}) out.Signed(each);
    out.Signed(0);
    out.Flags(pm.renews);
  }
  for (const int64_t each : {Micros{0}, Micros{0}, 3 * kDay, program.stale_after}) out.Signed(each);
  if (const auto& rule = program.health) {
    out.Real(rule->costs.pm);
    out.Real(rule->costs.breakdown);
    out.Enumerator(rule->costs.rule);
    out.Signed(rule->period);
    out.Unsigned(rule->window);
    out.Signed(0);
    WriteLimits(out, rule->limits);
  }
  WriteRulesOfRenewal(out, program);
  if (program.health && program.health->lead_time > 0) out.Signed(program.health->lead_time);
  return Fingerprint(std::move(out).Seal());
}

}  // namespace fabtrack::storage
