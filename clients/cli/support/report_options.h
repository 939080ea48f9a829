// The options that the commands which report have in common.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_REPORT_OPTIONS_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_REPORT_OPTIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cli/support/command.h"
#include "clients/cli/support/plant_clock.h"
#include "fabtrack/v1/metrics.pb.h"
#include "fabtrack/v1/reliability.pb.h"

namespace fabtrack::cli {

// These give the lists joined, with the entities, tool set, period and --as-of, or the filters,
// added.
std::vector<Parameter> WithScope(std::vector<Parameter> others);
std::vector<Parameter> WithFilter(std::vector<Parameter> others);

Parameter ConfidenceParameter();
Parameter ExposureParameter();
Parameter BucketParameter();
Parameter RollingParameter();

// None if the option was not given.
absl::StatusOr<std::optional<double>> ParseNumber(const Arguments& arguments,
                                                  const std::string& name);
absl::StatusOr<std::optional<double>> ParseConfidence(const Arguments& arguments,
                                                      const std::string& name = "--confidence");

// 0 if the option was not given.
absl::StatusOr<int64_t> ParseWhole(const Arguments& arguments, const std::string& name,
                                   int64_t limit = INT64_MAX, int64_t least = 1);

absl::StatusOr<v1::Exposure> ParseExposure(const Arguments& arguments);
absl::StatusOr<v1::FailureFilter> ParseFilter(const Arguments& arguments);

// Sets the confidence, the buckets and the rolling weeks.
absl::Status ParseReportOptions(const Arguments& arguments, v1::ListReportsRequest& request);

// A connection, and what to ask it about.
struct Inquiry {
  // Sets the entities, tool set, period and point of the journal.
  void Aim(v1::ListReportsRequest& request) const;

  Client client;
  // With --as-of, its `now` is that point.
  PlantClock clock;
  v1::Scope scope;
};

absl::StatusOr<Inquiry> OpenInquiry(const Arguments& arguments, Context& context);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_REPORT_OPTIONS_H_
