#include "server/jobs/net_sweep.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::server {
namespace {

constexpr double kMaxPoints = 1'000;

// Every combination of the axes' values, in rising order with the first axis changing slowest.
std::vector<std::vector<double>> Configurations(const v1::Net::Sweep& sweep) {
  std::vector<std::vector<double>> all = {{}};
  for (const v1::Net::Sweep::Axis& axis : sweep.axes()) {
    for (const std::vector<double>& start : std::exchange(all, {})) {
      for (const double value : std::set<double>(axis.values().begin(), axis.values().end()))
        all.emplace_back(start).push_back(value);
    }
  }
  return all;
}

void Configure(const std::vector<double>& values, v1::Net& net) {
  for (int i = 0; i < std::ssize(values); ++i)
    (*net.mutable_parameters())[net.sweep().axes(i).parameter()] =
        absl::StrFormat("%.17g", values[i]);
}

double ValueToMaximise(const v1::Net::Sweep& sweep, const v1::NetResult::Point& point,
                       bool at_least = false) {
  for (const v1::NetResult::Measure& measure : point.measures()) {
    if (!sweep.maximise().empty() && measure.name() != sweep.maximise()) continue;
    if (at_least && measure.has_lower()) return measure.lower();
    return measure.has_value() ? measure.value() : -HUGE_VAL;
  }
  return -HUGE_VAL;
}

}  // namespace

absl::StatusOr<size_t> CheckSweep(const v1::Net& net, const petri::Net& unfolded) {
  const v1::Net::Sweep& sweep = net.sweep();
  RETURN_IF_ERROR(Demand(!sweep.axes().empty(), "sweep.axes", "give at least one"));
  RETURN_IF_ERROR(Demand(sweep.tolerance() >= 0 && sweep.tolerance() < 1, "sweep.tolerance",
                         "give a share, such as 0.05"));
  RETURN_IF_ERROR(
      Demand(sweep.maximise().empty() ||
                 std::ranges::count(unfolded.measures, sweep.maximise(), &petri::Measure::name) > 0,
             "sweep.maximise", "the net has no measure " + Quote(sweep.maximise())));
  std::set<std::string> names;
  double points = 1;
  for (const v1::Net::Sweep::Axis& axis : sweep.axes()) {
    const std::string path = absl::StrCat("sweep.axes[", names.size(), "]");
    RETURN_IF_ERROR(
        Demand(net.parameters().contains(axis.parameter()) && names.insert(axis.parameter()).second,
               path + ".parameter",
               Quote(axis.parameter()) + " is no parameter of the net, or is given twice"));
    RETURN_IF_ERROR(Demand(
        !axis.values().empty() &&
            std::ranges::all_of(axis.values(), [](double each) { return std::isfinite(each); }),
        path + ".values", "give at least one number"));
    points *= axis.values_size();
  }
  RETURN_IF_ERROR(
      Demand(points <= kMaxPoints, "sweep.axes",
             absl::StrCat("that is ", points, " configurations; the limit is ", kMaxPoints)));
  return static_cast<size_t>(points);
}

absl::Status RunSweep(
    absl::FunctionRef<absl::Status(const v1::Net&, const Monitor&, v1::NetResult&)> evaluate,
    const Monitor& monitor, v1::Net& net, v1::NetResult& result) {
  const v1::Net::Sweep& sweep = net.sweep();
  const std::vector<std::vector<double>> configurations = Configurations(sweep);
  const auto count = static_cast<double>(configurations.size());
  std::vector<v1::NetResult> results(configurations.size());
  v1::NetResult table;
  double best = -HUGE_VAL;
  for (size_t i = 0; i < configurations.size(); ++i) {
    Configure(configurations[i], net);
    const absl::Status status =
        evaluate(net, PartOf(monitor, i / count, (i + 1) / count), results[i]);
    if (absl::IsCancelled(status)) return status;
    v1::NetResult::Point& point = *table.add_points();
    point.mutable_values()->Add(configurations[i].begin(), configurations[i].end());
    point.set_error(std::string(status.message()));
    if (status.ok()) *point.mutable_measures() = results[i].measures();
    // The highest of many estimates is partly luck, so the best is judged by its lower bound.
    best = std::max(best, ValueToMaximise(sweep, point, /*at_least=*/true));
  }
  if (best == -HUGE_VAL)
    return absl::FailedPreconditionError("no configuration has a result; the first: " +
                                         table.points(0).error());
  const double enough =
      best - (std::abs(best) * (sweep.has_tolerance() ? sweep.tolerance() : 0.05));
  int chosen = 0;
  while (ValueToMaximise(sweep, table.points(chosen)) < enough) ++chosen;
  table.mutable_points(chosen)->set_chosen(true);
  for (const v1::Net::Sweep::Axis& axis : sweep.axes()) table.add_axes(axis.parameter());
  result = results[chosen];
  result.MergeFrom(table);
  Configure(configurations[chosen], net);
  return absl::OkStatus();
}

}  // namespace fabtrack::server
