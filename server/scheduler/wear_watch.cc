#include "server/scheduler/wear_watch.h"

#include <utility>

#include "core/base/status_macros.h"

namespace fabtrack::server {

absl::Status WearWatch::Update(const Snapshot& snapshot, const maintenance::Lifetime& life,
                               bool has_news) {
  storage::Connection& connection = *snapshot.connection;
  if (state_ && !state_->reader.Agrees(life)) state_.reset();
  if (state_ && has_news) {
    ASSIGN_OR_RETURN(const Micros first_new,
                     storage::FirstReadingTimeAfter(connection, entity_, revision_));
    if (first_new <= state_->reader.newest()) state_.reset();
  }
  revision_ = snapshot.revision;
  if (!state_) {
    const wear::Follower fresh(*model_, life.from_renewal);
    state_ = State{PeriodReader(entity_, life), fresh, fresh};
    has_news = true;
  }
  State& state = *state_;
  if (has_news) {
    ASSIGN_OR_RETURN(const Micros last, storage::LastReadingTime(connection, entity_));
    if (IsReal(last) && last >= life.period.from) state.last_reading = last;
  }
  const int64_t age = std::ssize(life.period_ends);
  const bool has_unread = state.last_reading > state.reader.newest();
  if (std::exchange(state.age, age) == age && !has_unread) return absl::OkStatus();

  const auto step = [&](const std::vector<health::Reading>& means) { state.closed.Step(means); };
  RETURN_IF_ERROR(state.reader.ReadOn(connection, life, snapshot.now, step));
  state.present = state.closed;
  if (const auto open = state.reader.OpenPeriod(life); !open.empty()) state.present.Step(open);
  while (state.present.condition().age < age) state.present.Step({});
  state.summary = state.present.Summarise(costs_);
  return absl::OkStatus();
}

}  // namespace fabtrack::server
