#include "server/scheduler/period_reader.h"

#include <utility>

#include "core/base/status_macros.h"

namespace fabtrack::server {

absl::Status PeriodReader::ReadOn(storage::Connection& connection,
                                  const maintenance::Lifetime& life,
                                  absl::FunctionRef<void(std::vector<health::Reading>)> closed) {
  constexpr size_t kReadingsAtOnce = 1'000;
  const std::vector<Micros>& ends = life.period_ends;
  for (bool more = !ends.empty(); more;) {
    ASSIGN_OR_RETURN(const std::vector<health::Reading> readings,
                     storage::ReadReadings(connection, entity_, {newest_ + 1, ends.back() + 1},
                                           kReadingsAtOnce, SIZE_MAX));
    for (const health::Reading& reading : readings) {
      while (ends[closed_] < reading.time) {
        closed(OpenPeriod());
        open_ = {};
        closed_at_ = ends[closed_++];
      }
      open_.Add(reading);
      newest_ = reading.time;
    }
    more = readings.size() == kReadingsAtOnce;
  }
  return absl::OkStatus();
}

bool PeriodReader::Agrees(const maintenance::Lifetime& life) const {
  const std::vector<Micros>& ends = life.period_ends;
  if (life.period.from != start_) return false;
  if (newest_ < start_) return true;
  return closed_ < std::ssize(ends) && newest_ <= ends[closed_] &&
         (closed_ == 0 || ends[closed_ - 1] == closed_at_);
}

}  // namespace fabtrack::server
