// Tells whether a node is nearly current, by whether it has all that its cluster had a few seconds
// ago. A count of revisions could not tell, as a revision may be one event or ten thousand.

#ifndef FABTRACK_SERVER_NODE_CATCH_UP_TIMER_H_
#define FABTRACK_SERVER_NODE_CATCH_UP_TIMER_H_

#include <chrono>
#include <optional>

#include "server/tracker/progress.h"

namespace fabtrack::server {

// Not thread-safe.
class CatchUpTimer {
 public:
  using Time = std::chrono::steady_clock::time_point;

  static constexpr std::chrono::seconds kLongestLag{5};

  // Notes that at `now` the cluster had reached `head`, and the node `own`.
  void Note(Time now, Revision head, Revision own) {
    if (own >= head) {
      current_as_of_ = now;
      goal_.reset();
      return;
    }
    if (goal_ && own < *goal_) return;
    if (goal_) current_as_of_ = goal_time_;
    goal_ = head;
    goal_time_ = now;
  }

  bool IsNearlyCurrent(Time now) const {
    return current_as_of_ && now - *current_as_of_ <= kLongestLag;
  }

 private:
  std::optional<Time> current_as_of_;  // The node has all that the cluster had then.
  std::optional<Revision> goal_;       // The head at `goal_time_`, which the node has yet to reach.
  Time goal_time_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_CATCH_UP_TIMER_H_
