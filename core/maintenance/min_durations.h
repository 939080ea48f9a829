// Works out the least time in PM that a visit (visit.h) needs in order to close a PM class, so that
// a PM which is called off does not count as done.
//
// That time is the class's `min_duration`, or else a tenth of its `duration`, or else a tenth of
// its usual duration. The usual duration is the median of the entity's last nine PMs of that class
// alone. Until it has had three, the first visits of the program's other entities count too, if
// their median is longer. Only visits that came earlier count, so no PM is judged anew by what
// follows it. A program with no classes is treated as having one, whose index is 0.

#ifndef FABTRACK_CORE_MAINTENANCE_MIN_DURATIONS_H_
#define FABTRACK_CORE_MAINTENANCE_MIN_DURATIONS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/base/time.h"
#include "core/maintenance/program.h"

namespace fabtrack::maintenance {

// A PM usually takes so many times its least time, unless the program gives that.
inline constexpr int64_t kUsualPerLeast = 10;

class MinDurations;

// The first visit of each entity of a program that named each class alone. These do not depend on
// any least time, so they can be gathered from a first reading of the histories.
class FirstVisits {
 public:
  FirstVisits() = default;
  explicit FirstVisits(absl::Span<const MinDurations* const> entities);

  // Returns the median time in PM of those that had ended by `time`, or 0 if none had.
  Micros UsualAt(size_t pm_class, Micros time) const;

  bool operator==(const FirstVisits&) const = default;

 private:
  struct Step {
    Micros time = 0;
    Micros usual = 0;  // From then on.

    bool operator==(const Step&) const = default;
  };

  std::vector<std::vector<Step>> steps_;  // By class, then in order of time.
};

// Follows the visits of one entity.
class MinDurations {
 public:
  struct FirstVisit {
    Micros end = 0;
    Micros work = 0;
  };

  // `program` must outlive this object.
  explicit MinDurations(const Program& program);

  // `others` must outlive this object. If it changes, ask AgreesWithOthers().
  void CompareWith(const FirstVisits* others) { others_ = others; }

  // Fixes the least times for a visit that starts at `time`.
  void StartVisit(Micros time);
  // The least time in PM with which the visit under way closes the class.
  Micros Of(size_t pm_class) const { return classes_[pm_class].least; }

  // These tell of the visit under way once it is over, and EndVisit() comes last. NoteClaim() says
  // that it had `work` for the class, NoteOnlyClass() that it was taken for no other class, and
  // NoteOnlyName() that it named this class and no other.
  void NoteClaim(size_t pm_class, Micros work);
  void NoteOnlyClass(size_t pm_class, Micros work);
  void NoteOnlyName(size_t pm_class, FirstVisit visit);
  void EndVisit() { start_.reset(); }

  // Returns false if a visit might be judged otherwise by what the others' first visits are now.
  // The entity's history must then be read again.
  bool AgreesWithOthers() const;

 private:
  friend class FirstVisits;

  struct OfClass {
    std::vector<Micros> recent;  // The time in PM of its last visits that counted, oldest first.
    std::optional<FirstVisit> first;
    // For the visit under way. `others_usual` is absent if the others had no say.
    Micros least = 0;
    std::optional<Micros> others_usual;
  };

  // A past visit in whose judgement the others had a say.
  struct Comparison {
    size_t pm_class = 0;
    Micros start = 0;
    Micros work = 0;
    Micros others_usual = 0;
  };

  Micros OthersUsualAt(size_t pm_class, Micros time) const;
  std::optional<Micros> GivenFor(size_t pm_class) const;

  const Program* program_;
  const FirstVisits* others_ = nullptr;
  std::vector<OfClass> classes_;
  std::optional<Micros> start_;  // Of the visit under way.
  std::vector<Comparison> comparisons_;
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_MIN_DURATIONS_H_
