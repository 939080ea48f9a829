// Puts the optimiser's reasons and shortages into a planner's words.

#ifndef FABTRACK_CORE_CALENDAR_WORDING_H_
#define FABTRACK_CORE_CALENDAR_WORDING_H_

#include <string>
#include <vector>

#include "core/calendar/formulation.h"
#include "core/scheduling/reasons.h"
#include "core/scheduling/shortages.h"

namespace fabtrack::calendar {

// It refers to its three arguments, which must outlive it.
class Wording {
 public:
  Wording(const Situation& situation, const std::vector<Occurrence>& occurrences,
          const Formulation& formulation)
      : situation_(situation), occurrences_(occurrences), formulation_(formulation) {}

  // Says why a task is where it is, as in "with ETCH-01's annual".
  std::string Of(const Occurrence& pm, const scheduling::Reason& reason) const;
  // Says what is short, by how much and when.
  std::string Of(const scheduling::Shortage& shortage) const;

 private:
  std::string NameOfTask(size_t task) const;
  std::string TimeOf(int hour) const;

  const Situation& situation_;
  const std::vector<Occurrence>& occurrences_;
  const Formulation& formulation_;
};

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_WORDING_H_
