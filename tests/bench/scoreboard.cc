#include "tests/bench/scoreboard.h"

#include <algorithm>
#include <chrono>
#include <iostream>

#include "absl/strings/str_format.h"

namespace fabtrack::bench {

double Seconds(absl::FunctionRef<void()> work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::vector<double> Samples(int count, absl::FunctionRef<void(int)> work) {
  std::vector<double> samples(count);
  for (int i = 0; i < count; ++i) samples[i] = Seconds([&] { work(i); });
  return samples;
}

double Percentile(std::vector<double> samples, double share) {
  std::sort(samples.begin(), samples.end());
  return samples[static_cast<size_t>(share * static_cast<double>(samples.size() - 1))];
}

double MedianSeconds(int count, absl::FunctionRef<void(int)> work) {
  return Percentile(Samples(count, work), 0.5);
}

std::string FormatSeconds(double seconds) {
  return seconds < 1 ? absl::StrFormat("%.3g ms", seconds * 1e3)
                     : absl::StrFormat("%.3g s", seconds);
}

Scoreboard::Scoreboard() {
  std::cout << "| Measure | Measured | Result | Target |\n|---|---|---|---|\n";
}

void Scoreboard::AtLeast(const std::string& measure, const std::string& detail, double value,
                         double target, const std::string& unit) {
  Add(measure, detail, value, absl::StrFormat("at least %.3g", target), unit, value >= target);
}

void Scoreboard::AtMost(const std::string& measure, const std::string& detail, double value,
                        double target, const std::string& unit) {
  Add(measure, detail, value, absl::StrFormat("at most %.3g", target), unit, value <= target);
}

void Scoreboard::Note(const std::string& measure, const std::string& detail, double value,
                      const std::string& unit) {
  std::cout << absl::StrFormat("| %s | %s | %.3g%s | none |\n", measure, detail, value, unit)
            << std::flush;
}

double Scoreboard::Compare(const std::string& measure, const Figures& figures,
                           const std::string& unit) {
  return AddComparison(measure, figures,
                       [&](double figure) { return absl::StrFormat("%.4g%s", figure, unit); });
}

double Scoreboard::CompareSeconds(const std::string& measure, const Figures& seconds) {
  return AddComparison(measure, seconds, FormatSeconds);
}

void Scoreboard::PrintComparisons() const {
  if (comparison_rows_.empty()) return;
  std::cout << "\n| Measure | This build | The other build | Ratio |\n|---|---|---|---|\n"
            << comparison_rows_ << std::flush;
}

void Scoreboard::Add(const std::string& measure, const std::string& detail, double value,
                     const std::string& target, const std::string& unit, bool met) {
  all_met_ = all_met_ && met;
  std::cout << absl::StrFormat("| %s | %s | %.3g%s | %s%s%s |\n", measure, detail, value, unit,
                               target, unit, met ? "" : ": MISSED")
            << std::flush;
}

double Scoreboard::AddComparison(const std::string& measure, const Figures& figures,
                                 absl::FunctionRef<std::string(double)> format) {
  if (figures.size() > 1) {
    absl::StrAppendFormat(&comparison_rows_, "| %s | %s | %s | %.2f |\n", measure,
                          format(figures[0]), format(figures[1]), figures[0] / figures[1]);
  }
  return figures[0];
}

}  // namespace fabtrack::bench
