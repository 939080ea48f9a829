// Turns an entity's totals, such as its time in each state and its count of failures, into the
// API's report of E10 quantities and metrics.

#ifndef FABTRACK_SERVER_WIRE_REPORT_H_
#define FABTRACK_SERVER_WIRE_REPORT_H_

#include <array>
#include <string>
#include <vector>

#include "core/e10/metrics.h"
#include "core/e10/totals.h"
#include "fabtrack/v1/metrics.pb.h"
#include "server/wire/common.h"
#include "server/wire/warnings.h"

namespace fabtrack::server {

void ToWire(const e10::Estimate& estimate, v1::Estimate& wire);

// Appends an entry for the substate `code` to `wire`, unless there are no hours.
void AddSubstateHours(e10::StateCode code, double hours, Repeated<v1::SubstateHours>& wire);

// Builds the report of one entity or of a pool. A pool's quantities are summed first, and its
// metrics are computed from the sums.
class ReportSum {
 public:
  // `period` must already be cut at now.
  explicit ReportSum(Period period) : period_(period), misleading_(period) {}

  // Adds one entity. The tool of `sums` must outlive this object.
  void Add(const ToolSums& sums, e10::PartId part);

  // Fills in the figures and warnings. If `report` already lists the members of a pool, each
  // warning names the member that it is about.
  void Write(e10::Bounds& bounds, v1::Report& report) const;

 private:
  Period period_;
  e10::Quantities quantities_;
  std::array<double, 70> substate_hours_ = {};  // By the first two digits of the code.
  Repeated<v1::Warning> warnings_;
  std::vector<const std::string*> warned_;  // The entity of each of `warnings_`.
  WarningList misleading_;                  // These name their entities themselves.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_REPORT_H_
