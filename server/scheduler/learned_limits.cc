#include "server/scheduler/learned_limits.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "core/base/text.h"
#include "core/maintenance/program.h"
#include "storage/readings.h"

namespace fabtrack::server {
namespace {

using LimitsEntry = storage::Entry<storage::EntityLimits>;

constexpr size_t kMaxBaselineReadings = 50'000;
constexpr size_t kMaxBaselineValues = 1'000'000;

void LearnRecipes(const std::vector<health::Reading>& readings, bool by_recipe, Lesson& lesson) {
  std::map<std::string, std::vector<const health::Reading*>> baselines;
  for (const health::Reading& reading : readings) {
    baselines[by_recipe ? reading.recipe : ""].push_back(&reading);
  }
  if (baselines.size() > maintenance::kMaxRecipes) {
    lesson.notes.push_back(absl::StrCat("it has ", baselines.size(), " recipes; the limit is ",
                                        maintenance::kMaxRecipes));
    return;
  }
  for (const auto& [recipe, baseline] : baselines) {
    const std::string about = recipe.empty() ? "" : absl::StrCat("recipe ", recipe, ": ");
    std::set<absl::string_view> sensors;
    for (const health::Reading* reading : baseline) {
      for (const auto& [name, value] : reading->sensors) sensors.insert(name);
    }
    if (sensors.size() > health::kMaxSensors) {
      lesson.notes.push_back(absl::StrCat(about, "it has ", sensors.size(),
                                          " sensors; the limit is ", health::kMaxSensors));
      continue;
    }
    health::LearnedLimits learned = health::Learn(baseline);
    for (const std::string& note : NotesOn(learned)) lesson.notes.push_back(about + note);
    if (!learned.limits.empty()) lesson.limits[recipe] = std::move(learned.limits);
  }
  if (lesson.limits.empty())
    lesson.notes.emplace_back("nothing was learned, and any earlier limits stay");
}

// Adds the record of the same name that comes before `entry` to `entries`, if there is one.
absl::Status AddEarlier(const LimitsEntry& entry, storage::Connection& connection,
                        std::vector<LimitsEntry>& entries) {
  ASSIGN_OR_RETURN(std::optional<LimitsEntry> earlier,
                   storage::KeyedRecords<storage::EntityLimits>(connection)
                       .Previous(storage::KeyOf(entry.content), entry.revision));
  if (earlier) entries.push_back(*std::move(earlier));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Lesson> LearnFrom(const storage::Baseline& baseline, e10::EntityId entity,
                                 storage::Connection& connection) {
  ASSIGN_OR_RETURN(const std::vector<health::Reading> readings,
                   storage::ReadReadings(connection, entity, baseline.period, kMaxBaselineReadings,
                                         kMaxBaselineValues, baseline.revision));
  Lesson lesson = {.readings = std::ssize(readings)};
  if (!readings.empty()) {
    ASSIGN_OR_RETURN(
        const auto later,
        storage::ReadReadings(connection, entity, {readings.back().time + 1, baseline.period.to}, 1,
                              SIZE_MAX, baseline.revision));
    if (!later.empty()) {
      lesson.notes.push_back("the baseline is cut at " +
                             absl::FormatTime("%E4Y-%m-%dT%H:%M:%E*SZ",
                                              absl::FromUnixMicros(later[0].time),
                                              absl::UTCTimeZone()) +
                             ", which is ample");
    }
  }
  LearnRecipes(readings, baseline.by_recipe, lesson);
  return lesson;
}

void LearnedLimits::Add(LimitsEntry entry) {
  LimitsEntry& latest = latest_[entry.content.entity];
  latest = std::move(entry);
}

Revision LearnedLimits::RevisionOf(e10::EntityId entity, const e10::Catalog& catalog) const {
  Revision newest = 0;
  if (latest_.empty()) return newest;
  for (const std::string& name : corrections_->NamesOf(entity, catalog)) {
    const auto found = latest_.find(name);
    if (found != latest_.end()) newest = std::max(newest, found->second.revision);
  }
  return newest;
}

absl::StatusOr<std::shared_ptr<const LearnedLimits::InForce>> LearnedLimits::Of(
    e10::EntityId entity, const Snapshot& snapshot) {
  const Revision revision = RevisionOf(entity, *snapshot.catalog);
  if (revision == 0) return nullptr;
  const Revision corrected = snapshot.catalog->tool(entity.tool).corrected;
  Known& known = known_[entity];
  if (known.revision != revision || known.corrected != corrected) {
    ASSIGN_OR_RETURN(InForce in_force, WorkOut(entity, snapshot));
    known = {revision, corrected, std::make_shared<const InForce>(std::move(in_force))};
  }
  return known.in_force;
}

// A baseline that no longer gives any limits would have left the earlier ones in force.
absl::StatusOr<LearnedLimits::InForce> LearnedLimits::WorkOut(e10::EntityId entity,
                                                              const Snapshot& snapshot) const {
  const e10::Catalog& catalog = *snapshot.catalog;
  const Revision corrected = corrections_->LastChangeOf(catalog.tool(entity.tool));
  std::vector<LimitsEntry> candidates;
  for (const std::string& name : corrections_->NamesOf(entity, catalog)) {
    if (const auto found = latest_.find(name); found != latest_.end())
      candidates.push_back(found->second);
  }
  const auto rank = [&](const LimitsEntry& entry) {
    return std::pair(catalog.aliases().FollowRenames(entry.content.entity).has_value(),
                     entry.revision);
  };
  InForce in_force;
  while (!candidates.empty()) {
    const auto best = std::ranges::max_element(candidates, {}, rank);
    LimitsEntry entry = std::move(*best);
    candidates.erase(best);
    const std::optional<storage::Baseline>& baseline = entry.content.baseline;
    if (baseline && baseline->revision < corrected) {
      ASSIGN_OR_RETURN(Lesson lesson, LearnFrom(*baseline, entity, *snapshot.connection));
      entry.content.limits = std::move(lesson.limits);
    } else if (!baseline && entry.revision < corrected) {
      in_force.doubt =
          "its limits were learned before a correction of its data, and may rest on retracted "
          "readings; run `fabtrack health learn` again";
    }
    in_force.limits = std::move(entry.content.limits);
    if (!in_force.limits.empty()) break;
    in_force.doubt =
        "the limits that it last learned are out of force, as their readings are retracted; run "
        "`fabtrack health learn` again";
    RETURN_IF_ERROR(AddEarlier(entry, *snapshot.connection, candidates));
  }
  return in_force;
}

}  // namespace fabtrack::server
