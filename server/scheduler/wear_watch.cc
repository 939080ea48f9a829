#include "server/scheduler/wear_watch.h"

#include <utility>

#include "core/base/status_macros.h"

namespace fabtrack::server {

absl::Status WearWatch::Update(const Snapshot& snapshot, const maintenance::Lifetime& life,
                               bool has_news, absl::Span<const health::Reading> latest) {
  storage::Connection& connection = *snapshot.connection;
  if (state_ && !state_->reader.Agrees(life)) state_.reset();
  Micros unread_from = kBeginningOfTime;  // No reading that the reader lacks is earlier.
  if (state_ && has_news) {
    ASSIGN_OR_RETURN(const Micros first_new,
                     storage::FirstReadingTimeAfter(connection, entity_, revision_));
    if (first_new <= state_->reader.newest()) {
      state_.reset();
    } else if (!state_->HasUnread()) {
      unread_from = first_new;
    }
  }
  revision_ = snapshot.revision;
  if (!state_) {
    const wear::Follower fresh(*model_, life.from_renewal);
    state_ = State{PeriodReader(entity_, life), fresh, fresh};
    has_news = true;
  }
  State& state = *state_;
  if (!latest.empty()) {
    state.last_reading = latest.back().time;
  } else if (has_news) {
    ASSIGN_OR_RETURN(const Micros last, storage::LastReadingTime(connection, entity_));
    if (IsReal(last) && last >= life.period.from) state.last_reading = last;
  }
  const bool has_unread = state.HasUnread();
  if (has_unread) {
    const auto step = [&](const std::vector<health::Reading>& means) { state.closed.Step(means); };
    if (!latest.empty() && latest.front().time <= unread_from) {
      state.reader.Take(latest, life, snapshot.now, step);
    } else {
      RETURN_IF_ERROR(state.reader.ReadOn(connection, life, snapshot.now, step));
    }
  }
  if (has_unread || state.age != std::ssize(life.period_ends)) FollowToPresent(life, has_unread);
  return absl::OkStatus();
}

void WearWatch::FollowToPresent(const maintenance::Lifetime& life, bool has_read) {
  State& state = *state_;
  const int64_t before = std::exchange(state.age, std::ssize(life.period_ends));
  // Once the period of the newest reading is over, further periods only add to what is there.
  if (has_read || before > state.age || before <= state.reader.closed_periods()) {
    state.present = state.closed;
    if (const auto open = state.reader.OpenPeriod(life); !open.empty()) state.present.Step(open);
  }
  while (state.present.condition().age < state.age) state.present.Step({});
  state.in_sight = state.present.Summarise(look_ahead_, costs_);
}

}  // namespace fabtrack::server
