#include "storage/trial_merge.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/base/status_macros.h"
#include "storage/pages.h"

namespace fabtrack::storage {
namespace {

// Sorts the periods, and joins those that overlap.
void JoinOverlaps(std::vector<Period>& periods) {
  std::ranges::sort(periods, {}, &Period::from);
  std::vector<Period> joined;
  for (const Period period : periods) {
    if (!joined.empty() && period.from < joined.back().to) {
      joined.back().to = std::max(joined.back().to, period.to);
    } else {
      joined.push_back(period);
    }
  }
  periods = std::move(joined);
}

bool IsInsideInterval(const e10::Input& input, const TrialInputs& trial) {
  const auto of_part = trial.intervals.find(input.part);
  if (of_part == trial.intervals.end()) return false;
  const auto next = std::ranges::lower_bound(of_part->second, input.time, {}, &Period::from);
  return next != of_part->second.begin() && input.time < std::prev(next)->to;
}

// The states of one part at one instant.
struct RivalStates {
  const e10::Input* stored = nullptr;  // The one that counts now.
  const e10::Input* tried = nullptr;   // The strongest of the new ones.
};

bool IsFallback(const e10::Input& state) { return std::get<e10::StateReport>(state.what).fallback; }

// Among the states of a part, the fallbacks come first and then the others, each in order of
// receipt. So the last one is the strongest.
void CountContradictions(absl::Span<const e10::Input> instant, e10::Revision new_revision,
                         const TrialInputs& trial,
                         std::map<e10::Revision, Contradictions>& contradictions) {
  std::map<e10::PartId, RivalStates> states;
  for (const e10::Input& input : instant) {
    if (!std::holds_alternative<e10::StateReport>(input.what)) continue;
    if (input.revision == new_revision) {
      states[input.part].tried = &input;
    } else if (!input.superseded) {
      states[input.part].stored = &input;
    }
  }
  for (const auto& [part, rivals] : states) {
    const auto [stored, tried] = rivals;
    if (stored == nullptr || (tried != nullptr && tried->what == stored->what)) continue;
    if (tried == nullptr || IsFallback(*tried)) {
      if (IsInsideInterval(*stored, trial)) ++contradictions[stored->revision].inside;
    } else if (!IsFallback(*stored)) {
      Contradictions& counts = contradictions[stored->revision];
      ++(tried->repeated ? counts.prevailing : counts.overruled);
    }
  }
}

}  // namespace

absl::Status TryMerge(Connection& connection, const e10::Tool& tool, const RevisionSet& ignored,
                      TrialInputs& trial, std::map<e10::Revision, Contradictions>& contradictions) {
  if (trial.arrivals.empty()) return absl::OkStatus();
  const e10::Revision new_revision = trial.arrivals.front().input.revision;
  e10::SortArrivals(trial.arrivals);
  std::vector<Period> wanted;
  for (const e10::Arrival& arrival : trial.arrivals) {
    wanted.push_back({arrival.input.time, arrival.input.time + 1});
  }
  for (auto& [part, intervals] : trial.intervals) {
    JoinOverlaps(intervals);
    wanted.insert(wanted.end(), intervals.begin(), intervals.end());
  }
  JoinOverlaps(wanted);

  auto rest = absl::MakeSpan(trial.arrivals);
  Micros reached = kBeginningOfTime;
  for (const Period period : wanted) {
    while (reached < period.to) {
      ASSIGN_OR_RETURN(Page page, ReadPage(connection, tool, std::max(reached, period.from)));
      reached = page.period.to;
      if (!ignored.empty()) {
        std::erase_if(page.inputs,
                      [&](const auto& input) { return ignored.Contains(input.revision); });
        e10::JudgeTies(absl::MakeSpan(page.inputs));
      }
      const std::vector<e10::Input> merged =
          e10::MergeKeepingRepeats(std::move(page.inputs), e10::TakeArrivalsBefore(reached, rest));
      for (auto inputs = absl::MakeConstSpan(merged); !inputs.empty();) {
        CountContradictions(e10::TakeInstant(inputs), new_revision, trial, contradictions);
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::storage
