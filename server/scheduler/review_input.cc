#include "server/scheduler/review_input.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "server/scheduler/lives.h"
#include "server/scheduler/model_in_use.h"
#include "storage/readings.h"

namespace fabtrack::server {
namespace {

using maintenance::Program;
using maintenance::ReleaseRule;

bool WaitsForPeers(const Program* program) {
  return program->release.rule == ReleaseRule::kAvailability;
}

// Whether the start of a PM depends on the other tools of its set.
bool HeedsToolSet(const Program* program) {
  return WaitsForPeers(program) || program->release.rule == ReleaseRule::kScheduled;
}

class InputGatherer {
 public:
  InputGatherer(const Snapshot& snapshot, EntityCache& cache)
      : snapshot_(&snapshot), catalog_(snapshot.catalog.get()), cache_(&cache) {}

  absl::StatusOr<ReviewInput> Gather() && {
    ASSIGN_OR_RETURN(const bool updated, cache_->UpdateLedgers(*snapshot_));
    if (!updated) return std::move(input_);
    SortIntoGroups();
    const int64_t limit = cache_->histories_read() + kHistoriesPerSnapshot;
    for (const e10::Tool& tool : catalog_->tools()) {
      if (cache_->histories_read() >= limit) return std::move(input_);
      if (Matters(tool)) RETURN_IF_ERROR(AddTool(tool));
    }
    input_.complete = true;
    return std::move(input_);
  }

 private:
  const std::string& ToolSetOf(const e10::Tool& tool) const {
    return tool.LayoutAt(snapshot_->now).definition.tool_set;
  }

  void SortIntoGroups() {
    const Rulebook& rulebook = cache_->rulebook();
    for (const Program* program : rulebook.programs()) input_.groups[program];
    for (const e10::Tool& tool : catalog_->tools()) {
      const auto& programs = cache_->ProgramsOf(tool.id);
      for (size_t part = 0; part < programs.size(); ++part) {
        if (programs[part] == &maintenance::NoProgram()) continue;
        input_.groups[programs[part]].members.push_back({tool.id, static_cast<e10::PartId>(part)});
      }
      const std::string& set = ToolSetOf(tool);
      if (absl::c_any_of(programs, HeedsToolSet) && !set.empty() && !tool_sets_.contains(set)) {
        tool_sets_[set] = &input_.peer_groups.emplace_back();
      }
    }
    for (auto& [program, group] : input_.groups) {
      if (!program->health) continue;
      group.basis = rulebook.BasisOf(*program, group.members, *catalog_);
      const auto* latest = rulebook.LatestModel(*program);
      group.objection = ObjectionTo(latest, *program->health, group.basis);
      if (!group.objection.empty()) continue;
      group.lead_doubt = DoubtAboutLeadTime(latest->content, *program->health);
      if (program->health->pinned == health::Method::kNone &&
          MethodOf(latest->content, *program->health) == health::Method::kFixedAge) {
        group.fallback = ReasonForMethod(latest->content, *program->health);
      }
    }
  }

  bool Matters(const e10::Tool& tool) const {
    const auto is_covered = [](const Program* each) { return each != &maintenance::NoProgram(); };
    const auto was_covered = [&](const auto& name) {
      return cache_->recommendations().SlotsOf(name) != nullptr;
    };
    return absl::c_any_of(cache_->ProgramsOf(tool.id), is_covered) ||
           tool_sets_.contains(ToolSetOf(tool)) || absl::c_any_of(tool.names, was_covered);
  }

  absl::Status AddTool(const e10::Tool& tool) {
    const std::vector<const Program*>& programs = cache_->ProgramsOf(tool.id);
    ASSIGN_OR_RETURN(const storage::ToolLedgers* ledgers, cache_->LedgersOf(*snapshot_, tool));
    const size_t first = input_.standings.size();
    const Revision corrected = cache_->rulebook().corrections().LastChangeOf(tool);
    for (size_t i = 0; i < programs.size(); ++i) {
      const auto part = static_cast<e10::PartId>(i);
      maintenance::Standing& standing =
          input_.standings.emplace_back(maintenance::Standing{.name = tool.names[i],
                                                              .down = ledgers->IsDown(part),
                                                              .corrected = corrected,
                                                              .retired = tool.RetiredAt(part)});
      input_.entities.push_back({tool.id, part});
      NoteState(ledgers->ledger(part), standing);
      if (tool.Exists(part)) standing.slots = cache_->recommendations().SlotsOf(tool.names[i]);
      if (programs[i] == &maintenance::NoProgram()) continue;
      standing.program = programs[i];
      standing.catching_up = ledgers->HadOnlyNewsBefore(snapshot_->now - programs[i]->stale_after);
      standing.ledger = &ledgers->ledger(part);
      RETURN_IF_ERROR(Complete({tool.id, part}, standing));
      if (standing.program != nullptr) NoteUnknownClasses(standing, programs);
    }
    AddPeers(tool, first);
    return absl::OkStatus();
  }

