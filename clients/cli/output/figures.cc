#include "clients/cli/output/figures.h"

#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace fabtrack::cli {

std::string Rounded(double number) {
  const bool small = number > 0 && number < 0.1;
  const int decimals = small ? 1 - static_cast<int>(std::floor(std::log10(number))) : 2;
  // Formatting alone would round 2.625 down to the even digit, and a spreadsheet rounds it up.
  return absl::StrFormat("%.*f", decimals, std::nextafter(number, 2 * number));
}

std::string Significant(double number) { return absl::StrFormat("%.6g", number); }

double WithoutMinusZero(double number) { return std::abs(number) < 0.05 ? 0 : number; }

std::string Percentage(const v1::Estimate& estimate) {
  if (!estimate.has_value()) return "no time";
  const std::string text = Rounded(estimate.value());
  constexpr double kRoundingError = 1e-12;
  return text == "100.00" && estimate.value() < 100 - kRoundingError ? ">99.99" : text;
}

std::string Mean(const v1::Estimate& estimate, absl::string_view if_undefined) {
  return estimate.has_value() ? Rounded(estimate.value()) : std::string(if_undefined);
}

std::string MeanPerFailure(const v1::Estimate& estimate, const v1::Quantities& quantities) {
  if (quantities.total_hours() == 0) return Mean(estimate, "untracked");
  return Mean(estimate, quantities.failures() == 0 ? "no failures" : "no such failures");
}

std::string Bounds(const v1::Estimate& estimate) {
  // With no exposure, the lower bound is zero and says nothing.
  if (estimate.lower() == 0 && !estimate.has_upper()) return "";
  if (!estimate.has_upper()) return absl::StrCat("over ", Rounded(estimate.lower()));
  return absl::StrCat(Rounded(estimate.lower()), " to ", Rounded(estimate.upper()));
}

std::string ConfidenceNote(double confidence) {
  return absl::StrFormat(
      "Each bound has %.10g%% confidence, so the two together make an interval of %.10g%%.",
      100 * confidence, 100 * (2 * confidence - 1));
}

}  // namespace fabtrack::cli
