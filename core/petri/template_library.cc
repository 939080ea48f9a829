#include "core/petri/template_library.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/petri/machine_group.h"
#include "core/petri/net.h"

namespace fabtrack::petri {
namespace {

absl::StatusOr<double> ParameterValue(Evaluate evaluate, const char* name) {
  const absl::StatusOr<double> value = evaluate(name);
  RETURN_IF_ERROR(At(name, value.status()));
  RETURN_IF_ERROR(Demand(*value >= 0 && *value <= 1e100, name, "give 0 or more"));
  return *value;
}

absl::Status CheckCountParameter(Evaluate evaluate, const char* name) {
  ASSIGN_OR_RETURN(const double count, ParameterValue(evaluate, name));
  return Demand(Arc::Count(count) >= 1, name, "give a whole number from 1 to a billion");
}

// The delay that the parameters "time" and "cv" describe.
absl::StatusOr<stats::Distribution> TimeOfOneToken(Evaluate evaluate) {
  ASSIGN_OR_RETURN(const double time, ParameterValue(evaluate, "time"));
  ASSIGN_OR_RETURN(const double cv, ParameterValue(evaluate, "cv"));
  RETURN_IF_ERROR(Demand(time > 0, "time", "give more than 0"));
  RETURN_IF_ERROR(Demand(cv <= 10, "cv", "give 0 to 10"));
  return stats::Gamma(time, cv);
}

Delay ExponentialWithMean(double mean) {
  return [mean](Evaluate) { return stats::Gamma(mean, 1); };
}

// A lot keeps its room from when a crane takes it until the port "out" has room for it.
absl::StatusOr<Model::Structure> BuildStocker(Evaluate evaluate) {
  RETURN_IF_ERROR(CheckCountParameter(evaluate, "capacity"));
  RETURN_IF_ERROR(CheckCountParameter(evaluate, "cranes"));
  RETURN_IF_ERROR(TimeOfOneToken(evaluate).status());
  Model::Structure body;
  body.places = {{.name = "free", .tokens = "capacity"},
                 {.name = "idle_cranes", .tokens = "cranes"},
                 {.name = "lifting", .carries = true},
                 {.name = "stored", .carries = true}};
  body.transitions = {{.name = "accept",
                       .weight = "1",
                       .takes = {{"in", "1"}, {"free", "1"}, {"idle_cranes", "1"}},
                       .gives = {{"lifting", "1"}}},
                      {.name = "shelve",
                       .servers = "infinite",
                       .delay = TimeOfOneToken,
                       .takes = {{"lifting", "1"}},
                       .gives = {{"stored", "1"}, {"idle_cranes", "1"}}},
                      {.name = "release",
                       .weight = "1",
                       .takes = {{"stored", "1"}},
                       .gives = {{"out", "1"}, {"free", "1"}}}};
  return body;
}

// A vehicle that cannot leave waits at the end, so that those behind it keep their timers.
absl::StatusOr<Model::Structure> BuildTrackSegment(Evaluate evaluate) {
  RETURN_IF_ERROR(CheckCountParameter(evaluate, "capacity"));
  RETURN_IF_ERROR(TimeOfOneToken(evaluate).status());
  Model::Structure body;
  body.places = {{.name = "free", .tokens = "capacity"},
                 {.name = "running", .carries = true},
                 {.name = "waiting", .carries = true}};
  body.transitions = {{.name = "enter",
                       .weight = "1",
                       .takes = {{"in", "1"}, {"free", "1"}},
                       .gives = {{"running", "1"}}},
                      {.name = "run",
                       .servers = "infinite",
                       .delay = TimeOfOneToken,
                       .takes = {{"running", "1"}},
                       .gives = {{"waiting", "1"}}},
                      {.name = "leave",
                       .weight = "1",
                       .takes = {{"waiting", "1"}},
                       .gives = {{"out", "1"}, {"free", "1"}}}};
  return body;
}

absl::StatusOr<Model::Structure> BuildMachineGroup(Evaluate evaluate) {
  RETURN_IF_ERROR(TimeOfOneToken(evaluate).status());
  ASSIGN_OR_RETURN(const double life, ParameterValue(evaluate, "time_to_failure"));
  ASSIGN_OR_RETURN(const double repair, ParameterValue(evaluate, "repair"));
  ASSIGN_OR_RETURN(const double aggregate, ParameterValue(evaluate, "aggregate"));
  return Expand({.count = "count",
                 .process = TimeOfOneToken,
                 .time_to_failure = life > 0 ? ExponentialWithMean(life) : nullptr,
                 .repair = repair > 0 ? ExponentialWithMean(repair) : nullptr,
                 .aggregate = aggregate != 0},
                evaluate);
}

}  // namespace

absl::StatusOr<LibraryTemplate> FindInLibrary(const std::string& name) {
  if (name == "stocker") {
    return LibraryTemplate{{{"capacity", ""}, {"cranes", "1"}, {"time", ""}, {"cv", "0"}},
                           {"capacity", "cranes"},
                           BuildStocker};
  }
  if (name == "track_segment") {
    return LibraryTemplate{
        {{"capacity", "1"}, {"time", ""}, {"cv", "0"}}, {"capacity"}, BuildTrackSegment};
  }
  if (name == kMachineGroupTemplate) {
    return LibraryTemplate{{{"count", "1"},
                            {"time", ""},
                            {"cv", "0"},
                            {"time_to_failure", "0"},
                            {"repair", "0"},
                            {"aggregate", "0"}},
                           {"count", "time_to_failure", "repair", "aggregate"},
                           BuildMachineGroup};
  }
  return absl::InvalidArgumentError(
      absl::StrCat("there is no template ", Quote(name),
                   " in the net; the library has stocker, machine_group and track_segment"));
}

}  // namespace fabtrack::petri
