#include "core/maintenance/min_durations.h"

#include <algorithm>
#include <iterator>
#include <tuple>

#include "absl/algorithm/container.h"

namespace fabtrack::maintenance {
namespace {

constexpr size_t kRecentVisits = 9;
constexpr size_t kEnoughOwnVisits = 3;

// A class with no usual duration goes by the entity's shortest other class, but asks no more than
// this, as it may well be a quicker PM.
constexpr Micros kMostWithoutPrecedent = 5 * kMinute;

// Of two middle values it takes the longer, since when in doubt a PM stays open.
Micros MedianLength(std::vector<Micros> lengths) {
  if (lengths.empty()) return 0;
  absl::c_sort(lengths);
  return lengths[lengths.size() / 2];
}

}  // namespace

FirstVisits::FirstVisits(absl::Span<const MinDurations* const> entities) {
  steps_.resize(entities.empty() ? 0 : entities.front()->classes_.size());
  for (size_t i = 0; i < steps_.size(); ++i) {
    std::vector<MinDurations::FirstVisit> visits;
    for (const MinDurations* entity : entities) {
      if (const auto& first = entity->classes_[i].first) visits.push_back(*first);
    }
    std::ranges::sort(visits, {}, [](const auto& each) { return std::tuple(each.end, each.work); });
    std::vector<Micros> lengths;
    for (const MinDurations::FirstVisit& visit : visits) {
      lengths.insert(absl::c_upper_bound(lengths, visit.work), visit.work);
      steps_[i].push_back({visit.end, lengths[lengths.size() / 2]});
    }
  }
}

Micros FirstVisits::UsualAt(size_t pm_class, Micros time) const {
  if (pm_class >= steps_.size()) return 0;
  const auto next = std::ranges::upper_bound(steps_[pm_class], time, {}, &Step::time);
  return next == steps_[pm_class].begin() ? 0 : std::prev(next)->usual;
}

MinDurations::MinDurations(const Program& program)
    : program_(&program), classes_(std::max<size_t>(1, program.pm_classes.size())) {}

void MinDurations::StartVisit(Micros time) {
  start_ = time;
  std::optional<Micros> shortest;
  for (const OfClass& each : classes_) {
    if (each.recent.empty()) continue;
    shortest = std::min(shortest.value_or(kEndOfTime), MedianLength(each.recent));
  }
  for (size_t i = 0; i < classes_.size(); ++i) {
    OfClass& each = classes_[i];
    const std::optional<Micros> given = GivenFor(i);
    each.others_usual.reset();
    if (!given && each.recent.size() < kEnoughOwnVisits) each.others_usual = OthersUsualAt(i, time);
    const Micros usual = std::max(MedianLength(each.recent), each.others_usual.value_or(0));
    const Micros guessed = std::min(kMostWithoutPrecedent, shortest.value_or(0) / kUsualPerLeast);
    each.least = given.value_or(usual > 0 ? usual / kUsualPerLeast : guessed);
  }
}

void MinDurations::NoteClaim(size_t pm_class, Micros work) {
  if (const std::optional<Micros> usual = classes_[pm_class].others_usual) {
    comparisons_.push_back({pm_class, start_.value_or(0), work, *usual});
  }
}

void MinDurations::NoteOnlyClass(size_t pm_class, Micros work) {
  OfClass& each = classes_[pm_class];
  if (work < each.least) return;
  if (each.recent.size() == kRecentVisits) each.recent.erase(each.recent.begin());
  each.recent.push_back(work);
}

void MinDurations::NoteOnlyName(size_t pm_class, FirstVisit visit) {
  if (!classes_[pm_class].first) classes_[pm_class].first = visit;
}

bool MinDurations::AgreesWithOthers() const {
  for (size_t i = 0; i < classes_.size() && start_; ++i) {
    const std::optional<Micros> used = classes_[i].others_usual;
    if (used && *used != OthersUsualAt(i, *start_)) return false;
  }
  return absl::c_all_of(comparisons_, [&](const Comparison& past) {
    const Micros usual = OthersUsualAt(past.pm_class, past.start);
    return usual == past.others_usual ||
           past.work >=
               std::max(kMostWithoutPrecedent, std::max(usual, past.others_usual) / kUsualPerLeast);
  });
}

Micros MinDurations::OthersUsualAt(size_t pm_class, Micros time) const {
  return others_ == nullptr ? 0 : others_->UsualAt(pm_class, time);
}

std::optional<Micros> MinDurations::GivenFor(size_t pm_class) const {
  if (program_->pm_classes.empty()) return std::nullopt;
  const PmClass& given = program_->pm_classes[pm_class];
  if (given.min_duration || given.duration == 0) return given.min_duration;
  return given.duration / kUsualPerLeast;
}

}  // namespace fabtrack::maintenance
