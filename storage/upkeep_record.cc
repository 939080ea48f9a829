#include "storage/upkeep_record.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "storage/value_codec.h"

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

void ReadLimits(ByteReader& in, health::Limits& limits) {
  for (size_t recipes = in.Count(); recipes > 0; --recipes) {
    health::SensorLimits& sensors = limits[in.String()];
    for (size_t count = in.Count(); count > 0; --count) {
      health::Limit& limit = sensors[in.String()];
      limit = {in.Real(), in.Real()};
      if (limit.half_width <= 0) in.Fail();
    }
  }
}

}  // namespace

uint64_t FingerprintScoring(const maintenance::Program& program) {
  maintenance::Program bearing = {.entities = program.entities,
                                  .tool_set = program.tool_set,
                                  .modules = program.modules,
                                  .pm_classes = program.pm_classes,
                                  .health = program.health,
                                  .stale_after = program.stale_after};
  if (bearing.health) bearing.health->grace = 0;
  for (maintenance::PmClass& pm_class : bearing.pm_classes) pm_class.grace = 0;
  ByteWriter out;
  WriteContent(out, bearing);
  return Fingerprint(std::move(out).Seal());
}

std::string SubjectNamed(const std::string& name) { return absl::AsciiStrToLower(name); }

// No name has a line end in it.
std::string Subject(const maintenance::Recommendation& recommendation) {
  return absl::StrCat(SubjectNamed(recommendation.entity), "\n", SlotOf(recommendation));
}

void WriteReading(ByteWriter& out, const health::Reading& reading) {
  out.String(reading.recipe);
  out.Flags(reading.score.has_value());
  if (reading.score) out.Real(*reading.score);
  out.Unsigned(reading.sensors.size());
  for (const auto& [name, value] : reading.sensors) {
    out.String(name);
    out.Real(value);
  }
}

void ReadReading(ByteReader& in, health::Reading& reading) {
  reading.recipe = in.String();
  if (in.AtMost(1) == 1) reading.score = in.Real();
  reading.sensors.resize(in.Count());
  for (auto& [name, value] : reading.sensors) {
    name = in.String();
    value = in.Real();
  }
}

void WriteContent(ByteWriter& out, const std::vector<EntityReading>& readings) {
  out.Unsigned(readings.size());
  for (const auto& [entity, reading] : readings) {
    out.String(entity);
    WriteTime(out, reading.time);
    WriteReading(out, reading);
  }
}

void ReadContent(ByteReader& in, std::vector<EntityReading>& readings) {
  readings.resize(in.Count());
  for (auto& [entity, reading] : readings) {
    entity = in.String();
    reading.time = ReadTime(in);
    ReadReading(in, reading);
  }
}

void WriteContent(ByteWriter& out, const std::vector<WipLevel>& levels) {
  out.Unsigned(levels.size());
  for (const WipLevel& level : levels) {
    out.String(level.tool_set);
    WriteTime(out, level.time);
    out.Signed(level.wip);
  }
}

void ReadContent(ByteReader& in, std::vector<WipLevel>& levels) {
  levels.resize(in.Count());
  for (WipLevel& level : levels) level = {in.String(), ReadTime(in), in.Signed()};
}

void WriteContent(ByteWriter& out, const maintenance::Program& program) {
  out.String(program.name);
  out.Flags(program.retired, program.health.has_value());
  Write(out, program.entities);
  out.String(program.tool_set);
  Write(out, program.modules);
  out.Unsigned(program.pm_classes.size());
  for (const maintenance::PmClass& pm : program.pm_classes) {
    out.String(pm.name);
    for (const int64_t each : {pm.calendar_time, pm.productive_time, pm.cycles, pm.grace}) {
      out.Signed(each);
    }
    out.Flags(pm.renews);
  }
  out.Enumerator(program.release.rule);
  for (const int64_t each : {program.release.max_wip, program.notice, program.stale_after}) {
    out.Signed(each);
  }
  if (const auto& rule = program.health) {
    out.Real(rule->costs.pm);
    out.Real(rule->costs.breakdown);
    out.Enumerator(rule->costs.rule);
    out.Signed(rule->period);
    out.Unsigned(rule->window);
    out.Signed(rule->grace);
    WriteLimits(out, rule->limits);
  }
}

