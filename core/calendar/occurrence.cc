#include "core/calendar/occurrence.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"

namespace fabtrack::calendar {
namespace {

using maintenance::PmClass;
using maintenance::Program;

// A PM is never taken to be covered by one that starts more than this after it is due.
constexpr Micros kLongestWaitForCover = 56 * kDay;

bool Covers(const Program& program, size_t coverer, size_t covered) {
  const PmClass& pm = ClassOf(program, coverer);
  return pm.parts == 1 && absl::c_any_of(pm.covers, [&](const std::string& name) {
           return program.FindClassByAnyName(name) == covered;
         });
}

// Returns the indexes of the classes so that each comes after those that cover it, as far as that
// can be done.
std::vector<size_t> CoverersFirst(const Program& program, size_t count) {
  std::vector<size_t> left(count);
  absl::c_iota(left, size_t{0});
  std::vector<size_t> order;
  while (!left.empty()) {
    auto next = absl::c_find_if(left, [&](size_t each) {
      return absl::c_none_of(left, [&](size_t other) { return Covers(program, other, each); });
    });
    if (next == left.end()) next = left.begin();
    order.push_back(*next);
    left.erase(next);
  }
  return order;
}

// Appends the occurrences of one series to a list that has those of the classes that cover it.
class SeriesLister {
 public:
  SeriesLister(const Situation& situation, size_t entity, size_t pm_class,
               std::vector<Occurrence>& list)
      : situation_(situation),
        entity_(situation.entities[entity]),
        series_(entity_.series[pm_class]),
        pm_(ClassOf(*entity_.program, pm_class)),
        list_(list),
        blank_{.entity = entity,
               .pm_class = pm_class,
               .duration = series_.usual_duration > 0 ? series_.usual_duration : kAssumedDuration} {
  }

  // The entity's occurrences so far are those from index `first` on.
  void List(size_t first, Micros until) {
    const std::vector<size_t> coverers = CoverersFrom(first);
    auto coverer = coverers.begin();
    Occurrence next = First();
    if (series_.under_way_since) AddUnderWay(next);
    for (size_t count = 0; count < kMaxOccurrencesOfSeries; ++count) {
      if (coverer != coverers.end() && list_[*coverer].start <= DeadlineOf(next)) {
        LeaveTo(list_[*coverer], next);
        next = After(*coverer++, next.number + 1);
        continue;
      }
      Place(next);
      if (std::min(next.earliest, next.start) >= until ||
          std::max(next.due, now()) >= entity_.retired)
        return;
      list_.push_back(std::move(next));
      next = After(list_.size() - 1, list_.back().number + 1);
    }
  }

 private:
  Micros now() const { return situation_.now; }

  // They come in order of their starts. One that has closed this class already is left out.
  std::vector<size_t> CoverersFrom(size_t first) const {
    std::vector<size_t> coverers;
    for (size_t i = first; i < list_.size(); ++i) {
      const Occurrence& each = list_[i];
      if (each.under_way && entity_.series[each.pm_class].under_way_counts) continue;
      if (Covers(*entity_.program, each.pm_class, blank_.pm_class)) coverers.push_back(i);
    }
    std::ranges::stable_sort(coverers, {}, [&](size_t i) { return list_[i].start; });
    return coverers;
  }

  // A PM is never brought forward into the first half of its interval.
  Micros EarliestFor(Micros due, Micros since) const {
    if (!IsScheduled(*entity_.program) || !IsReal(due)) return due;
    return due - std::clamp<Micros>((due - since) / 2, 0, pm_.early);
  }

  Occurrence First() const {
    Occurrence first = blank_;
    first.number = series_.booked.next_number;
    first.is_next = true;
    first.due = series_.window.from;
    first.earliest = std::max(EarliestFor(first.due, series_.booked.since), series_.deferred_until);
    first.latest = series_.window.to;
    return first;
  }

  Occurrence After(size_t index, int64_t number) const {
    const Occurrence& before = list_[index];
    Occurrence next = blank_;
    next.number = number;
    next.follows = index;
    next.due = DueOf(pm_, {.since = before.start}, before.start, entity_.use, situation_.zone).time;
    next.earliest = std::max(EarliestFor(next.due, before.start), before.start + before.duration);
    next.latest = IsReal(next.due) ? next.due + pm_.grace : kEndOfTime;
    return next;
  }

