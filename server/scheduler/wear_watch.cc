#include "server/scheduler/wear_watch.h"

#include <utility>

#include "core/base/status_macros.h"

namespace fabtrack::server {

absl::Status WearWatch::Update(const Snapshot& snapshot, const maintenance::Lifetime& life,
                               bool has_news) {
  storage::Connection& connection = *snapshot.connection;
  if (state_ && !state_->reader.Agrees(life)) state_.reset();
  Micros first_new = kEndOfTime;
  if (state_ && has_news) {
    ASSIGN_OR_RETURN(first_new, storage::FirstReadingTimeAfter(connection, entity_, revision_));
    if (first_new <= state_->reader.newest()) state_.reset();
  }
  revision_ = snapshot.revision;
  if (!state_) {
    const wear::Follower fresh(*model_, life.from_renewal);
    state_ = State{PeriodReader(entity_, life), fresh, fresh};
    has_news = true;
    first_new = kBeginningOfTime;
  }
  State& state = *state_;
  if (has_news) {
    ASSIGN_OR_RETURN(const Micros last, storage::LastReadingTime(connection, entity_));
    if (IsReal(last) && last >= life.period.from) state.last_reading = last;
  }
  const int64_t age = std::ssize(life.period_ends);
  const Micros end = age == 0 ? kBeginningOfTime : life.period_ends.back();
  if (std::exchange(read_until_, end) == end && first_new > end &&
      state.present.condition().age == age) {
    return absl::OkStatus();
  }

  RETURN_IF_ERROR(state.reader.ReadOn(
      connection, life,
      [&](const std::vector<health::Reading>& means) { state.closed.Step(means); }));
  state.present = state.closed;
  if (age > 0) state.present.Step(state.reader.OpenPeriod());
  while (state.present.condition().age < age) state.present.Step({});
  state.summary.reset();
  if (const auto prognosis = state.present.Foresee(costs_)) state.summary = SummaryOf(*prognosis);
  return absl::OkStatus();
}

}  // namespace fabtrack::server
