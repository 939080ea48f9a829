#include "server/scheduler/situation_reader.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string>
#include <utility>

#include "absl/algorithm/container.h"
#include "core/calendar/formulation.h"
#include "server/scheduler/plant_zone.h"
#include "server/scheduler/review_input.h"
#include "storage/queries.h"

namespace fabtrack::server {
namespace {

constexpr int kHoursOfUse = 4 * calendar::kHoursPerWeek;
constexpr size_t kMaxStaysOfUse = 200'000;  // Of one tool. Later ones are left out.
constexpr Micros kUseIsFreshFor = 6 * kHour;

// Sorts the standings of a review into a situation.
class SituationBuilder {
 public:
  SituationBuilder(const Snapshot& snapshot, const CalendarRecords& records,
                   const ReviewInput& input)
      : catalog_(snapshot.catalog.get()), records_(&records), input_(&input) {
    situation_ = {.now = snapshot.now,
                  .zone = PlantZoneOrUtc(*catalog_),
                  .shifts = catalog_->settings().shifts,
                  .crews = records.Crews()};
  }

  // Gives the members of each group too, and leaves the groups' use to the caller.
  calendar::Situation Build(std::vector<SituationReader::Members>& members) && {
    std::vector<bool> in_pm(input_->standings.size());
    for (size_t i = 0; i < input_->standings.size(); ++i) in_pm[i] = AddEntity(i);
    if (calendar::HorizonOf(situation_).count == 0) situation_.groups.clear();
    members.assign(situation_.groups.size(), {});
    for (size_t i = 0; i < input_->standings.size(); ++i) {
      const auto found = groups_.find(GroupKeyOf(catalog_->tool(input_->entities[i].tool)));
      if (found == groups_.end() || found->second >= members.size()) continue;
      AddToGroup(i, in_pm[i], situation_.groups[found->second], members[found->second]);
    }
    std::erase_if(situation_.groups, [](const auto& group) { return group.tools.empty(); });
    std::erase_if(members, [](const auto& each) { return each.tools.empty(); });
    return std::move(situation_);
  }

 private:
  const std::string& ToolSetOf(const e10::Tool& tool) const {
    return tool.LayoutAt(situation_.now).definition.tool_set;
  }

  // The first character keeps a tool that is in no set apart from a set of its name.
  std::string GroupKeyOf(const e10::Tool& tool) const {
    return ToolSetOf(tool).empty() ? "T" + tool.names[e10::kWholeTool] : "S" + ToolSetOf(tool);
  }

  // Returns whether the entity has a PM under way.
  bool AddEntity(size_t index) {
    const maintenance::Standing& standing = input_->standings[index];
    if (standing.program == nullptr) return false;
    const e10::EntityId id = input_->entities[index];
    situation_.entities.push_back(calendar::Describe(standing, FirstNameOf(id, *catalog_),
                                                     records_->bookings(), situation_.now,
                                                     situation_.zone));
    const bool in_pm = absl::c_any_of(situation_.entities.back().series, [](const auto& series) {
      return series.under_way_since.has_value();
    });
    if (!in_pm && !calendar::IsScheduled(*standing.program)) return in_pm;
    const e10::Tool& tool = catalog_->tool(id.tool);
    const std::string key = GroupKeyOf(tool);
    if (groups_.emplace(key, situation_.groups.size()).second) {
      situation_.groups.push_back(
          {.name = key.substr(1), .forecast = records_->ForecastFor(ToolSetOf(tool))});
    }
    return in_pm;
  }

  void AddToGroup(size_t index, bool in_pm, calendar::ToolGroup& group,
                  SituationReader::Members& members) const {
    const maintenance::Standing& standing = input_->standings[index];
    const e10::EntityId id = input_->entities[index];
    const e10::Tool& tool = catalog_->tool(id.tool);
    if (!tool.HasEntities() || tool.RetiredAt(e10::kWholeTool) <= situation_.now) return;
    const e10::Layout& layout = tool.LayoutAt(situation_.now);
    if (id.part == e10::kWholeTool) {
      group.tools.emplace_back(layout.definition).name = standing.name;
      members.tools.push_back(tool.id);
    }
    if (standing.ledger != nullptr) members.productive += standing.ledger->recent_use().productive;
    group.wip = std::max(group.wip, standing.wip.value_or(0));
    if (e10::IsDerived(layout.RoleOf(id.part))) return;
    if (standing.retired <= situation_.now) {
      group.retired.push_back(standing.name);
    } else if ((standing.down && !in_pm) || standing.nonscheduled) {
      group.stopped.push_back(standing.name);
    }
  }

