// Formats numbers for the tables that people read; CSV and JSON keep full precision instead.
//
// A metric comes as a v1::Estimate, whose value and confidence bounds may each be absent. An MTBF,
// for example, has no value if there were no failures. Words then take the place of the number.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_FIGURES_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_FIGURES_H_

#include <string>

#include "absl/strings/string_view.h"
#include "fabtrack/v1/metrics.pb.h"

namespace fabtrack::cli {

// Rounds to two decimals. A positive number below 0.1 keeps two significant digits instead, as in
// "0.0042", so that it does not look like zero.
std::string Rounded(double number);

// Up to six significant digits, for a value of any size.
std::string Significant(double number);

// For a number that is shown with one decimal, so that it never reads "-0.0".
double WithoutMinusZero(double number);

// Formats a metric that is already in percent, or gives "no time" if it has no value. A value just
// short of 100 gives ">99.99", not "100.00".
std::string Percentage(const v1::Estimate& estimate);

// Returns the rounded value, or `if_undefined`, such as "no repairs", if there is none.
std::string Mean(const v1::Estimate& estimate, absl::string_view if_undefined);

// Like Mean, for a mean over one kind of failure. With no value, `quantities` decides between
// "untracked", "no failures" and, if the entity had only other kinds, "no such failures".
std::string MeanPerFailure(const v1::Estimate& estimate, const v1::Quantities& quantities);

// Formats the confidence bounds as "114.00 to 381.00", or as "over 521.00" if there is no upper
// one. The result is empty if the bounds say nothing.
std::string Bounds(const v1::Estimate& estimate);

// Returns the sentence that explains the bounds under a table. `confidence` is that of each bound
// alone: 0.95 says that each has 95%, and that the two together make an interval of 90%.
std::string ConfidenceNote(double confidence);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_FIGURES_H_
