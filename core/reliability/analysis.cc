#include "core/reliability/analysis.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace fabtrack::reliability {
namespace {

constexpr int kMostDuanePoints = 500;

bool IsTrend(Verdict verdict) { return verdict == Verdict::kGrowth || verdict == Verdict::kDecay; }

const char* InStandardWords(Verdict verdict) {
  if (!IsTrend(verdict)) return "no trend";
  return verdict == Verdict::kGrowth ? "improvement" : "degradation";
}

// The growth model may be trusted only if it points the way that the trend does.
bool ModelRules(const Analysis& analysis) {
  return IsTrend(analysis.reversals.verdict) && analysis.growth &&
         (analysis.growth->shape < 1) == (analysis.reversals.verdict == Verdict::kGrowth);
}

std::string Conclude(const Analysis& analysis, const std::string& unit, double confidence) {
  const auto amount = [&](double value) {
    return absl::StrCat(
        value >= 100 ? absl::StrFormat("%.0f", value) : absl::StrFormat("%.3g", value), " ", unit);
  };
  const auto at_least = [&](double lower) {
    return absl::StrFormat("at least %s with %.10g%% confidence", amount(lower), 100 * confidence);
  };
  const e10::Estimate& constant = analysis.constant_mtbf;
  if (analysis.exposure == 0) return "There is no exposure of this kind, so nothing can be said.";
  const std::string floor = at_least(constant.lower.value_or(0));
  if (!constant.value) {
    return absl::StrCat("No failures in ", amount(analysis.exposure),
                        ", so the mean between them is ", floor, ".");
  }
  if (!IsTrend(analysis.reversals.verdict)) {
    return absl::StrCat(analysis.reversals.verdict == Verdict::kNoTrend
                            ? "No trend shows"
                            : "There are too few failures to test for a trend",
                        "; the mean between failures is ", amount(*constant.value), ", and ", floor,
                        ".");
  }
  const std::string trend = absl::StrCat(
      "Reliability is ",
      analysis.reversals.verdict == Verdict::kGrowth ? "improving" : "getting worse",
      ", so the overall mean of ", amount(*constant.value), " between failures misleads");
  if (!analysis.growth || !ModelRules(analysis)) {
    return trend + ", and the growth model does not describe the change.";
  }
  if (analysis.growth->misfit > analysis.growth->critical_misfit) {
    return absl::StrCat(trend, "; the growth model gives ", amount(analysis.growth->mtbf),
                        " at the period's end, but fits poorly.");
  }
  return absl::StrCat(trend, "; at the period's end it is ", amount(analysis.growth->mtbf),
                      ", and ", at_least(analysis.growth->lower), ".");
}

void AddNotes(const FailureTimes& fitted, Analysis& analysis) {
  std::vector<std::string>& notes = analysis.notes;
  const std::vector<double>& times = fitted.times;
  if (const int64_t left_out = analysis.failures - std::ssize(times); left_out > 0) {
    notes.push_back(absl::StrCat(
        "Failures before any exposure, left out of trend and growth: ", left_out, "."));
  }
  if (std::adjacent_find(times.begin(), times.end()) != times.end()) {
    notes.emplace_back(
        "Some failures are tied, with no exposure between them, and may be one fault seen twice.");
  }
  if (!analysis.growth && analysis.failures > 0) {
    notes.emplace_back("There are too few distinct failure times to fit the growth model.");
  }
  if (analysis.growth && analysis.growth->misfit > analysis.growth->critical_misfit) {
    notes.emplace_back(
        "The growth model fits poorly, so its bounds are too narrow; look for bursts or a step in "
        "the Duane plot.");
  }
  if (analysis.laplace.statistic && analysis.laplace.verdict != analysis.reversals.verdict) {
    notes.emplace_back("The Laplace test disagrees, so take the verdict with care.");
  }
  if (analysis.standard_verdict && analysis.standard_verdict != analysis.reversals.verdict) {
    notes.push_back(absl::StrCat(
        "The standard's ", std::ssize(times) > kMostFailuresInStandardTable ? "formula" : "table",
        " (A1-5.5) gives ", InStandardWords(*analysis.standard_verdict),
        ", as the reversals are at its rounded critical value; the verdict goes by the p-value."));
  }
  if (analysis.sharing_cause > 0) {
    notes.push_back(absl::StrCat(
        "The trend test rests on failures that are not independent: ", analysis.sharing_cause,
        " of ", analysis.failures,
        " stem from module failures that had caused an earlier one. Analyse the modules too."));
  }
}

}  // namespace

Analysis Analyse(FailureTimes failures, const AnalysisOptions& options, e10::Bounds& bounds) {
  std::vector<double>& times = failures.times;
  const int64_t count = std::ssize(times);
  const bool stopped = failures.stopped_at_failure && count > 0;
  if (stopped) failures.end = times.back();
  std::erase(times, 0.0);
  failures.stopped_at_failure = stopped && !times.empty();

  Analysis analysis = {.failures = count,
                       .reversals = TestReversals(times, options.trend_confidence),
                       .sharing_cause = failures.sharing_cause};
  analysis.standard_verdict = StandardVerdict(analysis.reversals.statistic.value_or(0),
                                              std::ssize(times), options.trend_confidence);
  for (double& time : times) time /= options.ticks_per_unit;
  analysis.exposure = failures.end /= options.ticks_per_unit;
  analysis.laplace = TestLaplace(failures.free_times(), failures.end, options.trend_confidence);
  analysis.growth = FitGrowth(failures, bounds.confidence());
  analysis.duane_points = DuanePoints(times, kMostDuanePoints);

  e10::Estimate& constant = analysis.constant_mtbf;
  constant = e10::EstimateMean(failures.end, count, bounds);
  if (stopped) constant.lower = bounds.LowerAtFailure(failures.end, count);

  if (options.horizon && analysis.growth && ModelRules(analysis)) {
    analysis.survival = Survival(*analysis.growth, failures, *options.horizon);
  } else if (options.horizon && constant.value > 0) {
    analysis.survival = std::exp(-*options.horizon * count / failures.end);
  }
  analysis.conclusion = Conclude(analysis, options.unit, bounds.confidence());
  AddNotes(failures, analysis);
  return analysis;
}

}  // namespace fabtrack::reliability
