#include "storage/event_audit.h"

#include <ranges>
#include <set>
#include <utility>

#include "core/base/status_macros.h"
#include "storage/pages.h"

namespace fabtrack::storage {
namespace {

using Fate = AuditedEvent::Fate;

// Follows one part through the instants of its tool's timeline.
class Auditor {
 public:
  Auditor(e10::PartId part, const e10::ToolState& start, Micros retired, bool in_force_only)
      : part_(part), retired_(retired), in_force_only_(in_force_only) {
    for (const e10::AmendmentStart& amendment : start.parts[part].amendments) {
      if (amendment.id != e10::kRetirementId) amendments_.insert(amendment.id);
    }
  }

  // Takes in the next instant, and lists its reports if they are `wanted`.
  void Add(absl::Span<const e10::Input> instant, bool wanted) {
    // The last of some rivals that is not superseded takes effect, so they are judged backwards.
    const e10::Input* winner = nullptr;
    std::vector<AuditedEvent> judged;
    for (const auto& input : std::views::reverse(instant)) {
      if (input.part != part_ || !input.IsReport()) continue;
      if (winner != nullptr && !e10::AreRivals(*winner, input)) winner = nullptr;
      const bool wins = winner == nullptr && !input.superseded;
      if (wins) winner = &input;
      if (wins && SetsState(input)) lasting_.clear();
      if (wanted && (wins || !in_force_only_))
        judged.push_back({input, wins ? Fate::kInForce : Fate::kOverruled});
    }
    List(std::move(judged));
    FollowAmendments(instant);
    if (amendments_.empty()) return;
    for (const size_t index : std::exchange(lasting_, {})) events_[index].fate = Fate::kAmended;
  }

  // Whether the fate of a listed event still depends on what follows.
  bool undecided() const { return !lasting_.empty(); }

  std::vector<AuditedEvent>& events() { return events_; }

 private:
  static bool SetsState(const e10::Input& report) {
    return !std::holds_alternative<e10::CycleReport>(report.what);
  }

  // `judged` is in reverse order. A report that says the same as its winner shares that one's fate.
  void List(std::vector<AuditedEvent> judged) {
    std::vector<e10::Input> winners;
    for (const AuditedEvent& event : judged) {
      if (event.fate == Fate::kInForce) winners.push_back(event.input);
    }
    for (auto& event : std::views::reverse(judged)) {
      const e10::Input& input = event.input;
      if (input.withdrawn) {
        event.fate = Fate::kRetracted;
      } else {
        // Any report that is not withdrawn has a winner, and the winners are in reverse order too.
        while (winners.size() > 1 && !e10::AreRivals(winners.back(), input)) winners.pop_back();
        if (!winners.empty() && winners.back().what == input.what) event.fate = Fate::kInForce;
      }
      if (event.fate == Fate::kInForce && input.time >= retired_)
        event.fate = Fate::kAfterRetirement;
      if (event.fate == Fate::kInForce && SetsState(input)) lasting_.push_back(events_.size());
      events_.push_back(std::move(event));
    }
  }

  void FollowAmendments(absl::Span<const e10::Input> instant) {
    for (const e10::Input& input : instant) {
      if (input.part != part_ || input.superseded) continue;
      const auto* start = std::get_if<e10::AmendmentStart>(&input.what);
      if (start != nullptr && start->id != e10::kRetirementId) amendments_.insert(start->id);
      if (const auto* end = std::get_if<e10::AmendmentEnd>(&input.what)) amendments_.erase(end->id);
    }
  }

  e10::PartId part_;
  Micros retired_;
  bool in_force_only_;
  std::set<e10::Revision> amendments_;  // Those in force.
  std::vector<AuditedEvent> events_;
  std::vector<size_t>
      lasting_;  // The listed events whose state still lasts, and is not amended yet.
};

}  // namespace

absl::StatusOr<std::vector<AuditedEvent>> AuditEvents(Connection& connection, const e10::Tool& tool,
                                                      e10::PartId part, Period period,
                                                      bool in_force_only, size_t limit) {
  ASSIGN_OR_RETURN(Page page, ReadPage(connection, tool, period.from));
  Auditor auditor(part, page.checkpoint, tool.RetiredAt(part), in_force_only);
  while (true) {
    for (auto inputs = absl::MakeConstSpan(page.inputs); !inputs.empty();) {
      const Micros time = inputs.front().time;
      const bool enough = time >= period.to || auditor.events().size() >= limit;
      if (enough && !auditor.undecided()) return std::move(auditor.events());
      auditor.Add(e10::TakeInstant(inputs), !enough && time >= period.from);
    }
    if (page.period.to == kEndOfTime) return std::move(auditor.events());
    ASSIGN_OR_RETURN(page, ReadPage(connection, tool, page.period.to));
  }
}

}  // namespace fabtrack::storage
