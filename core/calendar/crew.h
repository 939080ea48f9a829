// A crew is a group of technicians who can stand in for each other. Crews come from the `crews` of
// a plant file, and a PM class names the one that does it.

#ifndef FABTRACK_CORE_CALENDAR_CREW_H_
#define FABTRACK_CORE_CALENDAR_CREW_H_

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/base/time.h"
#include "core/calendar/hours.h"
#include "core/e10/names.h"
#include "core/maintenance/program.h"

namespace fabtrack::calendar {

inline constexpr size_t kMaxCrews = 500;
inline constexpr size_t kMaxExceptions = 1'000;  // Of one crew.

struct Crew {
  // A time, such as a holiday, in which the crew has so many technicians whatever the shift.
  struct Exception {
    Period period;
    int technicians = 0;

    bool operator==(const Exception&) const = default;
  };

  std::string name;
  bool retired = false;  // If true, this value only says to remove the crew called `name`.
  int technicians = 0;   // In each shift that `by_shift` does not name.
  std::map<std::string, int> by_shift;
  std::vector<Exception> exceptions;  // Where two overlap, the later in the list counts.

  bool operator==(const Crew&) const = default;
};

// Returns INVALID_ARGUMENT for the first fault, with a message that starts with the path of its
// field. A retired crew needs only a valid name.
absl::Status Validate(const Crew& crew);

// Returns for each hour the fewest technicians that the crew has at any time in it. `worked` must
// fill the hours.
std::vector<int> TechniciansByHour(const Crew& crew, const Hours& hours,
                                   const std::vector<WorkedShift>& worked);

// Checks that a plant's crews, shifts and programs fit together. Its errors are INVALID_ARGUMENT,
// start with the path of a field within the crew or program, and name what is at fault.
class StaffingCheck {
 public:
  // `crews` must be valid and none of them retired.
  StaffingCheck(const std::vector<Crew>& crews, const std::vector<e10::Shift>& shifts);

  // Refuses a shift that the plant does not have.
  absl::Status Check(const Crew& crew) const;
  // Refuses an unknown crew or shift, and a PM that its crew could never staff.
  absl::Status Check(const maintenance::Program& program) const;

 private:
  struct Strength {
    std::vector<int> in_a_week;  // By hour, without the exceptions.
    std::vector<Crew::Exception> exceptions;
  };

  absl::Status CheckShift(const std::string& name, const std::string& user) const;
  absl::Status CheckClass(const maintenance::PmClass& pm, const std::string& user) const;

  Hours week_ = {0, kHoursPerWeek};
  std::vector<e10::Shift> shifts_;
  std::vector<WorkedShift> worked_;
  e10::NameMap<Strength> crews_;
};

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_CREW_H_
