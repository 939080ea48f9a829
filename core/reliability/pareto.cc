#include "core/reliability/pareto.h"

#include <tuple>

#include "absl/algorithm/container.h"

namespace fabtrack::reliability {

void Pareto::Add(const e10::Tool& tool, const FailureRecord& failure) {
  ++failures_;
  if (category_ == Category::kSubstate) {
    for (size_t digit = 0; digit < failure.time_by_substate.size(); ++digit) {
      if (failure.time_by_substate[digit] == 0) continue;
      Credit(e10::FullName({e10::BasicState::kUdt, static_cast<uint8_t>(digit)}),
             ToHours(failure.time_by_substate[digit]));
    }
    return;
  }
  for (const FailureRecord::Share& share : failure.shares) {
    if (category_ == Category::kLabel) {
      const auto found = share.notes->labels.find(label_);
      Credit(found == share.notes->labels.end() ? "" : found->second, share.hours);
    } else {
      Credit(category_ == Category::kReason ? share.notes->reason : tool.names[share.culprit],
             share.hours);
    }
  }
}

std::vector<ParetoBar> Pareto::Rank(Ranking ranking) const {
  std::vector<ParetoBar> bars;
  bars.reserve(entries_.size());
  for (const auto& [name, entry] : entries_) bars.push_back(entry.bar);
  absl::c_sort(bars, [&](const ParetoBar& a, const ParetoBar& b) {
    if (ranking == Ranking::kCount && a.count != b.count) return a.count > b.count;
    return std::tie(b.hours, b.count, a.name) < std::tie(a.hours, a.count, b.name);
  });
  const auto size = [&](const ParetoBar& bar) {
    return ranking == Ranking::kCount ? static_cast<double>(bar.count) : bar.hours;
  };
  double total = 0;
  for (ParetoBar& bar : bars) bar.cumulative_share = total += size(bar);
  for (ParetoBar& bar : bars) {
    bar.share = size(bar) / total;
    bar.cumulative_share /= total;
  }
  return bars;
}

void Pareto::Credit(const std::string& name, double hours) {
  Entry& entry = entries_[name];
  if (entry.bar.count == 0) entry.bar.name = name;
  if (std::exchange(entry.last_failure, failures_) != failures_) ++entry.bar.count;
  entry.bar.hours += hours;
}

}  // namespace fabtrack::reliability
