// The figures of a report, rounded for people.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_FIGURES_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_FIGURES_H_

#include <string>

#include "absl/strings/string_view.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {

// Two decimals, or as many as it takes to keep a small number from looking like zero.
std::string Rounded(double number);

// Up to six significant digits, for a value of any size.
std::string Significant(double number);

// These take the value of a metric, and put words in the place of one that is undefined.

// It shows 100.00 only for a hundred.
std::string Percentage(const v1::Estimate& estimate);
std::string Mean(const v1::Estimate& estimate, absl::string_view if_undefined);
// For a mean over one kind of failure. The entity may have had other kinds, and then "no failures"
// would be untrue.
std::string MeanPerFailure(const v1::Estimate& estimate, const v1::Quantities& quantities);

// "114.00 to 381.00", "over 521.00", or nothing.
std::string Bounds(const v1::Estimate& estimate);

// A sentence on what two one-sided bounds amount to.
std::string ConfidenceNote(double confidence);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_FIGURES_H_
