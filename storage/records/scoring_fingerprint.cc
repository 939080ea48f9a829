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
  return Fingerprint(std::move(out).Seal());
}

}  // namespace fabtrack::storage
