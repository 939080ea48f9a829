#include "server/services/plant.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/services/crews.h"
#include "server/services/paging.h"
#include "server/services/screening.h"
#include "server/wire/calendar.h"
#include "server/wire/plant.h"
#include "server/wire/program.h"
#include "storage/catalog_update.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {
namespace {

// Every definition of a tool stays in memory.
constexpr size_t kMaxDefinitionsPerTool = 1'000;

size_t CountNewEntities(const e10::ToolDefinition& definition, const e10::Catalog& catalog) {
  size_t count = catalog.Find(definition.name) ? 0 : 1;
  const auto add = [&](const auto& parts) {
    for (const auto& part : parts) count += catalog.Find(definition.FullName(part.name)) ? 0 : 1;
  };
  add(definition.modules);
  add(definition.process_sets);
  return count;
}

// A plant file may go on using the old names of what was renamed, but not of what was merged.
absl::StatusOr<e10::ToolDefinition> UnderNamesInForce(const e10::ToolDefinition& definition,
                                                      const e10::Aliases& aliases) {
  const e10::ToolDefinition renamed =
      storage::FollowRenames(definition, aliases).value_or(definition);
  std::vector<std::string> names = {renamed.name};
  for (const auto& module : renamed.modules) names.push_back(renamed.FullName(module.name));
  for (const auto& set : renamed.process_sets) names.push_back(renamed.FullName(set.name));
  for (const std::string& name : names) {
    const std::string meant = aliases.Resolve(name);
    if (meant == name) continue;
    return absl::FailedPreconditionError(
        absl::StrCat(Quote(name), " is now an alias of ", Quote(meant),
                     "; take it out of the plant, or revoke the correction that made the alias"));
  }
  return renamed;
}

void WarnOfSimilarNames(const storage::PlantUpdate& update, Turn& turn,
                        Repeated<v1::Warning>& warnings) {
  const auto check = [&](const std::string& name) {
    if (!turn.catalog().Find(name))
      WarnIfSimilar(name, turn.catalog(), turn.similar_names(), warnings);
  };
  for (const auto& [from, definition] : update.tools) {
    check(definition.name);
    for (const auto& module : definition.modules) check(definition.FullName(module.name));
  }
}

// Works out what a plant changes, given what is known.
class Planner {
 public:
  Planner(const e10::Catalog& catalog, Micros now, Repeated<v1::PlantChange>& changes)
      : catalog_(&catalog), now_(now), changes_(&changes) {}

  absl::StatusOr<storage::PlantUpdate> Plan(const RequestedPlant& plant) && {
    const e10::PlantSettings& settings = catalog_->settings();
    if (plant.timezone && plant.timezone != settings.timezone) {
      update_.timezone = plant.timezone;
      changes_->Add()->set_description("sets the time zone to " + *plant.timezone);
    }
    if (plant.strict_names && plant.strict_names != settings.strict_names) {
      update_.strict_names = plant.strict_names;
      changes_->Add()->set_description(*plant.strict_names ? "turns strict names on"
                                                           : "turns strict names off");
    }
    if (!plant.shifts.empty() && plant.shifts != settings.shifts) {
      update_.shifts = plant.shifts;
      std::string names;
      for (const e10::Shift& shift : plant.shifts)
        absl::StrAppend(&names, names.empty() ? "" : ", ", shift.name);
      changes_->Add()->set_description("sets the shifts to " + names);
    }
    if (plant.silence_after && plant.silence_after != settings.silence_after) {
      update_.silence_after = plant.silence_after;
      changes_->Add()->set_description(
          "sets silence_after to " +
          absl::FormatDuration(absl::Microseconds(*plant.silence_after)));
    }
    for (size_t i = 0; i < plant.tools.size(); ++i) {
      RETURN_IF_ERROR(At(absl::StrCat("tools[", i, "]"), PlanTool(plant.tools[i])));
    }
    return std::move(update_);
  }