void ReadContent(ByteReader& in, maintenance::Program& program) {
  bool has_health = false;
  program.name = in.String();
  in.Flags(program.retired, has_health);
  Read(in, program.entities);
  program.tool_set = in.String();
  Read(in, program.modules);
  program.pm_classes.resize(in.Count());
  for (maintenance::PmClass& pm : program.pm_classes) {
    pm.name = in.String();
    for (int64_t* each : {&pm.calendar_time, &pm.productive_time, &pm.cycles, &pm.grace}) {
      *each = in.Signed();
    }
    in.Flags(pm.renews);
  }
  program.release = {in.Enumerator(maintenance::ReleaseRule::kBuffer), in.Signed()};
  program.notice = in.Signed();
  program.stale_after = in.Signed();
  if (has_health) {
    maintenance::HealthRule& rule = program.health.emplace();
    rule.costs = {in.Real(), in.Real(), in.Enumerator(health::CostRule::kRemaining)};
    rule.period = in.Signed();
    rule.window = in.Unsigned();
    rule.grace = in.Signed();
    ReadLimits(in, rule.limits);
  }
  if (!Validate(program).ok()) in.Fail();
}

void WriteContent(ByteWriter& out, const EntityLimits& limits) {
  out.String(limits.entity);
  WriteLimits(out, limits.limits);
}

void ReadContent(ByteReader& in, EntityLimits& limits) {
  limits.entity = in.String();
  ReadLimits(in, limits.limits);
}

void WriteContent(ByteWriter& out, const Model& model) {
  out.String(model.program);
  out.Unsigned(model.basis.program);
  for (const int64_t each : {model.version, model.basis.limits, model.whole_lives, model.fit.lives,
                             model.fit.failures, model.fit.steps}) {
    out.Signed(each);
  }
  out.Flags(model.backfires, model.fit.chain.has_value());
  if (!model.fit.chain) return;
  out.Real(model.fit.chain->ageing);
  for (const health::Row& row : model.fit.chain->young) {
    for (const double chance : row) out.Real(chance);
  }
}

void ReadContent(ByteReader& in, Model& model) {
  model.program = in.String();
  model.basis.program = in.Unsigned();
  for (int64_t* each : {&model.version, &model.basis.limits, &model.whole_lives, &model.fit.lives,
                        &model.fit.failures, &model.fit.steps}) {
    *each = in.Signed();
  }
  bool has_chain = false;
  in.Flags(model.backfires, has_chain);
  if (!has_chain) return;
  health::Chain& chain = model.fit.chain.emplace();
  chain.ageing = in.Real();
  for (health::Row& row : chain.young) {
    for (double& chance : row) chance = in.Real();
  }
}

void WriteContent(ByteWriter& out, const maintenance::Recommendation& recommendation) {
  const maintenance::Recommendation& r = recommendation;
  out.Signed(r.id);
  out.Flags(r.by_health);
  out.Enumerator(r.stage);
  for (const std::string* text :
       {&r.entity, &r.pm_class, &r.program, &r.cause, &r.situation, &r.planner, &r.grounds}) {
    out.String(*text);
  }
  for (const Micros time : {r.window.from, r.window.to, r.deferred_until, r.last_pm}) {
    WriteTime(out, time);
  }
  out.Real(r.score);
  out.Unsigned(r.marks.size());
  for (const Micros time : r.marks) WriteTime(out, time);
}

void ReadContent(ByteReader& in, maintenance::Recommendation& recommendation) {
  maintenance::Recommendation& r = recommendation;
  r.id = in.Signed();
  in.Flags(r.by_health);
  r.stage = in.Enumerator(maintenance::Stage::kDone);
  for (std::string* text :
       {&r.entity, &r.pm_class, &r.program, &r.cause, &r.situation, &r.planner, &r.grounds}) {
    *text = in.String();
  }
  for (Micros* time : {&r.window.from, &r.window.to, &r.deferred_until, &r.last_pm}) {
    *time = ReadTime(in);
  }
  r.score = in.Real();
  r.marks.resize(in.Count());
  for (Micros& time : r.marks) time = ReadTime(in);
}

}  // namespace fabtrack::storage
