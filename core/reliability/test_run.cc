#include "core/reliability/test_run.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "core/base/status_macros.h"

namespace fabtrack::reliability {
namespace {

constexpr Micros kSlicesPerLog = 1'024;

// Reads ever smaller parts of `slice`, down to the microsecond in which `amount` is reached.
absl::StatusOr<RunLog::Slice> NarrowDown(RunLog::Slice slice, double amount, RunReader read) {
  while (slice.period.to - slice.period.from > 1) {
    RunLog log(slice.period);
    RETURN_IF_ERROR(read(slice.period, log));
    const std::optional<RunLog::Slice> part = log.SliceThatReaches(amount - slice.exposure_before);
    if (!part) break;  // Only by rounding, once the pool has run for centuries.
    slice = {part->period, slice.exposure_before + part->exposure_before, part->exposure};
  }
  return slice;
}

}  // namespace

RunLog::RunLog(Period period)
    : period_(period),
      width_((std::max<Micros>(0, period.to - period.from) / kSlicesPerLog) + 1),
      slices_(kSlicesPerLog) {}

void RunLog::AddTime(Period span) {
  while (!span.empty()) {
    const size_t index = IndexOf(span.from);
    const Micros end = std::min(span.to, PeriodOf(index).to);
    slices_[index] += static_cast<double>(end - span.from);
    span.from = end;
  }
}

void RunLog::AddCycles(Micros time, int64_t count) {
  slices_[IndexOf(time)] += static_cast<double>(count);
}

double RunLog::exposure() const { return absl::c_accumulate(slices_, 0.0); }

std::optional<RunLog::Slice> RunLog::SliceThatReaches(double amount) const {
  double before = 0;
  for (size_t i = 0; i < slices_.size(); ++i) {
    if (before + slices_[i] >= amount) return Slice{PeriodOf(i), before, slices_[i]};
    before += slices_[i];
  }
  return std::nullopt;
}

Period RunLog::PeriodOf(size_t index) const {
  const Micros from = period_.from + (static_cast<Micros>(index) * width_);
  return {from, std::min(period_.to, from + width_)};
}

absl::StatusOr<TestRun> FollowTest(const TestTerms& terms, Period period, RunReader read) {
  RunLog whole(period);
  RETURN_IF_ERROR(read(period, whole));
  std::vector<Micros> failures = whole.failures();
  absl::c_sort(failures);
  const auto failures_before = [&](Micros time) {
    return absl::c_lower_bound(failures, time) - failures.begin();
  };
  // Time has run when its microsecond ends, but cycles are complete at their own instant.
  const Micros lead = CountsCycles(terms.clock) ? 1 : 0;

  if (const auto slice = whole.SliceThatReaches(terms.required_exposure)) {
    ASSIGN_OR_RETURN(const RunLog::Slice last, NarrowDown(*slice, terms.required_exposure, read));
    const Micros reached = last.period.to - lead;
    if (failures_before(reached) <= terms.allowed_failures) {
      return TestRun{last.exposure_before + last.exposure, failures_before(reached), reached};
    }
  }
  if (std::ssize(failures) <= terms.allowed_failures) {
    return TestRun{whole.exposure(), std::ssize(failures)};
  }
  const Micros failed = failures[terms.allowed_failures];
  const Period until_then = {period.from, failed + lead};
  RunLog log(until_then);
  RETURN_IF_ERROR(read(until_then, log));
  return TestRun{log.exposure(), failures_before(failed + 1), failed};
}

}  // namespace fabtrack::reliability
