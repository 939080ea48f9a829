// The tables of the PM calendar, with times in the plant's zone.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_PM_CALENDAR_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_PM_CALENDAR_H_

#include "absl/time/time.h"
#include "clients/cli/support/context.h"
#include "fabtrack/v1/calendar.pb.h"

namespace fabtrack::cli {

void WriteCalendarTable(const v1::ListPlannedPmsResponse& list, absl::TimeZone zone,
                        const Context& context);

// Says where a pin, or taking one back, has put `pm`, and what that does to the rest of the plan.
// `pm` has no id if another PM covers it now.
void WritePinEffect(const v1::PlannedPm& pm, const v1::PlanChange& change, absl::TimeZone zone,
                    const Context& context);

void WriteComplianceTable(const v1::GetComplianceResponse& compliance, const Context& context);

void WriteFeedTable(const v1::ListCalendarFeedsResponse& list, absl::TimeZone zone,
                    const Context& context);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_PM_CALENDAR_H_
