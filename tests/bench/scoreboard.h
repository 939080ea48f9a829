// Timing, and the table of results against their targets.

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

// Prints each result as it comes, as a row of a Markdown table.
class Scoreboard {
 public:
  Scoreboard();

  void AtLeast(const std::string& measure, const std::string& detail, double value, double target,
               const std::string& unit);
  void AtMost(const std::string& measure, const std::string& detail, double value, double target,
              const std::string& unit);

  bool all_met() const { return all_met_; }

 private:
  void Add(const std::string& measure, const std::string& detail, double value,
           const std::string& target, const std::string& unit, bool met);

  bool all_met_ = true;
};

}  // namespace fabtrack::bench

#endif  // FABTRACK_TESTS_BENCH_SCOREBOARD_H_