  void NoteState(const maintenance::Ledger& ledger, maintenance::Standing& standing) const {
    standing.nonscheduled = ledger.state() == e10::BasicState::kNst;
    standing.untracked = ledger.state() == e10::BasicState::kUntracked;
    const std::optional<maintenance::Visit>& visit = ledger.visit();
    standing.pm_paused = standing.nonscheduled && visit && snapshot_->now - visit->period.to < kDay;
  }

  // A name no longer matters once the interval of every class has started anew since its last use.
  void NoteUnknownClasses(const maintenance::Standing& standing,
                          const std::vector<const Program*>& programs_of_tool) {
    std::vector<std::string> names;
    for (const maintenance::UnknownClass& each : standing.ledger->unknown_classes()) {
      const auto has_it = [&](const Program* program) {
        return program->FindClassByAnyName(each.name).has_value();
      };
      const auto is_older = [&](const maintenance::Stint& stint) {
        return stint.since <= each.last_used;
      };
      if (absl::c_none_of(programs_of_tool, has_it) &&
          absl::c_any_of(standing.ledger->stints(), is_older)) {
        names.push_back(each.name);
      }
    }
    if (!names.empty()) input_.unknown_classes.emplace_back(standing.name, std::move(names));
  }

  absl::Status Complete(e10::EntityId entity, maintenance::Standing& standing) {
    const Program& program = *standing.program;
    ReviewInput::Group& group = input_.groups[&program];
    group.whole_lives += standing.ledger->whole_lives();
    if (standing.retired <= snapshot_->now) {
      standing.program = nullptr;
      return absl::OkStatus();
    }
    group.tracked += standing.ledger->tracked() ? 1 : 0;
    if (program.health) {
      const storage::Model* model =
          group.objection.empty() ? &cache_->rulebook().LatestModel(program)->content : nullptr;
      ASSIGN_OR_RETURN(standing.verdict,
                       cache_->VerdictOn(*snapshot_, entity, program, standing.ledger->life(),
                                         model, group.basis));
      group.has_unknown_recipe |= cache_->HasUnknownRecipe(entity);
      ASSIGN_OR_RETURN(const Rulebook::Limits limits,
                       cache_->rulebook().LimitsOf(entity, program, *snapshot_));
      if (!limits.doubt.empty()) input_.doubted_limits.emplace_back(standing.name, limits.doubt);
    }
    const bool is_scheduled = program.release.rule == ReleaseRule::kScheduled;
    if (is_scheduled) {
      standing.planned_starts = cache_->calendar_records().bookings().NextStarts(
          FirstNameOf(entity, *catalog_), standing);
    }
    if (!is_scheduled && program.release.rule != ReleaseRule::kBuffer) return absl::OkStatus();
    const auto [known, is_new] = wip_levels_.try_emplace(ToolSetOf(catalog_->tool(entity.tool)));
    std::optional<storage::WipLevel>& level = known->second;
    if (is_new) {
      ASSIGN_OR_RETURN(level, storage::ReadWip(*snapshot_->connection, known->first));
    }
    if (level && !IsStale(level->time, program, snapshot_->now)) standing.wip = level->wip;
    return absl::OkStatus();
  }

  // `first` is the standing of the tool itself; those of its parts follow in order.
  void AddPeers(const e10::Tool& tool, size_t first) {
    if (const auto set = tool_sets_.find(ToolSetOf(tool)); set != tool_sets_.end()) {
      set->second->push_back(first);
      input_.standings[first].peers.push_back(set->second);
    }
    const e10::Layout& layout = tool.LayoutAt(snapshot_->now);
    for (const e10::PartId module : layout.modules) input_.standings[first + module].tool = first;
    if (absl::c_none_of(cache_->ProgramsOf(tool.id), WaitsForPeers)) return;
    const auto is_retired = [&](e10::PartId part) {
      return tool.RetiredAt(part) <= snapshot_->now;
    };
    for (const e10::ProcessSet& declared : layout.process_sets) {
      const std::optional<e10::ProcessSet> set = WithoutRetired(declared, layout, is_retired);
      if (!set) continue;
      std::vector<std::vector<size_t>> steps;
      for (const e10::PartSet& step : set->steps) {
        std::vector<size_t>& alternatives = steps.emplace_back();
        for (const e10::PartId module : step) alternatives.push_back(first + module);
        if (step.size() < 2) continue;
        const std::vector<size_t>& group = input_.peer_groups.emplace_back(alternatives);
        for (const size_t module : group) input_.standings[module].peers.push_back(&group);
      }
      if (set->part && input_.standings[first + *set->part].nonscheduled) continue;
      input_.standings[first].process_sets.push_back(std::move(steps));
    }
  }

  const Snapshot* snapshot_;
  const e10::Catalog* catalog_;
  EntityCache* cache_;
  ReviewInput input_;
  // The peer group of each tool set in which a tool's PM may wait for the other tools.
  e10::NameMap<std::vector<size_t>*> tool_sets_;
  e10::NameMap<std::optional<storage::WipLevel>> wip_levels_;
};

}  // namespace

absl::StatusOr<ReviewInput> GatherReviewInput(const Snapshot& snapshot, EntityCache& cache) {
  return InputGatherer(snapshot, cache).Gather();
}

}  // namespace fabtrack::server