  const e10::Catalog* catalog_;
  const CalendarRecords* records_;
  const ReviewInput* input_;
  calendar::Situation situation_;
  e10::NameMap<size_t> groups_;  // By key.
};

// It takes a snapshot for each tool, so that none is held for long.
absl::StatusOr<calendar::WeeklyUse> MeasureWeeklyUse(Tracker& tracker,
                                                     const std::vector<e10::ToolId>& tools,
                                                     const calendar::Situation& situation,
                                                     const Monitor& monitor) {
  const calendar::Hours weeks =
      calendar::Hours::From(situation.now - (kHoursOfUse * kHour), kHoursOfUse, situation.zone);
  const calendar::UseMeter blank(weeks, situation.zone);
  calendar::WeeklyUse use = {};
  for (const e10::ToolId tool : tools) {
    if (!monitor(0)) return Cancelled();
    ASSIGN_OR_RETURN(const Snapshot snapshot, tracker.Read(Progress::Read::kProjected));
    // A rebuild starts with an empty catalog.
    if (tool >= snapshot.catalog->tools().size()) continue;
    ASSIGN_OR_RETURN(
        const std::vector<storage::Stay> stays,
        storage::ReadStays(*snapshot.connection, snapshot.catalog->tool(tool), e10::kWholeTool,
                           {weeks.origin, weeks.end()}, kMaxStaysOfUse));
    calendar::UseMeter meter = blank;
    for (const storage::Stay& stay : stays) {
      meter.AddStay(stay.period, stay.state.code.basic == e10::BasicState::kPrd);
    }
    meter.AddTo(use);
  }
  return use;
}

}  // namespace

absl::StatusOr<SituationReader::Reading> SituationReader::Read(bool asked, const Monitor& monitor) {
  Reading reading;
  std::vector<Members> members;
  bool complete = false;
  const auto gather = [&](const Snapshot& snapshot, EntityCache& cache) -> absl::Status {
    RETURN_IF_ERROR(snapshot.failure);
    ASSIGN_OR_RETURN(const ReviewInput input, GatherReviewInput(snapshot, cache));
    complete = input.complete;
    if (!complete) return absl::OkStatus();
    reading.situation = SituationBuilder(snapshot, cache.calendar_records(), input).Build(members);
    reading.revision = cache.journal_revision();
    return absl::OkStatus();
  };
  const Progress::Read read = asked ? Progress::Read::kCurrent : Progress::Read::kProjected;
  while (!complete) RETURN_IF_ERROR(scheduler_->Consult(gather, read));
  for (size_t i = 0; i < members.size(); ++i) {
    RETURN_IF_ERROR(
        FillInUse(members[i], asked, monitor, reading.situation, reading.situation.groups[i]));
  }
  return reading;
}

absl::Status SituationReader::FillInUse(const Members& members, bool asked, const Monitor& monitor,
                                        const calendar::Situation& situation,
                                        calendar::ToolGroup& group) {
  std::unique_lock lock(mutex_);
  const KnownUse known = uses_[members.tools.front()];
  lock.unlock();
  group.use = known.use;
  const Micros change = std::abs(members.productive - known.members.productive);
  if (known.members.tools == members.tools && change <= known.members.productive / 4 &&
      (asked || std::abs(situation.now - known.time) < kUseIsFreshFor)) {
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(group.use, MeasureWeeklyUse(*tracker_, members.tools, situation, monitor));
  lock.lock();
  uses_[members.tools.front()] = {members, situation.now, group.use};
  return absl::OkStatus();
}

}  // namespace fabtrack::server