 private:
  absl::Status PlanTool(const RequestedPlant::Tool& requested) {
    static const e10::Tool& unknown = *new e10::Tool;
    ASSIGN_OR_RETURN(const e10::ToolDefinition definition,
                     UnderNamesInForce(requested.definition, catalog_->aliases()));
    if (!planned_.emplace(definition.name, true).second) {
      return absl::InvalidArgumentError(
          absl::StrCat("the plant has ", Quote(definition.name), " twice, once under an alias"));
    }
    const e10::Tool* const found = catalog_->FindTool(definition.name);
    const e10::Tool& tool = found == nullptr ? unknown : *found;
    const Micros from =
        requested.effective_from.value_or(tool.rulers.empty() ? kBeginningOfTime : now_);
    const e10::ToolDefinition& ruling = tool.LayoutAt(from).definition;
    // A dated definition is kept even if it repeats the one before, as a late one may fall between.
    if (ruling == definition && (!requested.effective_from || tool.rulers.contains(from))) {
      return absl::OkStatus();
    }
    if (tool.definitions.size() >= kMaxDefinitionsPerTool) {
      return absl::ResourceExhaustedError(
          absl::StrCat("a tool may have at most ", kMaxDefinitionsPerTool, " definitions"));
    }
    const size_t added = CountNewEntities(definition, *catalog_);
    RETURN_IF_ERROR(catalog_->CheckRoom(definition.name, added, added_in_all_ += added));

    std::vector<std::string> descriptions =
        e10::DescribeChanges(ruling.name.empty() ? nullptr : &ruling, definition);
    if (descriptions.empty()) descriptions.emplace_back("confirms the definition in force");
    const auto next = tool.rulers.upper_bound(from);
    for (std::string& description : descriptions) {
      v1::PlantChange& change = *changes_->Add();
      change.set_tool(definition.name);
      change.set_description(std::move(description));
      if (from != kBeginningOfTime) *change.mutable_effective_from() = ToTimestamp(from);
      if (next != tool.rulers.end()) *change.mutable_effective_until() = ToTimestamp(next->first);
    }
    update_.tools.push_back({from, requested.definition});
    return absl::OkStatus();
  }

