#include "storage/timeline_reader.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "core/base/status_macros.h"
#include "storage/readings.h"

namespace fabtrack::storage {
namespace {

// These follow from the catalog, and are made anew from it.
bool ComesFromCatalog(const e10::Input& input) {
  const auto* start = std::get_if<e10::AmendmentStart>(&input.what);
  return std::holds_alternative<e10::Redefinition>(input.what) ||
         (start != nullptr && start->id == e10::kRetirementId);
}

void AddInputsOfCatalog(const e10::Tool& tool, std::vector<e10::Input>& inputs) {
  for (const auto& [revision, definition] : tool.definitions) {
    inputs.push_back(
        {.time = definition.effective_from, .revision = revision, .what = e10::Redefinition()});
  }
  for (const auto& [part, retirement] : tool.retirements) {
    inputs.push_back({.time = retirement.time,
                      .revision = retirement.revision,
                      .part = part,
                      .what = e10::AmendmentStart{e10::kRetirementId, e10::StateCode()}});
  }
}

// Returns the batches in which reports for two names tie, now that the names stand for one entity.
// The later report wins, and only the journal knows which that was.
std::set<Revision> BatchesWithTiesAcrossNames(const std::vector<e10::Input>& inputs) {
  std::set<Revision> batches;
  for (size_t i = 1; i < inputs.size(); ++i) {
    const e10::Input& a = inputs[i - 1];
    const e10::Input& b = inputs[i];
    if (a.sent_as != b.sent_as && a.revision == b.revision && e10::AreRivals(a, b)) {
      batches.insert(a.revision);
    }
  }
  return batches;
}

ItemFacts FactsOf(const e10::Input& input) {
  return {input.revision, input.time, input.staged, /*is_amendment=*/!input.IsReport()};
}

}  // namespace

TimelineReader::TimelineReader(Connection& histories, Journal journal, const e10::Catalog& stored,
                               Viewpoint view)
    : histories_(&histories), journal_(journal), stored_(&stored), view_(view) {
  if (view.corrections->entity_change_count() == 0) return;
  for (const e10::Tool& tool : view.catalog->tools()) {
    for (size_t part = 0; part < tool.names.size(); ++part) {
      const e10::EntityId place = {tool.id, static_cast<e10::PartId>(part)};
      const e10::EntityId home = view.catalog->HomeOf(place);
      if (home != place) aliases_.emplace(home.tool, place);
    }
  }
}

ToolReader TimelineReader::ForTool(e10::ToolId tool) const {
  ToolReader reader(*histories_, journal_, *stored_, view_, tool);
  const auto offer = [&](e10::EntityId place) {
    const e10::EntityId home = view_.catalog->HomeOf(place);
    if (home.tool != tool) return;
    const std::string& name = view_.catalog->NameOf(place);
    const std::optional<e10::Address> stored = stored_->FindAddress(name);
    reader.names_[SentAsColumn(place)] = {home.part,
                                          stored ? std::optional(stored->home) : std::nullopt,
                                          view_.corrections->RetractionsOf(name)};
  };
  for (size_t part = 0; part < view_.catalog->tool(tool).names.size(); ++part) {
    offer({tool, static_cast<e10::PartId>(part)});
  }
  const auto [first, end] = aliases_.equal_range(tool);
  for (auto alias = first; alias != end; ++alias) offer(alias->second);
  return reader;
}

bool ToolReader::Rejudge(e10::Input& input) const {
  if (ComesFromCatalog(input)) return false;
  const bool withdrawn =
      IsWithdrawn(input.sent_as.value_or(e10::EntityId{tool_, input.part}), FactsOf(input));
  return std::exchange(input.withdrawn, withdrawn) != withdrawn;
}

bool ToolReader::IsWithdrawn(e10::EntityId place, const ItemFacts& item) const {
  const auto name = names_.find(SentAsColumn(place));
  return name == names_.end() || storage::IsWithdrawn(item, name->second.retractions);
}

// Makes `input`, which was sent under the name at `place`, an input of this tool. Returns false if
// it is none.
bool ToolReader::Adopt(e10::EntityId place, e10::Input& input) const {
  const auto name = names_.find(SentAsColumn(place));
  if (name == names_.end() || input.revision > view_.last || ComesFromCatalog(input)) return false;
  input.part = name->second.part;
  input.sent_as = place == e10::EntityId{tool_, input.part} ? std::nullopt : std::optional(place);
  input.withdrawn = storage::IsWithdrawn(FactsOf(input), name->second.retractions);
  return true;
}

// Goes on while `visit` returns true.
absl::Status ToolReader::ForEachInput(absl::FunctionRef<bool(e10::Input&)> visit) const {
  std::set<e10::ToolId> sources;
  for (const auto& [place, name] : names_) {
    if (name.stored_home) sources.insert(name.stored_home->tool);
  }
  for (const e10::ToolId source : sources) {
    for (Micros time = kBeginningOfTime; time != kEndOfTime;) {
      ASSIGN_OR_RETURN(Page page, ReadPage(*histories_, stored_->tool(source), time));
      for (e10::Input& input : page.inputs) {
        const e10::EntityId place = input.sent_as.value_or(e10::EntityId{source, input.part});
        if (Adopt(place, input) && !visit(input)) return absl::OkStatus();
      }
      time = page.period.to;
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<e10::Input>> ToolReader::ReadTimeline() const {
  std::vector<e10::Input> inputs;
  RETURN_IF_ERROR(ForEachInput([&](e10::Input& input) {
    inputs.push_back(std::move(input));
    return true;
  }));
  const auto stored_count = std::ssize(inputs);
  AddInputsOfCatalog(view_.catalog->tool(tool_), inputs);
  // Those of the catalog mostly come first, and the rest are then in order already.
  std::rotate(inputs.begin(), inputs.begin() + stored_count, inputs.end());
  e10::SortTimeline(inputs);
  RETURN_IF_ERROR(ReadAgainFromJournal(BatchesWithTiesAcrossNames(inputs), inputs));
  e10::JudgeTies(absl::MakeSpan(inputs));
  return inputs;
}

absl::Status ToolReader::ReadAgainFromJournal(const std::set<Revision>& batches,
                                              std::vector<e10::Input>& inputs) const {
  if (batches.empty()) return absl::OkStatus();
  std::erase_if(inputs, [&](const e10::Input& input) { return batches.contains(input.revision); });
  for (const Revision revision : batches) {
    ASSIGN_OR_RETURN(StoredRecord stored, journal_.Read(revision));
    auto* const batch = std::get_if<EventBatch>(&stored.record.content);
    if (batch == nullptr) return DamagedRecord(revision);
    const e10::Arrival common = {.input = {.revision = revision,
                                           .sequenced = batch->sequence != 0,
                                           .staged = batch->staged}};
    for (e10::Event& event : batch->events) {
      const std::optional<e10::Address> address = view_.catalog->FindAddress(event.entity);
      if (!address) continue;
      std::vector<e10::Arrival> reports;
      e10::AddArrivals(std::move(event), common, reports);
      for (e10::Arrival& report : reports) {
        if (Adopt(address->place, report.input)) inputs.push_back(std::move(report.input));
      }
    }
  }
  e10::SortTimeline(inputs);
  return absl::OkStatus();
}

absl::StatusOr<std::set<e10::PartId>> ToolReader::PartsWithNothing(
    std::set<e10::PartId> parts) const {
  for (auto part = parts.begin(); part != parts.end();) {
    ASSIGN_OR_RETURN(const Micros last_reading, LastReadingOf(*part));
    part = IsReal(last_reading) ? parts.erase(part) : std::next(part);
  }
  if (parts.empty()) return parts;
  RETURN_IF_ERROR(ForEachInput([&](const e10::Input& input) {
    if (input.IsReport() && !input.withdrawn) parts.erase(input.part);
    return !parts.empty();
  }));
  return parts;
}

absl::StatusOr<Micros> ToolReader::LastReadingOf(e10::PartId part) const {
  Micros last = kBeginningOfTime;
  for (const auto& [place, name] : names_) {
    if (name.part != part || !name.stored_home) continue;
    for (const int withdrawn : {0, 1}) {
      const std::array<Value, 6> key = {
          name.stored_home->tool, name.stored_home->part, withdrawn, last, place, view_.last};
      ASSIGN_OR_RETURN(
          Cursor row,
          histories_->Query(
              "SELECT revision, time_us, staged FROM reading WHERE tool = ? AND part = ? "
              "AND withdrawn = ? AND time_us > ? AND sent_as = ? AND revision <= ? "
              "ORDER BY time_us DESC",
              key));
      while (true) {
        ASSIGN_OR_RETURN(const bool more, row.Step());
        if (!more) break;
        const ItemFacts reading = {row.Integer(0), row.Integer(1), row.Integer(2) != 0};
        if (storage::IsWithdrawn(reading, name.retractions)) continue;
        last = reading.time;
        break;
      }
    }
  }
  return last;
}

}  // namespace fabtrack::storage
