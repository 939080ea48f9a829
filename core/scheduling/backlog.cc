#include "core/scheduling/backlog.h"

namespace fabtrack::scheduling {

Backlog::Backlog(const Area::Set& set)
    : unit_cost_(set.weight / kToolSlot),
      next_idle_(set.demand.size() + 1, static_cast<int>(set.demand.size())) {
  Work backlog = ToWork(set.backlog);
  for (const double demand : set.demand) {
    balance_.push_back(backlog + ToWork(demand) - (std::ssize(set.tools) * kToolSlot));
    backlog = std::max<Work>(0, balance_.back());
  }
  FindIdleSlots(0, static_cast<int>(balance_.size()));
}

double Backlog::Lose(int from, absl::Span<const Work> losses) {
  Work added = 0;  // To the backlog of the slot at hand.
  Work sum = 0;
  int slot = from;
  const auto advance = [&](Work loss) {
    const Work before = balance_[slot];
    const Work after = before + added + loss;
    balance_[slot++] = after;
    added = std::max<Work>(0, after) - std::max<Work>(0, before);
    sum += added;
  };
  for (const Work loss : losses) advance(loss);
  while (added != 0 && slot < std::ssize(balance_)) advance(0);
  FindIdleSlots(from, slot);
  return unit_cost_ * sum;
}

void Backlog::FindIdleSlots(int from, int to) {
  int idle = next_idle_[to];
  for (int slot = to - 1; slot >= 0; --slot) {
    if (balance_[slot] < 0) idle = slot;
    if (slot < from && next_idle_[slot] == idle) return;
    next_idle_[slot] = idle;
  }
}

}  // namespace fabtrack::scheduling
