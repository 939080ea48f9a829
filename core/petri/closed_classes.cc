#include "core/petri/closed_classes.h"

#include <algorithm>
#include <numeric>

namespace fabtrack::petri {

namespace {

// Whether a few passes show that every state leads to the first and is led to by an earlier one.
// That is the usual case, and passes in order are far quicker than a search that jumps about.
bool IsPlainlyOneClass(const Rates& rates) {
  constexpr int kPasses = 30;
  std::vector<uint8_t> entered(rates.rows());
  std::vector<uint8_t> returns(rates.rows());
  entered[0] = returns[0] = 1;
  for (State state = 0; state < rates.rows(); ++state) {
    if (entered[state] == 0) return false;
    for (uint32_t i = rates.begin(state); i < rates.end(state); ++i) entered[rates.column(i)] = 1;
  }
  size_t left = rates.rows() - 1;
  for (int pass = 0; pass < kPasses && left > 0; ++pass) {
    for (State step = 0; step < rates.rows(); ++step) {
      const auto state = static_cast<State>(pass % 2 == 0 ? step : rates.rows() - 1 - step);
      for (uint32_t i = rates.begin(state); returns[state] == 0 && i < rates.end(state); ++i) {
        returns[state] = returns[rates.column(i)];
        left -= returns[state];
      }
    }
  }
  return left == 0;
}

}  // namespace

// Tarjan's strongly connected components, with a stack of its own as the search goes millions deep.
std::vector<std::vector<State>> FindClosedClasses(const Rates& rates) {
  if (IsPlainlyOneClass(rates)) {
    std::vector<std::vector<State>> all(1, std::vector<State>(rates.rows()));
    std::iota(all[0].begin(), all[0].end(), 0);
    return all;
  }
  constexpr uint32_t kDone = UINT32_MAX;
  struct Frame {
    State state;
    uint32_t entry;
    uint32_t order;  // The state's position in `open`, counting from 1.
    bool leaks;      // A move out of its component was found, from it or a state searched from it.
  };
  std::vector<uint32_t> lowest(rates.rows());  // 0 until it is visited.
  std::vector<State> open;
  std::vector<Frame> frames;
  std::vector<std::vector<State>> closed;
  const auto enter = [&](State state) {
    open.push_back(state);
    lowest[state] = static_cast<uint32_t>(open.size());
    frames.push_back({state, rates.begin(state), lowest[state], false});
  };
  for (State root = 0; root < rates.rows() && closed.size() < 2; ++root) {
    if (lowest[root] == 0) enter(root);
    while (!frames.empty() && closed.size() < 2) {
      Frame& frame = frames.back();
      for (; frame.entry < rates.end(frame.state) && lowest[rates.column(frame.entry)] != 0;
           ++frame.entry) {
        const uint32_t theirs = lowest[rates.column(frame.entry)];
        frame.leaks |= theirs == kDone;
        lowest[frame.state] = std::min(lowest[frame.state], theirs);
      }
      if (frame.entry < rates.end(frame.state)) {
        enter(rates.column(frame.entry));
        continue;
      }
      const Frame left = frame;
      frames.pop_back();
      if (lowest[left.state] < left.order) {
        frames.back().leaks |= left.leaks;
        continue;
      }
      const auto first = open.begin() + left.order - 1;
      std::for_each(first, open.end(), [&](State member) { lowest[member] = kDone; });
      if (!left.leaks) std::ranges::sort(closed.emplace_back(first, open.end()));
      open.erase(first, open.end());
    }
  }
  return closed;
}

}  // namespace fabtrack::petri
