#include "core/petri/machine_group.h"

#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::petri {

absl::StatusOr<Model::Structure> Expand(const Model::Machines& machines, Evaluate evaluate) {
  const absl::StatusOr<double> count = evaluate(machines.count.empty() ? "1" : machines.count);
  RETURN_IF_ERROR(At("count", count.status()));
  RETURN_IF_ERROR(Demand(*count >= 1 && *count <= 1'000 && *count == std::floor(*count), "count",
                         "give a whole number from 1 to 1,000"));
  RETURN_IF_ERROR(Demand(machines.process != nullptr, "process", "give the time of a job"));
  const bool fails = machines.time_to_failure != nullptr;
  RETURN_IF_ERROR(Demand(fails == (machines.repair != nullptr), "repair",
                         "give it and time_to_failure, or neither"));

  // A machine alternates between up and down whatever its work, so its share of time up depends
  // only on the two means, and not on the shapes of the distributions.
  double up_share = 1;
  if (fails) {
    const absl::StatusOr<stats::Distribution> life = machines.time_to_failure(evaluate);
    const absl::StatusOr<stats::Distribution> repair = machines.repair(evaluate);
    RETURN_IF_ERROR(At("time_to_failure", life.status()));
    RETURN_IF_ERROR(At("repair", repair.status()));
    RETURN_IF_ERROR(Demand(life->mean > 0 && repair->mean > 0, "repair",
                           "it and time_to_failure must be above 0"));
    up_share = life->mean / (life->mean + repair->mean);
  }

  Model::Structure body;
  if (machines.aggregate || !fails) {
    const Delay slowed = [process = machines.process,
                          up_share](Evaluate inner) -> absl::StatusOr<stats::Distribution> {
      ASSIGN_OR_RETURN(const stats::Distribution plain, process(inner));
      return Scaled(plain, 1 / up_share);
    };
    body.places = {{.name = "busy", .capacity = absl::StrCat(*count), .carries = true}};
    body.transitions = {
        {.name = "start", .weight = "1", .takes = {{"in", "1"}}, .gives = {{"busy", "1"}}},
        {.name = "finish",
         .servers = "infinite",
         .delay = slowed,
         .takes = {{"busy", "1"}},
         .gives = {{"out", "1"}}}};
    return body;
  }
  for (int machine = 1; machine <= *count; ++machine) {
    const auto own = [&](const char* name) { return absl::StrCat(name, machine); };
    const Texts up = {{own("up"), "1"}};
    const Texts down = {{own("down"), "1"}};
    const Texts busy = {{own("busy"), "1"}};
    body.places.insert(body.places.end(),
                       {{own("up"), "1"}, {own("down")}, {own("busy"), "", "1", /*carries=*/true}});
    body.transitions.insert(
        body.transitions.end(),
        {{.name = own("start"),
          .weight = "1",
          .takes = {{"in", "1"}},
          .gives = busy,
          .inhibitors = down},
         {.name = own("finish"),
          .delay = machines.process,
          .takes = busy,
          .gives = {{"out", "1"}},
          .inhibitors = down},
         {.name = own("fail"), .delay = machines.time_to_failure, .takes = up, .gives = down},
         {.name = own("repair"), .delay = machines.repair, .takes = down, .gives = up}});
  }
  return body;
}

}  // namespace fabtrack::petri