  const e10::Catalog* catalog_;
  Micros now_;
  Repeated<v1::PlantChange>* changes_;
  storage::PlantUpdate update_;
  size_t added_in_all_ = 0;
  e10::NameMap<bool> planned_;
};

// Those of `requested` that differ from what is in force.
absl::StatusOr<std::vector<maintenance::Program>> PlanPrograms(
    const std::vector<maintenance::Program>& requested, const storage::Journal& journal,
    const e10::Aliases& aliases, v1::ApplyPlantResponse& response) {
  std::vector<maintenance::Program> changed;
  if (requested.empty()) return changed;
  constexpr int kMostDoubts = 100;
  ASSIGN_OR_RETURN(const auto stored,
                   storage::KeyedRecords<maintenance::Program>(journal.connection()).AllLatest());
  e10::NameMap<const maintenance::Program*> in_force;
  for (const auto& entry : stored) {
    if (!entry.content.retired) in_force[entry.content.name] = &entry.content;
  }
  for (const maintenance::Program& program : requested) {
    const auto node = in_force.extract(program.name);
    if (node.empty() ? program.retired : *node.mapped() == program) continue;
    const char* verb = node.empty() ? "adds" : "changes";
    for (std::string& doubt : DoubtsAbout(program, node.empty() ? nullptr : node.mapped())) {
      if (response.warnings_size() == kMostDoubts) break;
      AddWarning(v1::Warning::KIND_DOUBTFUL_PROGRAM, std::move(doubt),
                 *response.mutable_warnings());
    }
    response.add_changes()->set_description(
        absl::StrCat(program.retired ? "retires" : verb, " the PM program ", program.name));
    changed.push_back(program);
  }
  maintenance::Claims claims(aliases);
  // A merge can leave two stored programs with one entity, which must not block other changes.
  for (const auto& entry : stored) {
    if (in_force.contains(entry.content.name)) claims.Add(entry.content).IgnoreError();
  }
  for (size_t i = 0; i < requested.size(); ++i) {
    if (requested[i].retired) continue;
    RETURN_IF_ERROR(Within(absl::StrCat("pm_programs[", i, "]"), claims.Add(requested[i])));
    in_force[requested[i].name] = &requested[i];
  }
  if (in_force.size() <= maintenance::kMaxPrograms) return changed;
  return absl::ResourceExhaustedError(
      absl::StrCat("pm_programs: a plant may have at most ", maintenance::kMaxPrograms));
}

// A definition that was replaced is among `all`, since the entities that it names go on existing.
std::vector<const e10::Tool::Definition*> DefinitionsToList(const e10::Tool& tool, bool all,
                                                            Micros now) {
  if (!all) {
    const auto next = tool.rulers.upper_bound(now);
    if (next == tool.rulers.begin()) return {};
    return {&tool.definitions.at(std::prev(next)->second)};
  }
  std::vector<const e10::Tool::Definition*> listed;
  for (const auto& [revision, definition] : tool.definitions) listed.push_back(&definition);
  std::ranges::stable_sort(listed, {}, &e10::Tool::Definition::effective_from);
  return listed;
}

// The name in the token of a page that starts with a PM program or a crew. No tool can have it.
constexpr const char* kProgramsPageName = "/programs";

// Adds the PM programs and then the crews, from the one at `first` among them all. If they are to
// be `paged` and do not all fit, it sets the token of the next page.
absl::Status AddProgramsAndCrews(storage::Connection& connection, size_t first, bool paged,
                                 v1::GetPlantResponse& response) {
  ASSIGN_OR_RETURN(auto programs,
                   storage::KeyedRecords<maintenance::Program>(connection).AllLatest());
  std::erase_if(programs, [](const auto& entry) { return entry.content.retired; });
  ASSIGN_OR_RETURN(const std::vector<calendar::Crew> crews, ReadCrews(connection));
  v1::Plant& plant = *response.mutable_plant();
  size_t bytes = 0;
  for (size_t i = first; i < programs.size() + crews.size(); ++i) {
    v1::Plant next;
    if (i < programs.size()) {
      ToWire(programs[i].content, *next.add_pm_programs());
    } else {
      ToWire(crews[i - programs.size()], *next.add_crews());
    }
    // One program may be large, so it is measured before it is added.
    bytes += next.ByteSizeLong();
    if (paged && i > first && bytes > kMaxPageBytes) {
      response.set_next_page_token(PageToken{.name = kProgramsPageName, .offset = i}.Encode());
      break;
    }
    plant.MergeFrom(next);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ApplyPlant(const Call& call, const v1::ApplyPlantRequest& request,
                        v1::ApplyPlantResponse& response) {
  if (!request.has_plant()) return absl::InvalidArgumentError("plant: a plant is required");
  ASSIGN_OR_RETURN(const RequestedPlant plant, FromWire(request.plant()));
  ASSIGN_OR_RETURN(const auto programs, FromWire(request.plant().pm_programs()));
  ASSIGN_OR_RETURN(const auto crews, FromWire(request.plant().crews()));
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(const storage::PlantUpdate update,
                     Planner(turn.catalog(), turn.now(), *response.mutable_changes()).Plan(plant));
    ASSIGN_OR_RETURN(const std::vector<maintenance::Program> changed,
                     PlanPrograms(programs, turn.journal(), turn.catalog().aliases(), response));
    std::vector<calendar::Crew> changed_crews;
    if (!crews.empty() || !changed.empty() || !update.shifts.empty()) {
      const auto& shifts = plant.shifts.empty() ? turn.catalog().settings().shifts : plant.shifts;
      ASSIGN_OR_RETURN(changed_crews,
                       PlanCrews({crews, programs, shifts}, turn.journal().connection(),
                                 *response.mutable_changes()));
    }
    WarnOfSimilarNames(update, turn, *response.mutable_warnings());
    if (request.validate_only() || response.changes().empty()) return absl::OkStatus();
    for (const calendar::Crew& crew : changed_crews) {
      RETURN_IF_ERROR(turn.Append(call.caller, crew).status());
    }
    for (const maintenance::Program& program : changed) {
      RETURN_IF_ERROR(turn.Append(call.caller, program).status());
    }
    ASSIGN_OR_RETURN(const Revision revision, turn.Append(call.caller, update));
    storage::ApplyToCatalog(update, revision, turn.catalog());
    response.set_revision(revision);
    spdlog::info("revision {} changes the plant: {} tool definitions", revision,
                 update.tools.size());
    return absl::OkStatus();
  });
}

absl::Status GetPlant(const Call& call, const v1::GetPlantRequest& request,
                      v1::GetPlantResponse& response) {
  ASSIGN_OR_RETURN(PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  response.set_revision(snapshot.revision);
  v1::Plant& plant = *response.mutable_plant();
  const e10::PlantSettings& settings = snapshot.catalog->settings();
  if (!settings.timezone.empty()) plant.set_timezone(settings.timezone);
  plant.set_strict_names(settings.strict_names);
  if (settings.silence_after != e10::PlantSettings().silence_after) {
    plant.mutable_silence_after()->set_seconds(settings.silence_after / kSecond);
  }
  for (const e10::Shift& shift : settings.shifts) ToWire(shift, *plant.add_shifts());

  if (page.token.name.empty() || page.token.name == kProgramsPageName) {
    RETURN_IF_ERROR(AddProgramsAndCrews(*snapshot.connection, page.token.offset,
                                        request.page_programs(), response));
    if (!response.next_page_token().empty()) return absl::OkStatus();
    page.token = {};
  }
  size_t bytes = plant.ByteSizeLong();
  for (const e10::Tool* tool : snapshot.catalog->ToolsByName()) {
    const std::string& name = tool->names[e10::kWholeTool];
    if (e10::NameLess(name, page.token.name)) continue;
    const std::vector<const e10::Tool::Definition*> listed =
        DefinitionsToList(*tool, request.all_definitions(), snapshot.now);
    for (size_t offset = 0; offset < listed.size(); ++offset) {
      if (offset < page.token.offset && e10::NameEqual()(name, page.token.name)) continue;
      if (std::cmp_equal(plant.tools_size(), page.size) || bytes >= kMaxPageBytes) {
        response.set_next_page_token(PageToken{.name = name, .offset = offset}.Encode());
        return absl::OkStatus();
      }
      v1::Tool& wire = *plant.add_tools();
      ToWire(listed[offset]->layout->definition, listed[offset]->effective_from, wire);
      bytes += wire.ByteSizeLong();
    }
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::server
