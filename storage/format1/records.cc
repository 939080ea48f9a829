#include "storage/format1/records.h"

#include <array>
#include <utility>
#include <variant>

#include "storage/records/value_codec.h"

namespace fabtrack::storage::format1 {
namespace {

// Format 1 stored these by their place in the list.
constexpr std::array kReleaseRules = {maintenance::ReleaseRule::kAge,
                                      maintenance::ReleaseRule::kAvailability,
                                      maintenance::ReleaseRule::kBuffer};
constexpr std::array kCostRules = {health::CostRule::kCycle, health::CostRule::kRemaining};
constexpr std::array kRecommendationStages = {
    maintenance::Stage::kUpcoming, maintenance::Stage::kHeld,     maintenance::Stage::kReleased,
    maintenance::Stage::kAccepted, maintenance::Stage::kDeferred, maintenance::Stage::kDismissed,
    maintenance::Stage::kDone};
constexpr std::array kJobStages = {Job::Stage::kQueued, Job::Stage::kRunning,
                                   Job::Stage::kSucceeded, Job::Stage::kFailed,
                                   Job::Stage::kCancelled};

template <typename Enum, size_t kSize>
Enum ReadOneOf(ByteReader& in, const std::array<Enum, kSize>& values) {
  return values[in.AtMost(kSize - 1)];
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

void ReadContent(ByteReader& in, EventBatch& batch) {
  batch.source = in.String();
  batch.sequence = in.Signed();
  batch.from_format1 = true;
  ReadList(in, batch.events);
  ReadList(in, batch.readings);
  ReadList(in, batch.wip_levels);
}

void ReadContent(ByteReader& in, PlantUpdate& update) {
  Read(in, update.timezone);
  Read(in, update.strict_names);
  Read(in, update.shifts);
  update.tools.resize(in.Count());
  for (PlantUpdate::Tool& tool : update.tools) {
    tool.effective_from = ReadTime(in);
    Read(in, tool.definition);
  }
}

void ReadContent(ByteReader& in, Amendment& amendment) {
  amendment.entity = in.String();
  amendment.period = {ReadTime(in), ReadTime(in)};
  Read(in, amendment.code);
  Read(in, amendment.reason);
  amendment.author = in.String();
  amendment.grounds = in.String();
}

void ReadContent(ByteReader& in, Revocation& revocation) {
  revocation = {in.Signed(), in.String(), ReadTime(in), in.String(), in.String()};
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
  program.release = {ReadOneOf(in, kReleaseRules), in.Signed()};
  program.notice = in.Signed();
  program.stale_after = in.Signed();
  if (has_health) {
    maintenance::HealthRule& rule = program.health.emplace();
    rule.costs = {in.Real(), in.Real(), ReadOneOf(in, kCostRules)};
    rule.period = in.Signed();
    rule.window = in.Unsigned();
    rule.grace = in.Signed();
    ReadLimits(in, rule.limits);
  }
}

void ReadContent(ByteReader& in, EntityLimits& limits) {
  limits.entity = in.String();
  ReadLimits(in, limits.limits);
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

void ReadContent(ByteReader& in, maintenance::Recommendation& recommendation) {
  maintenance::Recommendation& r = recommendation;
  r.id = in.Signed();
  in.Flags(r.by_health);
  r.stage = ReadOneOf(in, kRecommendationStages);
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
  if (r.stage != maintenance::Stage::kDismissed) return;
  // Only the scheduler left a text when it dismissed one.
  r.dismisser =
      r.situation.empty() ? maintenance::Dismisser::kPlanner : maintenance::Dismisser::kScheduler;
}

void ReadContent(ByteReader& in, Job& job) {
  for (int64_t* number : {&job.id, &job.work, &job.result}) *number = in.Signed();
  for (std::string* text : {&job.kind, &job.title, &job.creator, &job.error}) *text = in.String();
  job.stage = ReadOneOf(in, kJobStages);
  job.created = ReadTime(in);
  job.ended = ReadTime(in);
}

void ReadContent(ByteReader& in, JobData& data) { data.bytes = in.String(); }

// In the order of the numbers that format 1 gave the kinds, from 0.
using Content = std::variant<EventBatch, PlantUpdate, Amendment, Revocation, maintenance::Program,
                             EntityLimits, Model, maintenance::Recommendation, Job, JobData>;

}  // namespace

std::optional<Record> DecodeRecord(Revision revision, absl::string_view bytes) {
  ByteReader in(bytes);
  Record record = {.revision = in.Signed(), .received = ReadTime(in), .caller = in.String()};
  Content content;
  ReadAlternative(in, in.Unsigned(), content, [&](auto& each) {
    ReadContent(in, each);
    record.content = std::move(each);
  });
  if (!in.ok() || record.revision != revision) return std::nullopt;
  return record;
}

std::optional<Receipt> DecodeReceipt(absl::string_view bytes) {
  ByteReader in(bytes);
  const auto small = [&] { return static_cast<int32_t>(in.AtMost(INT32_MAX)); };
  Receipt receipt = {.fingerprint = in.Unsigned(),
                     .from_format1 = true,
                     .revision = in.Signed(),
                     .stored = small()};
  while (!in.done()) receipt.refusals.push_back({small(), small(), in.String()});
  if (!in.ok()) return std::nullopt;
  return receipt;
}

uint64_t FingerprintItems(const EventBatch& batch) {
  ByteWriter out;
  WriteList(out, batch.events);
  WriteList(out, batch.readings);
  WriteList(out, batch.wip_levels);
  return Fingerprint(std::move(out).Seal());
}

}  // namespace fabtrack::storage::format1
