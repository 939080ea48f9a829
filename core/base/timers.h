// Finds the earliest of a fixed set of timers, which is how a simulation picks its next event.

#ifndef FABTRACK_CORE_BASE_TIMERS_H_
#define FABTRACK_CORE_BASE_TIMERS_H_

#include <bit>
#include <cmath>
#include <cstddef>
#include <vector>

namespace fabtrack {

// Holds `count` timers, numbered from 0, which all start at kNever. Times are in whatever unit the
// caller uses. Of timers with equal times, the one with the lowest number is next.
//
// The timers are the leaves of a binary tree in which each node holds the earliest timer below it.
// So setting a timer takes logarithmic time, and finding the next takes constant time.
class Timers {
 public:
  static constexpr double kNever = HUGE_VAL;

  explicit Timers(size_t count) : leaves_(std::bit_ceil(count)), nodes_(2 * leaves_) {}

  // Sets or moves a timer. A time of kNever switches it off.
  void Set(size_t timer, double time) {
    size_t node = leaves_ + timer;
    nodes_[node] = {time, timer};
    for (; node > 1; node /= 2) {
      const size_t left = node & ~size_t{1};
      nodes_[node / 2] = nodes_[left + (nodes_[left + 1].time < nodes_[left].time ? 1 : 0)];
    }
  }

  double time(size_t timer) const { return nodes_[leaves_ + timer].time; }

  // The time and the number of the earliest timer. If all are off, the time is kNever and the
  // number means nothing.
  double next_time() const { return nodes_[1].time; }
  size_t next() const { return nodes_[1].timer; }

  // Calls `visit` with the number of each timer that is due at next_time(), which must not be
  // kNever. Callers leave out `node`, which is for the recursion.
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
