// Keeps the wear model's view of one entity up to date with its stored readings.
//
// A reading that comes in order of time costs the same at any age. One that does not, or an event
// that shifts past periods, costs the readings of the present life. Either way the result is what
// a new watch would give, so a restart changes nothing.

#ifndef FABTRACK_SERVER_SCHEDULER_WEAR_WATCH_H_
#define FABTRACK_SERVER_SCHEDULER_WEAR_WATCH_H_

#include <algorithm>
#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/wear/follower.h"
#include "server/scheduler/period_reader.h"
#include "server/tracker/tracker.h"

namespace fabtrack::server {

class WearWatch {
 public:
  // `model` must outlive the watch. After a correction of the entity's data, make a new one.
  // `look_ahead` is how many periods ahead a PM is in sight.
  WearWatch(const wear::Model& model, const health::Costs& costs, int64_t look_ahead,
            e10::EntityId entity)
      : model_(&model), costs_(costs), look_ahead_(look_ahead), entity_(entity) {}

  // `life` is the entity's present one, with its `period_ends`. `has_news` says whether readings of
  // the entity have arrived since the last call. After an error the watch must not be used again.
  //
  // A caller that has just read the last readings of the life gives them as `latest`, in order of
  // time, which saves reading them again.
  absl::Status Update(const Snapshot& snapshot, const maintenance::Lifetime& life, bool has_news,
                      absl::Span<const health::Reading> latest = {});

  const wear::Model* model() const { return model_; }

  // The other accessors give the result of the last Update().
  // As of the life's last whole period, or of the next if that has readings already.
  const wear::Follower& follower() const { return state_->present; }
  // The follower's summary, if it has one and its PM is in sight.
  const std::optional<health::Summary>& in_sight() const { return state_->in_sight; }
  // The time of the entity's latest reading, if that is within the life.
  std::optional<Micros> last_reading() const { return state_->last_reading; }
  // How many whole periods have followed that of the latest reading.
  int64_t silent_periods() const {
    return std::max<int64_t>(0, state_->age - state_->reader.closed_periods() - 1);
  }

 private:
  struct State {
    bool HasUnread() const { return last_reading > reader.newest(); }

    PeriodReader reader;
    wear::Follower closed;  // As of the reader's closed periods.
    wear::Follower present;
    std::optional<health::Summary> in_sight;
    std::optional<Micros> last_reading;
    int64_t age = 0;  // The life's whole periods.
  };

  void FollowToPresent(const maintenance::Lifetime& life, bool has_read);

  const wear::Model* model_;
  health::Costs costs_;
  int64_t look_ahead_;
  e10::EntityId entity_;
  e10::Revision revision_ = 0;
  std::optional<State> state_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_WEAR_WATCH_H_
