#include "core/e10/revision_diff.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace fabtrack::e10 {
namespace {

// The start of `episode`, if it has had work done that `other` does not show.
Micros ReclassedFrom(const std::optional<Episode>& episode, const std::optional<Episode>& other) {
  const auto work = [](const Episode& each) {
    return std::tuple(each.has_equipment_repair, each.has_nonequipment_repair, each.has_pm);
  };
  if (!episode) return kEndOfTime;
  const bool same_start = other && other->period.from == episode->period.from;
  return work(*episode) == work(same_start ? *other : Episode()) ? kEndOfTime
                                                                 : episode->period.from;
}

}  // namespace

std::vector<Micros> DatedChanges(const Tool& tool, Period period) {
  std::vector<Micros> instants;
  for (auto ruler = tool.rulers.lower_bound(period.from);
       ruler != tool.rulers.end() && ruler->first < period.to; ++ruler) {
    instants.push_back(ruler->first);
  }
  for (const auto& [part, retirement] : tool.retirements) {
    if (retirement.time >= period.from && retirement.time < period.to)
      instants.push_back(retirement.time);
  }
  std::ranges::sort(instants);
  return instants;
}

RevisionDiff::RevisionDiff(const Tool& tool, Revision known) : RevisionDiff(tool, known, {0, 0}) {}

RevisionDiff::RevisionDiff(const Tool& tool, Revision known, Period elapsed)
    : tool_(&tool),
      known_(known),
      elapsed_(elapsed),
      before_(tool, {}),
      after_(tool, {}),
      differs_(tool.names.size()) {}

void RevisionDiff::SkipTo(const ToolState& state) { before_ = after_ = ToolMapper(*tool_, state); }

void RevisionDiff::Apply(absl::Span<const Input> inputs) {
  Observer nobody;
  std::vector<Input> known_inputs;
  while (!inputs.empty()) {
    const absl::Span<const Input> instant = TakeInstant(inputs);
    const Micros time = instant.front().time;
    known_inputs.clear();
    for (const Input& input : instant) {
      if (IsKnown(input)) {
        known_inputs.push_back(input);
        if (!input.withdrawn && !IsHeartbeat(input)) latest_known_ = time;
      } else if (input.superseded || IsHeartbeat(input)) {
        continue;
      } else if (!input.IsReport()) {
        corrected_ = true;
      } else if (std::holds_alternative<CycleReport>(input.what)) {
        Widen(input.part, {time, time + 1});
        if (tool_->LayoutAt(time - 1).RoleOf(input.part) == Role::kProcessSet) {
          Widen(kWholeTool, {time, time + 1});
        }
      }
    }
    before_.Apply(known_inputs, nobody);
    after_.Apply(instant, nobody);

    CompareParts(time);
  }
}

bool RevisionDiff::IsKnown(const Input& input) const {
  if (input.revision > known_) return false;
  if (input.time < elapsed_.from || input.time >= elapsed_.to) return true;
  const auto* start = std::get_if<AmendmentStart>(&input.what);
  const bool retires = start != nullptr && start->id == kRetirementId;
  return !retires && !std::holds_alternative<Redefinition>(input.what);
}

void RevisionDiff::CompareParts(Micros time) {
  for (size_t i = 0; i < differs_.size(); ++i) {
    const auto part = static_cast<PartId>(i);
    const PartState& was = before_.state().parts[part];
    const PartState& is = after_.state().parts[part];
    if (is.since == time && (was.since != time || was.condition.state != is.condition.state)) {
      changes_.push_back({part, time, is.condition.state});
    }
    reclassed_from_ = std::min({reclassed_from_, ReclassedFrom(was.episode, is.episode),
                                ReclassedFrom(is.episode, was.episode)});
    if (was.condition != is.condition) {
      Widen(part, {time, kEndOfTime});
    } else if (differs_[part] && differs_[part]->to == kEndOfTime) {
      differs_[part]->to = time + 1;  // Cycles of this very instant were classed differently.
    }
  }
}

News RevisionDiff::Finish(bool more_was_known) && {
  for (std::optional<Period>& period : differs_) {
    const bool past = period && (corrected_ || more_was_known || period->from <= latest_known_);
    if (past) {
      period->from = std::min(period->from, reclassed_from_);
    } else {
      period.reset();
    }
  }
  return {std::move(changes_), std::move(differs_)};
}

News RevisionDiff::GiveUpAt(Micros time) && {
  for (size_t part = 0; part < differs_.size(); ++part) {
    Widen(static_cast<PartId>(part), {time, kEndOfTime});
  }
  return std::move(*this).Finish(/*more_was_known=*/true);
}

void RevisionDiff::Widen(PartId part, Period period) {
  std::optional<Period>& differs = differs_[part];
  if (!differs) differs = period;
  differs->to = std::max(differs->to, period.to);
}

}  // namespace fabtrack::e10
