// Timing, and the tables of results: one against the targets, and one against another build.

#ifndef FABTRACK_TESTS_BENCH_SCOREBOARD_H_
#define FABTRACK_TESTS_BENCH_SCOREBOARD_H_

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"

namespace fabtrack::bench {

double Seconds(absl::FunctionRef<void()> work);

// The times of `work(0)` to `work(count - 1)`.
std::vector<double> Samples(int count, absl::FunctionRef<void(int)> work);

double Percentile(std::vector<double> samples, double share);
double MedianSeconds(int count, absl::FunctionRef<void(int)> work);

std::string FormatSeconds(double seconds);

// What one measure came to for each build. This build's figure is first.
using Figures = std::vector<double>;

// Prints each result as it comes, as a row of a Markdown table. Comparisons between two builds are
// kept for a second table.
class Scoreboard {
 public:
  Scoreboard();

  void AtLeast(const std::string& measure, const std::string& detail, double value, double target,
               const std::string& unit);
  void AtMost(const std::string& measure, const std::string& detail, double value, double target,
              const std::string& unit);

  // Prints a result that has no target.
  void Note(const std::string& measure, const std::string& detail, double value,
            const std::string& unit);

  // These keep a row for the second table if there is another build's figure. They give this
  // build's figure, for holding it to a target.
  double Compare(const std::string& measure, const Figures& figures, const std::string& unit);
  double CompareSeconds(const std::string& measure, const Figures& seconds);

  // Prints the second table, unless it has no rows.
  void PrintComparisons() const;

  bool all_met() const { return all_met_; }

 private:
  void Add(const std::string& measure, const std::string& detail, double value,
           const std::string& target, const std::string& unit, bool met);
  double AddComparison(const std::string& measure, const Figures& figures,
                       absl::FunctionRef<std::string(double)> format);

  bool all_met_ = true;
  std::string comparison_rows_;
};

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_SCOREBOARD_H_
