#include "server/scheduler/period_reader.h"

#include <utility>

#include "core/base/status_macros.h"

namespace fabtrack::server {

absl::Status PeriodReader::ReadOn(storage::Connection& connection,
                                  const maintenance::Lifetime& life, Micros until,
                                  absl::FunctionRef<void(std::vector<health::Reading>)> closed) {
  constexpr size_t kReadingsAtOnce = 1'000;
  for (bool more = until > newest_; more;) {
    ASSIGN_OR_RETURN(const std::vector<health::Reading> readings,
                     storage::ReadReadings(connection, entity_, {newest_ + 1, until + 1},
                                           kReadingsAtOnce, SIZE_MAX));
    Take(readings, life, until, closed);
    more = readings.size() == kReadingsAtOnce;
  }
  return absl::OkStatus();
}

void PeriodReader::Take(absl::Span<const health::Reading> readings,
                        const maintenance::Lifetime& life, Micros until,
                        absl::FunctionRef<void(std::vector<health::Reading>)> closed) {
  const std::vector<Micros>& ends = life.period_ends;
  for (const health::Reading& reading : readings) {
    if (reading.time <= newest_ || reading.time > until) continue;
    while (closed_ < std::ssize(ends) && ends[closed_] < reading.time) {
      closed(open_.ToReadings(closed_ + 1));
      last_closed_ = std::exchange(open_, {});
      closed_at_ = ends[closed_++];
    }
    open_.Add(reading);
    newest_ = reading.time;
  }
}

bool PeriodReader::Agrees(const maintenance::Lifetime& life) const {
  const std::vector<Micros>& ends = life.period_ends;
  if (life.period.from != start_) return false;
  if (newest_ < start_) return true;
  if (closed_ > std::ssize(ends) || (closed_ > 0 && ends[closed_ - 1] != closed_at_)) return false;
  return closed_ == std::ssize(ends) || newest_ <= ends[closed_];
}

std::vector<health::Reading> PeriodReader::OpenPeriod(const maintenance::Lifetime& life) const {
  const bool is_over = closed_ < std::ssize(life.period_ends);
  return open_.ToReadings(closed_ + 1, is_over ? nullptr : &last_closed_);
}

}  // namespace fabtrack::server
