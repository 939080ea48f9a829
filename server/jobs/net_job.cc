// The job of solving, simulating, sweeping or drawing a Petri net.

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/petri/graphviz.h"
#include "core/petri/simulate.h"
#include "core/petri/solve.h"
#include "core/petri/state_space.h"
#include "core/petri/template_library.h"
#include "core/petri/unfold.h"
#include "fabtrack/v1/net.pb.h"
#include "server/jobs/job_kinds.h"
#include "server/jobs/net_sweep.h"
#include "server/jobs/tracked_load.h"
#include "server/wire/net.h"

namespace fabtrack::server {
namespace {

constexpr int kMostStates = 20'000'000;
constexpr int kMaxDetailedStates = 500'000;  // Past it, the error of aggregation is simulated.

// The transitions of the net and of its templates, each with its path.
std::vector<std::pair<std::string, v1::Net::Transition*>> TransitionsOf(v1::Net& net) {
  std::vector<std::pair<std::string, v1::Net::Transition*>> all;
  const auto add = [&](const std::string& path, Repeated<v1::Net::Transition>& transitions) {
    for (int i = 0; i < transitions.size(); ++i)
      all.emplace_back(absl::StrCat(path, "transitions[", i, "]"), &transitions[i]);
  };
  add("", *net.mutable_transitions());
  for (int i = 0; i < net.templates_size(); ++i)
    add(absl::StrCat("templates[", i, "]."), *net.mutable_templates(i)->mutable_transitions());
  return all;
}

absl::StatusOr<std::string> TakeTimesFromHistory(double unit_hours, Tracker& tracker,
                                                 v1::Net::Machines& machines) {
  const v1::Net::Machines::History& history = machines.history();
  RETURN_IF_ERROR(Demand(!machines.has_time_to_failure() && !machines.has_repair(), "history",
                         "give it or the times, not both"));
  RETURN_IF_ERROR(Demand(unit_hours > 0, "history", "it needs the net's time_unit, such as 1m"));
  RETURN_IF_ERROR(Demand(history.last().seconds() > 0 && history.last().seconds() < 4e9,
                         "history.last", "give a time such as 13w"));
  const Micros now = tracker.now();
  const absl::StatusOr<queueing::Usage> usage =
      ReadUsage(tracker, history.tool_set(), history.modules(),
                {now - (history.last().seconds() * kSecond), now});
  RETURN_IF_ERROR(At("history", usage.status()));
  const queueing::StopTally& failures = usage->failures;
  RETURN_IF_ERROR(
      Demand(failures.whole > 0, "history",
             "no failure began and ended in that time; go further back, or give the times"));
  const double repair = failures.work / failures.whole;
  const double life = (usage->operations / failures.started) - repair;
  machines.mutable_time_to_failure()->set_exponential(absl::StrFormat("%.17g", life / unit_hours));
  machines.mutable_repair()->set_exponential(absl::StrFormat("%.17g", repair / unit_hours));
  return absl::StrFormat(
      "by %d tracked failures, a machine fails after %.4g h and is repaired in %.3g h",
      failures.started, life, repair);
}

// The job's net, with nothing left to look up.
absl::StatusOr<v1::Net> Complete(const v1::NetJob& job, Tracker& tracker,
                                 Repeated<std::string>& notes) {
  v1::Net net = job.net();
  const double unit_hours = (net.time_unit().seconds() + (net.time_unit().nanos() / 1e9)) / 3'600;
  for (const auto& [path, group] : TransitionsOf(net)) {
    if (!group->machines().has_history()) continue;
    const absl::StatusOr<std::string> note =
        TakeTimesFromHistory(unit_hours, tracker, *group->mutable_machines());
    RETURN_IF_ERROR(Within(path + ".machines", note.status()));
    *notes.Add() = absl::StrCat(group->name(), ": ", *note);
  }
  return net;
}

absl::Status AddSolution(const petri::Net& net, const v1::NetJob& job, const Monitor& monitor,
                         v1::NetResult& result) {
  ASSIGN_OR_RETURN(
      const petri::Solution solution,
      Solve(net, job.max_states() == 0 ? petri::kDefaultMaxStates : job.max_states(), monitor));
  result.set_tangible_states(static_cast<int32_t>(solution.tangible_states));
  result.set_arcs(static_cast<int32_t>(solution.arcs));
  result.set_residual(solution.residual);
  for (int i = 0; i < result.measures_size(); ++i) {
    if (std::isfinite(solution.measures[i]))
      result.mutable_measures(i)->set_value(solution.measures[i]);
  }
  for (int i = 0; i < result.distributions_size(); ++i) {
    for (const auto& [tokens, probability] : solution.distributions[i]) {
      v1::NetResult::TokenDistribution::Share& share =
          *result.mutable_distributions(i)->add_shares();
      share.set_tokens(tokens);
      share.set_probability(probability);
    }
  }
  return absl::OkStatus();
}

absl::Status AddEstimates(const petri::Net& net, const v1::NetJob& job, const Monitor& monitor,
                          v1::NetResult& result) {
  petri::Precision precision = {.seed = static_cast<uint64_t>(job.seed())};
  if (job.confidence() != 0) precision.confidence = job.confidence();
  if (job.relative_error() != 0) precision.relative_error = job.relative_error();
  ASSIGN_OR_RETURN(const petri::Estimates estimates, Simulate(net, precision, monitor));
  result.set_firings(estimates.firings);
  result.set_replications(estimates.replications);
  result.set_simulated_time(estimates.time);
  result.set_transient_time(estimates.transient);
  result.set_confidence(precision.confidence);
  result.mutable_notes()->Add(estimates.notes.begin(), estimates.notes.end());
  for (int i = 0; i < result.measures_size(); ++i) {
    if (const std::optional<stats::Interval>& found = estimates.measures[i]) {
      result.mutable_measures(i)->set_value(found->mean);
      result.mutable_measures(i)->set_lower(found->lower);
      result.mutable_measures(i)->set_upper(found->upper);
    }
  }
  for (int i = 0; i < result.distributions_size(); ++i) {
    for (const auto& [tokens, found] : estimates.distributions[i]) {
      v1::NetResult::TokenDistribution::Share& share =
          *result.mutable_distributions(i)->add_shares();
      share.set_tokens(tokens);
      share.set_probability(found.mean);
      share.set_lower(found.lower);
      share.set_upper(found.upper);
    }
  }
  return absl::OkStatus();
}

absl::Status WorkOut(const v1::Net& wire, const v1::NetJob& job, const Monitor& monitor,
                     v1::NetResult& result) {
  ASSIGN_OR_RETURN(const petri::Net net, petri::Unfold(FromWire(wire)));
  if (job.method() == v1::NetJob::METHOD_DRAW) {
    result.set_graphviz(ToGraphviz(net));
    return absl::OkStatus();
  }
  for (const petri::Measure& measure : net.measures) result.add_measures()->set_name(measure.name);
  for (const petri::WatchedPlace& place : net.watched_places)
    result.add_distributions()->set_place(place.name);
  return job.method() == v1::NetJob::METHOD_SOLVE ? AddSolution(net, job, monitor, result)
                                                  : AddEstimates(net, job, monitor, result);
}

// Leaves `net` with the parameters of the configuration that is picked. Only that one's
// distributions are reported, so it alone is worked out with them, in a run of its own.
absl::Status SweepNet(const v1::NetJob& job, const Monitor& monitor, v1::Net& net,
                      v1::NetResult& result) {
  const auto evaluate = [&](const v1::Net& each, const Monitor& part, v1::NetResult& found) {
    return WorkOut(each, job, part, found);
  };
  net.clear_distributions();
  RETURN_IF_ERROR(RunSweep(evaluate, PartOf(monitor, 0, 0.95), net, result));
  if (job.net().distributions().empty()) return absl::OkStatus();
  *net.mutable_distributions() = job.net().distributions();
  v1::NetResult chosen;
  RETURN_IF_ERROR(WorkOut(net, job, PartOf(monitor, 0.95, 1), chosen));
  *result.mutable_distributions() = chosen.distributions();
  for (const std::string& note : chosen.notes()) {
    if (std::ranges::count(result.notes(), note) == 0) result.add_notes(note);
  }
  return absl::OkStatus();
}

// Makes every group of machines detailed, and tells whether any was aggregated.
bool Disaggregate(v1::Net& net) {
  const bool has_own_group = std::ranges::count(net.templates(), petri::kMachineGroupTemplate,
                                                &v1::Net::Template::name) > 0;
  bool any = false;
  for (const auto& [path, transition] : TransitionsOf(net)) {
    if (transition->has_machines()) {
      any |= transition->machines().aggregate() && transition->machines().has_repair();
      transition->mutable_machines()->clear_aggregate();
    } else if (transition->template_() == petri::kMachineGroupTemplate && !has_own_group) {
      std::string& aggregate = (*transition->mutable_parameters())["aggregate"];
      any |= !aggregate.empty() && aggregate != "0" && transition->parameters().contains("repair");
      aggregate = "0";
    }
  }
  return any;
}

// Works the net out again with each machine on its own, if any are aggregated.
absl::Status AddAggregationError(v1::Net net, v1::NetJob job, const Monitor& monitor,
                                 v1::NetResult& result) {
  if (!Disaggregate(net) || job.method() == v1::NetJob::METHOD_DRAW) return absl::OkStatus();
  net.clear_distributions();
  job.set_max_states(kMaxDetailedStates);
  v1::NetResult detailed;
  absl::Status status = WorkOut(net, job, monitor, detailed);
  if (!status.ok() && !absl::IsCancelled(status) && job.method() == v1::NetJob::METHOD_SOLVE) {
    job.set_method(v1::NetJob::METHOD_SIMULATE);
    detailed.Clear();
    status = WorkOut(net, job, monitor, detailed);
  }
  if (absl::IsCancelled(status)) return status;
  if (!status.ok()) {
    result.add_notes(
        absl::StrCat("the error of aggregation is not known, since in detail: ", status.message()));
    return absl::OkStatus();
  }
  if (detailed.firings() > 0)
    result.add_notes(
        "the detailed values are simulated, so the error of aggregation is no more precise than "
        "they are");
  for (v1::NetResult::Measure& measure : *result.mutable_measures()) {
    const auto same =
        std::ranges::find(detailed.measures(), measure.name(), &v1::NetResult::Measure::name);
    if (same == detailed.measures().end() || !same->has_value() || !measure.has_value()) continue;
    measure.set_detailed_value(same->value());
    if (same->value() != 0) measure.set_aggregation_error((measure.value() / same->value()) - 1);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> Check(const v1::NetJob& job, Tracker& tracker) {
  RETURN_IF_ERROR(Demand(
      job.method() != v1::NetJob::METHOD_UNSPECIFIED && v1::NetJob::Method_IsValid(job.method()),
      "method", "give solve, simulate or draw"));
  RETURN_IF_ERROR(Demand(job.max_states() >= 0 && job.max_states() <= kMostStates, "max_states",
                         absl::StrCat("give at most ", kMostStates)));
  RETURN_IF_ERROR(
      Demand(job.confidence() == 0 || (job.confidence() >= 0.5 && job.confidence() <= 0.9999),
             "confidence", "give 0.5 to 0.9999"));
  RETURN_IF_ERROR(Demand(job.relative_error() >= 0 && job.relative_error() < 1, "relative_error",
                         "give a share, such as 0.02"));
  Repeated<std::string> notes;
  ASSIGN_OR_RETURN(const v1::Net wire, Complete(job, tracker, notes));
  ASSIGN_OR_RETURN(const petri::Net net, petri::Unfold(FromWire(wire)));
  const std::string title = absl::StrCat("a net of ", net.places.size(), " places and ",
                                         net.transitions.size(), " transitions");
  if (!job.sweep()) return title;
  RETURN_IF_ERROR(
      Demand(job.method() != v1::NetJob::METHOD_DRAW, "sweep", "one that is only drawn has none"));
  ASSIGN_OR_RETURN(const size_t points, CheckSweep(wire, net));
  return absl::StrCat(title, ", in ", points, " configurations");
}

absl::Status Do(const v1::NetJob& job, const JobContext& context, v1::NetResult& result) {
  Repeated<std::string> notes;
  ASSIGN_OR_RETURN(v1::Net net, Complete(job, *context.tracker, notes));
  const Monitor first = PartOf(context.monitor, 0, 0.95);
  RETURN_IF_ERROR(job.sweep() ? SweepNet(job, first, net, result)
                              : WorkOut(net, job, first, result));
  result.mutable_notes()->MergeFrom(notes);
  return AddAggregationError(std::move(net), job, PartOf(context.monitor, 0.95, 1), result);
}

}  // namespace

JobKind NetJobKind() { return MakeJobKind<v1::NetJob, v1::NetResult>(Check, Do); }

}  // namespace fabtrack::server
