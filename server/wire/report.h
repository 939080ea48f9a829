// Turns totals into the API's report.

#ifndef FABTRACK_SERVER_WIRE_REPORT_H_
#define FABTRACK_SERVER_WIRE_REPORT_H_

#include <array>
#include <string>
#include <vector>

#include "core/e10/metrics.h"
#include "core/e10/totals.h"
#include "fabtrack/v1/metrics.pb.h"
#include "server/wire/common.h"

namespace fabtrack::server {

void ToWire(const e10::Estimate& estimate, v1::Estimate& wire);

// Adds nothing for no hours.
void AddSubstateHours(e10::StateCode code, double hours, Repeated<v1::SubstateHours>& wire);

// The report of one entity, or of several pooled by quantity.
class ReportSum {
 public:
  // The period stops at now.
  explicit ReportSum(Period period) : period_(period) {}

  void Add(const e10::Tool& tool, e10::PartId part, const e10::ToolTotals& totals);

  // Fills in the figures and warnings. If `report` has members, each warning names its own.
  void Write(e10::Bounds& bounds, v1::Report& report) const;

 private:
  Period period_;
  e10::Quantities quantities_;
  std::array<double, 70> substate_hours_ = {};  // By the first two digits of the code.
  Repeated<v1::Warning> warnings_;
  std::vector<const std::string*> warned_;  // The entity of each warning.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_REPORT_H_
