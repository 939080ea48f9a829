// Lets a planner fix the start of a PM in the calendar, and take that back.

#ifndef FABTRACK_CORE_CALENDAR_PIN_H_
#define FABTRACK_CORE_CALENDAR_PIN_H_

#include <string>

#include "absl/status/statusor.h"
#include "core/calendar/plan.h"

namespace fabtrack::calendar {

// Returns the occurrence that `id` stands for, in any case. It may also be the id of the PM's row
// in the worklist. The error is NOT_FOUND.
absl::StatusOr<const Occurrence*> FindOccurrence(const Situation& situation, const Plan& plan,
                                                 const std::string& id);

// Changes the bookings of `situation`, so that its next plan has `pm` at `start`. `pm` is one of
// `plan`, which must have been made from the situation. It gives FAILED_PRECONDITION if the PM is
// under way or not scheduled, and INVALID_ARGUMENT for a start that is past, within a deferral,
// after the entity retires, or out of order with its series.
absl::Status Pin(const Plan& plan, const Occurrence& pm, Micros start, const std::string& planner,
                 Situation& situation);
// Leaves the start of `pm` to the calendar again.
void Unpin(const Occurrence& pm, Situation& situation);

}  // namespace fabtrack::calendar

#endif  // FABTRACK_CORE_CALENDAR_PIN_H_
