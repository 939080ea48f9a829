// Finds the earliest of a fixed set of timers, for simulations.

#ifndef FABTRACK_CORE_BASE_TIMERS_H_
#define FABTRACK_CORE_BASE_TIMERS_H_

#include <bit>
#include <cmath>
#include <cstddef>
#include <vector>

namespace fabtrack {

// A binary tree in which each node holds the winner below it. Of equal times the lower number wins.
class Timers {
 public:
  static constexpr double kNever = HUGE_VAL;

  explicit Timers(size_t count) : leaves_(std::bit_ceil(count)), nodes_(2 * leaves_) {}

  void Set(size_t timer, double time) {
    size_t node = leaves_ + timer;
    nodes_[node] = {time, timer};
    for (; node > 1; node /= 2) {
      const size_t left = node & ~size_t{1};
      nodes_[node / 2] = nodes_[left + (nodes_[left + 1].time < nodes_[left].time ? 1 : 0)];
    }
  }

  double time(size_t timer) const { return nodes_[leaves_ + timer].time; }
  double next_time() const { return nodes_[1].time; }
  size_t next() const { return nodes_[1].timer; }

  // Calls `visit` with each timer that is due at next_time(), which must not be kNever.
  void ForEachNext(const auto& visit, size_t node = 1) const {
    if (nodes_[node].time != next_time()) return;
    if (node >= leaves_) return visit(node - leaves_);
    ForEachNext(visit, 2 * node);
    ForEachNext(visit, (2 * node) + 1);
  }

 private:
  struct Node {
    double time = kNever;
    size_t timer = 0;
  };

  size_t leaves_;
  std::vector<Node> nodes_;
};

}  // namespace fabtrack

#endif  // FABTRACK_CORE_BASE_TIMERS_H_
