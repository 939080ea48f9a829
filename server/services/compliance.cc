#include "server/services/compliance.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "core/base/monitor.h"
#include "core/calendar/compliance.h"
#include "server/scheduler/plant_zone.h"
#include "server/scheduler/scheduler.h"
#include "server/services/entity_filter.h"
#include "server/services/paging.h"
#include "server/wire/calendar.h"
#include "storage/tool_ledgers.h"

namespace fabtrack::server {
namespace {

// Reads the histories of the chosen entities anew, since the scheduler's ledgers keep no closings.
class ComplianceCounter {
 public:
  ComplianceCounter(const Call& call, Period period) : call_(&call), period_(period) {}

  // Makes a blank ledger for each entity of `names` that has PM classes.
  absl::Status Choose(const Snapshot& snapshot, EntityCache& cache,
                      const std::vector<std::string>& names) {
    RETURN_IF_ERROR(EntityFilter::CheckKnown(*snapshot.catalog, names));
    const EntityFilter filter(*snapshot.catalog, names);
    for (const e10::Tool& tool : snapshot.catalog->tools()) {
      const std::vector<const maintenance::Program*>& programs = cache.ProgramsOf(tool.id);
      ChosenTool chosen = {.id = tool.id};
      for (size_t i = 0; i < programs.size(); ++i) {
        const maintenance::Program& program = *programs[i];
        if (&program == &maintenance::NoProgram()) continue;
        // The other parts have ledgers too, as they decide whose PM one with no class is.
        const auto part = static_cast<e10::PartId>(i);
        maintenance::Ledger ledger(program, cache.recommendations().SlotsOf(tool.names[i]));
        ledger.CompareWith(&CountsOf(program, cache).first_visits);
        ledger.KeepClosings(period_);
        chosen.ledgers.emplace(part, std::move(ledger));
        if (!program.pm_classes.empty() && filter.Picks(tool.names[i]))
          chosen.parts[part] = &program;
      }
      if (!chosen.parts.empty()) tools_.push_back(std::move(chosen));
    }
    return absl::OkStatus();
  }

  // It takes a snapshot for each tool, so that none is held for long.
  absl::Status Count() {
    for (ChosenTool& chosen : tools_) {
      if (call_->cancelled()) return Cancelled();
      ASSIGN_OR_RETURN(const Snapshot snapshot, call_->tracker->Read(Progress::Read::kLongRunning));
      RETURN_IF_ERROR(snapshot.failure);
      const e10::Tool& tool = snapshot.catalog->tool(chosen.id);
      storage::ToolLedgers ledgers(std::move(chosen.ledgers));
      RETURN_IF_ERROR(ledgers.Update(*snapshot.connection, tool, snapshot.revision,
                                     /*has_news=*/true, snapshot.now));
      const absl::TimeZone zone = PlantZoneOrUtc(*snapshot.catalog);
      for (const auto& [part, program] : chosen.parts) {
        const maintenance::Ledger& ledger = ledgers.ledger(part);
        Counts& counts = counts_.at(program);
        calendar::CountClosings(*program, ledger.Closings(), zone, counts.by_class);
        if (tool.RetiredAt(part) <= snapshot.now) continue;
        for (size_t i = 0; i < program->pm_classes.size(); ++i) {
          const maintenance::PmClass& pm = program->pm_classes[i];
          const Micros due = DueOf(pm, ledger.stints()[i], snapshot.now, {}, zone).time;
          if (due + pm.grace < snapshot.now) ++counts.overdue_now[i];
        }
      }
    }
    return absl::OkStatus();
  }

  void Write(v1::GetComplianceResponse& response) const {
    std::vector<const maintenance::Program*> programs;
    for (const auto& [program, counts] : counts_) programs.push_back(program);
    std::ranges::sort(programs, e10::NameLess, &maintenance::Program::name);
    calendar::Compliance total;
    int64_t overdue = 0;
    for (const maintenance::Program* program : programs) {
      const Counts& counts = counts_.at(program);
      for (size_t i = 0; i < counts.by_class.size(); ++i) {
        if (counts.by_class[i] == calendar::Compliance() && counts.overdue_now[i] == 0) continue;
        v1::Compliance& wire = *response.add_classes();
        ToWire(counts.by_class[i], wire);
        wire.set_program(program->name);
        wire.set_pm_class(program->pm_classes[i].name);
        wire.set_overdue_now(counts.overdue_now[i]);
        total += counts.by_class[i];
        overdue += counts.overdue_now[i];
      }
    }
    ToWire(total, *response.mutable_total());
    response.mutable_total()->set_overdue_now(overdue);
  }

 private:
  struct ChosenTool {
    e10::ToolId id = 0;
    maintenance::Ledgers ledgers;
    std::map<e10::PartId, const maintenance::Program*> parts;  // Those to count.
  };

  // What is kept for one program. The lists have an entry for each class.
  struct Counts {
    maintenance::FirstVisits first_visits;
    std::vector<calendar::Compliance> by_class;
    std::vector<int64_t> overdue_now;
  };

  Counts& CountsOf(const maintenance::Program& program, EntityCache& cache) {
    const auto [entry, is_new] = counts_.try_emplace(&program);
    if (is_new) {
      entry->second.first_visits = cache.FirstVisitsOf(program);
      entry->second.by_class.resize(program.pm_classes.size());
      entry->second.overdue_now.resize(program.pm_classes.size());
    }
    return entry->second;
  }

  const Call* call_;
  Period period_;
  std::map<const maintenance::Program*, Counts> counts_;
  std::vector<ChosenTool> tools_;
};

}  // namespace

absl::Status GetCompliance(const Call& call, const v1::GetComplianceRequest& request,
                           v1::GetComplianceResponse& response) {
  ASSIGN_OR_RETURN(const Period period, FromWire("period", request.period()));
  RETURN_IF_ERROR(CheckEntityCount(request.entities()));
  const std::vector<std::string> names(request.entities().begin(), request.entities().end());
  ComplianceCounter counter(call, period);
  RETURN_IF_ERROR(call.scheduler->Consult([&](const Snapshot& snapshot, EntityCache& cache) {
    return counter.Choose(snapshot, cache, names);
  }));
  RETURN_IF_ERROR(counter.Count());
  counter.Write(response);
  return absl::OkStatus();
}

}  // namespace fabtrack::server