  void AddUnderWay(Occurrence& next) {
    Occurrence going = series_.under_way_counts ? blank_ : next;
    going.number = next.number - (series_.under_way_counts ? 1 : 0);
    going.under_way = true;
    going.start = *series_.under_way_since;
    going.duration = std::max(going.duration, now() + kMinute - going.start);
    if (series_.under_way_counts || !IsReal(going.due)) {
      going.earliest = going.due = going.latest = going.start;
    }
    Name(going);
    list_.push_back(std::move(going));
    if (!series_.under_way_counts) next = After(list_.size() - 1, next.number + 1);
  }

  std::optional<Booking> BookingOf(const Occurrence& pm) const {
    if (!IsScheduled(*entity_.program)) return std::nullopt;
    const std::vector<Booking>& bookings = series_.booked.bookings;
    const auto found = std::ranges::lower_bound(bookings, pm.number, {}, &Booking::number);
    if (found == bookings.end() || found->number != pm.number) return std::nullopt;
    // What has happened since overrules even a pin.
    const bool is_deferred = pm.is_next && found->start < series_.deferred_until;
    const bool is_out_of_order = pm.follows && found->start < list_[*pm.follows].start;
    if (is_deferred || is_out_of_order || found->start >= entity_.retired) return std::nullopt;
    return *found;
  }

  // The last start at which a covering PM makes `pm` needless. A pinned PM waits for no other.
  Micros DeadlineOf(const Occurrence& pm) const {
    const std::optional<Booking> booking = BookingOf(pm);
    if (booking && !booking->pinned_by.empty()) return booking->start - 1;
    return std::max({std::min(pm.latest, pm.due + kLongestWaitForCover), pm.earliest, now()});
  }

  // Narrows the window of `coverer`, so that it stays between the PMs around `needless`.
  void LeaveTo(Occurrence& coverer, const Occurrence& needless) const {
    coverer.covers.push_back(pm_.name);
    if (coverer.under_way) return;
    coverer.latest = std::min(coverer.latest, std::max(needless.latest, coverer.start));
    if (!needless.follows) return;
    coverer.earliest =
        std::max(coverer.earliest, std::min(list_[*needless.follows].start, coverer.start));
  }

  void Name(Occurrence& pm) const {
    pm.id = absl::StrCat(entity_.name, ":", pm_.name.empty() ? "health" : pm_.name, ":", pm.number);
  }

  void Place(Occurrence& pm) const {
    Name(pm);
    pm.booking = BookingOf(pm);
    if (pm.booking && pm.booking->start + kMissedAfter <= now()) {
      pm.missed = true;
      pm.booking->pinned_by.clear();
    }
    if (pm.due < entity_.retired) pm.latest = std::min(pm.latest, entity_.retired);
    pm.start = std::max(pm.due, pm.earliest);
    if (pm.pinned() || (pm.booking && pm.booking->start >= pm.earliest)) {
      pm.start = pm.booking->start;
    }
    pm.start = std::max(pm.start, now());
    if (pm.pinned() && !IsReal(pm.due)) pm.earliest = pm.due = pm.latest = pm.booking->start;
  }

  const Situation& situation_;
  const CoveredEntity& entity_;
  const Series& series_;
  const PmClass& pm_;
  std::vector<Occurrence>& list_;
  Occurrence blank_;
};

}  // namespace

absl::StatusOr<std::vector<Occurrence>> ListOccurrences(const Situation& situation, Micros until) {
  std::vector<Occurrence> list;
  for (size_t i = 0; i < situation.entities.size(); ++i) {
    const CoveredEntity& entity = situation.entities[i];
    const Program& program = *entity.program;
    const size_t first = list.size();
    for (const size_t pm_class : CoverersFirst(program, entity.series.size())) {
      // A PM after `until` may yet cover one before it.
      Micros beyond = 0;
      for (const std::string& name : ClassOf(program, pm_class).covers) {
        const PmClass& covered = ClassOf(program, program.FindClassByAnyName(name).value_or(0));
        beyond = std::max(beyond, std::min(covered.grace, kLongestWaitForCover) + covered.early);
      }
      SeriesLister(situation, i, pm_class, list).List(first, until + beyond);
    }
    if (list.size() <= kMaxOccurrences) continue;
    return absl::ResourceExhaustedError(absl::StrCat(
        "the calendar would have over ", kMaxOccurrences, " PMs; ask for a shorter time"));
  }
  return list;
}

}  // namespace fabtrack::calendar
