#include "import/repeated_hour.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <span>
#include <utility>

namespace fabtrack::importing {
namespace {

bool InSameRepeatedHour(Instant a, Instant b) {
  return a.ambiguous() && b.ambiguous() && std::abs(a.earlier - b.earlier) < a.later - a.earlier;
}

// `times` lie in one repeated hour and are known to be in the order in which they happened.
void SplitAtStepBack(std::span<PendingTime* const> times) {
  const auto earlier = [](const PendingTime* a, const PendingTime* b) {
    return a->instant.earlier < b->instant.earlier;
  };
  const auto change = std::is_sorted_until(times.begin(), times.end(), earlier);
  // With no step back the change could be anywhere, and with two the rows are not in order.
  if (change == times.end() || !std::is_sorted(change, times.end(), earlier)) return;
  for (auto it = times.begin(); it != times.end(); ++it) {
    PendingTime& time = **it;
    if (!time.chosen) time.chosen = it < change ? time.instant.earlier : time.instant.later;
  }
}

// An interval does not end before it starts.
void DecideWithinRow(PendingRow& row) {
  if (!row.end || !InSameRepeatedHour(row.start.instant, row.end->instant)) return;
  PendingTime& start = row.start;
  PendingTime& end = *row.end;
  const bool spans_change = end.instant.earlier < start.instant.earlier;
  if (!start.chosen && spans_change) start.chosen = start.instant.earlier;
  if (!end.chosen && (spans_change || start.chosen == start.instant.later)) {
    end.chosen = end.instant.later;
  }
}

}  // namespace

void RepeatedHour::Trend::Add(Instant start) {
  if (last && !InSameRepeatedHour(*last, start)) {
    rises |= start.earlier > last->earlier;
    falls |= start.earlier < last->earlier;
  }
  last = start;
}

void RepeatedHour::Observe(uint32_t entity, Instant start) {
  if (entity >= of_entities_.size()) of_entities_.resize(entity + 1);
  entities_take_turns_ |= entity != last_entity_ && of_entities_[entity].last.has_value();
  last_entity_ = entity;
  of_entities_[entity].Add(start);
  of_file_.Add(start);
}

void RepeatedHour::DecideSeries(const Trend& trend, std::vector<PendingRow*> rows, bool with_ends) {
  if (trend.rises && trend.falls) return;
  if (trend.falls) std::ranges::reverse(rows);

  std::vector<PendingTime*> hour;
  const auto add = [&hour](PendingTime& time) {
    if (!time.instant.ambiguous()) return;
    if (!hour.empty() && !InSameRepeatedHour(hour.back()->instant, time.instant)) {
      SplitAtStepBack(std::exchange(hour, {}));
    }
    hour.push_back(&time);
  };
  for (PendingRow* row : rows) {
    add(row->start);
    if (with_ends && row->end) add(*row->end);
  }
  SplitAtStepBack(hour);
}

void RepeatedHour::Decide(std::vector<PendingRow>& rows) const {
  std::vector<PendingRow*> all;
  std::map<uint32_t, std::vector<PendingRow*>> by_entity;
  for (PendingRow& row : rows) {
    all.push_back(&row);
    by_entity[row.entity].push_back(&row);
  }
  for (const auto& [entity, own_rows] : by_entity) {
    Trend trend = of_entities_[entity];
    // An entity with no rows outside the hour runs in the direction of the file.
    if (!trend.rises && !trend.falls) trend = of_file_;
    DecideSeries(trend, own_rows, /*with_ends=*/!may_overlap_);
  }
  if (entities_take_turns_) DecideSeries(of_file_, all, /*with_ends=*/false);
  for (PendingRow& row : rows) DecideWithinRow(row);
}

}  // namespace fabtrack::importing
