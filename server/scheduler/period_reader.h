// Reads the sensor readings of one life into its periods, as the wear model takes them. Each call
// goes on where the last one stopped, so a reading is read once.
//
// The period that has the newest reading stays open, since more may come for it.

#ifndef FABTRACK_SERVER_SCHEDULER_PERIOD_READER_H_
#define FABTRACK_SERVER_SCHEDULER_PERIOD_READER_H_

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/maintenance/ledger.h"
#include "core/wear/period_means.h"
#include "storage/readings.h"

namespace fabtrack::server {

class PeriodReader {
 public:
  // `life` is only looked at, and must have its `period_ends`.
  PeriodReader(e10::EntityId entity, const maintenance::Lifetime& life)
      : entity_(entity), start_(life.period.from), newest_(start_ - 1) {}

  // Reads on to `until`, up to which `life` must be known. For each period that this closes, it
  // calls `closed` with the period's means, which may be empty. Agrees() must be true of `life`.
  absl::Status ReadOn(storage::Connection& connection, const maintenance::Lifetime& life,
                      Micros until, absl::FunctionRef<void(std::vector<health::Reading>)> closed);
  // The same from `readings` that the caller has read. They must be in order of time, and include
  // all that come after newest().
  void Take(absl::Span<const health::Reading> readings, const maintenance::Lifetime& life,
            Micros until, absl::FunctionRef<void(std::vector<health::Reading>)> closed);

  // Whether what was read lies in the same periods of `life`. A late event can shift them.
  bool Agrees(const maintenance::Lifetime& life) const;

  // The time of the newest reading that was read. One that arrives with no later time is missed.
  Micros newest() const { return newest_; }
  int64_t closed_periods() const { return closed_; }
  // The means of the period after the closed ones, which in `life` may not be over.
  std::vector<health::Reading> OpenPeriod(const maintenance::Lifetime& life) const;

 private:
  e10::EntityId entity_;
  Micros start_;
  Micros newest_;
  int64_t closed_ = 0;    // How many periods are closed.
  Micros closed_at_ = 0;  // When the last of them ended.
  wear::PeriodMeans last_closed_;
  wear::PeriodMeans open_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_PERIOD_READER_H_
