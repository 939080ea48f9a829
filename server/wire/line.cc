#include "server/wire/line.h"

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/linesim/run.h"
#include "server/wire/distribution.h"
#include "server/wire/program.h"

namespace fabtrack::server {
namespace {

constexpr int64_t kMaxLineTools = 1'000;
constexpr int64_t kMaxStocker = 1'000'000;
constexpr size_t kMaxPolicies = 100;
constexpr double kMaxCandidates = 10'000;
constexpr double kMaxRuns = 1'000'000;
constexpr double kMaxEventsPerRun = 1e8;  // A run cannot be cancelled, and this many take seconds.
constexpr double kMaxEvents = 1e11;
constexpr const char* kWinner = "search";

absl::Status CheckPositive(absl::string_view field, double value) {
  return Demand(value >= 1e-12 && value <= 1e12, field, "give a number above 0");
}

// Leaves `wear` as it is if `wire` says nothing of failures.
template <class Wire>
absl::Status ReadWear(const Wire& wire, linesim::Wear& wear) {
  if (wire.has_weibull()) {
    wear = {wire.weibull().shape(), wire.weibull().scale_minutes()};
    RETURN_IF_ERROR(
        Demand(wear.shape >= 0.1 && wear.shape <= 100, "weibull.shape", "give 0.1 to 100"));
    return CheckPositive("weibull.scale_minutes", wear.scale);
  }
  if (!wire.has_failures_per_minute()) return absl::OkStatus();
  const double rate = wire.failures_per_minute();
  wear = {1, rate == 0 ? HUGE_VAL : 1 / rate};
  return Demand(rate >= 0 && rate <= 1e12, "failures_per_minute", "give a rate of 0 or more");
}

absl::Status ReadDuration(const char* field, bool present, const v1::Distribution& wire,
                          stats::Distribution& duration) {
  if (!present) return absl::OkStatus();
  const absl::StatusOr<stats::Distribution> read = FromWire(wire);
  if (read.ok()) duration = *read;
  return At(field, read.status());
}

// `tool` comes with the line's defaults.
template <class Wire>
absl::Status ReadUpkeep(const Wire& wire, linesim::Tool& tool) {
  RETURN_IF_ERROR(ReadWear(wire, tool.wear));
  RETURN_IF_ERROR(ReadDuration("repair_minutes", wire.has_repair_minutes(), wire.repair_minutes(),
                               tool.repair));
  return ReadDuration("pm_minutes", wire.has_pm_minutes(), wire.pm_minutes(), tool.pm);
}

absl::Status ReadLineTool(const v1::LineJob::Tool& wire, linesim::Tool& tool) {
  RETURN_IF_ERROR(ReadUpkeep(wire, tool));
  RETURN_IF_ERROR(ReadDuration("process_minutes", true, wire.process_minutes(), tool.process));
  RETURN_IF_ERROR(Demand(tool.repair.survival || std::isinf(tool.wear.scale), "repair_minutes",
                         "give it here or for the line"));
  RETURN_IF_ERROR(
      Demand(tool.pm.survival != nullptr, "pm_minutes", "give it here or for the line"));
  tool.initial_age = wire.initial_age_minutes();
  RETURN_IF_ERROR(Demand(tool.initial_age >= 0 && tool.initial_age <= 1e12, "initial_age_minutes",
                         "give 0 or more"));
  return Demand(wire.count() >= 0, "count", "give 1 or more");
}

absl::Status ReadStage(const v1::LineJob::Stage& wire, const linesim::Tool& defaults,
                       int64_t& tools, linesim::Stage& stage) {
  stage = {wire.stocker().capacity(), wire.stocker().initial()};
  RETURN_IF_ERROR(Demand(stage.capacity >= 1 && stage.capacity <= kMaxStocker, "stocker.capacity",
                         absl::StrCat("give 1 to ", kMaxStocker)));
  RETURN_IF_ERROR(Demand(stage.initial >= 0 && stage.initial <= stage.capacity, "stocker.initial",
                         "give 0 up to the capacity"));
  RETURN_IF_ERROR(Demand(!wire.tools().empty(), "tools", "give at least one"));
  for (int i = 0; i < wire.tools_size(); ++i) {
    linesim::Tool tool = defaults;
    RETURN_IF_ERROR(Within(absl::StrCat("tools[", i, "]"), ReadLineTool(wire.tools(i), tool)));
    const int count = std::max(1, wire.tools(i).count());
    tools += count;
    RETURN_IF_ERROR(Demand(tools <= kMaxLineTools, "tools",
                           absl::StrCat("a line may have ", kMaxLineTools, " in all")));
    stage.tools.insert(stage.tools.end(), count, tool);
  }
  return absl::OkStatus();
}

absl::Status ReadLine(const v1::LineJob& job, linesim::Line& line) {
  line = {job.horizon_minutes(), job.arrivals_per_minute()};
  RETURN_IF_ERROR(CheckPositive("horizon_minutes", line.horizon));
  RETURN_IF_ERROR(CheckPositive("arrivals_per_minute", line.arrival_rate));
  linesim::Tool defaults;
  RETURN_IF_ERROR(ReadUpkeep(job, defaults));
  RETURN_IF_ERROR(Demand(!job.stages().empty(), "stages", "give at least one"));
  int64_t tools = 0;
  int64_t room = 0;
  for (int i = 0; i < job.stages_size(); ++i) {
    RETURN_IF_ERROR(Within(absl::StrCat("stages[", i, "]"),
                           ReadStage(job.stages(i), defaults, tools, line.stages.emplace_back())));
    room += line.stages.back().capacity;
  }
  return Demand(room <= 10 * kMaxStocker, "stages",
                absl::StrCat("the stockers may hold ", 10 * kMaxStocker, " in all"));
}

absl::Status ReadPolicy(const v1::LinePolicy& wire, size_t stages, linesim::Policy& policy) {
  policy.name = wire.name();
  RETURN_IF_ERROR(Demand(!policy.name.empty(), "name", "a name is required"));
  RETURN_IF_ERROR(At("name", CheckText(policy.name, e10::kMaxNameBytes)));
  ASSIGN_OR_RETURN(policy.rule, FromWire("rule", wire.rule()));
  RETURN_IF_ERROR(Demand(policy.rule != maintenance::ReleaseRule::kScheduled, "rule",
                         "a simulated line has no calendar; give age, availability or buffer"));
  if (wire.has_earliest_minutes() || wire.has_latest_minutes() ||
      wire.rule() != v1::RELEASE_RULE_UNSPECIFIED) {
    policy.earliest = wire.earliest_minutes();
    RETURN_IF_ERROR(CheckPositive("earliest_minutes", policy.earliest));
  }
  if (wire.has_latest_minutes()) policy.latest = wire.latest_minutes();
  RETURN_IF_ERROR(Demand(policy.latest >= policy.earliest, "latest_minutes",
                         absl::StrCat("give at least earliest_minutes, ", policy.earliest)));
  policy.max_wip.assign(wire.max_wip().begin(), wire.max_wip().end());
  if (policy.rule != maintenance::ReleaseRule::kBuffer) {
    return Demand(policy.max_wip.empty(), "max_wip", "is only for the buffer rule");
  }
  if (policy.max_wip.size() == 1) policy.max_wip.resize(stages, wire.max_wip(0));
  return Demand(policy.max_wip.size() == stages && std::ranges::min(policy.max_wip) >= 0, "max_wip",
                absl::StrCat("give a level of 0 or more for each of the ", stages,
                             " stages, or one for all"));
}

absl::Status ReadSearch(const v1::LineJob::Search& search, LineStudy& study) {
  double size = 1.0 * search.earliest_minutes_size() * std::max(1, search.latest_minutes_size());
  for (const auto& stage : search.max_wip()) size *= stage.levels_size();
  RETURN_IF_ERROR(Demand(size > 0, "earliest_minutes",
                         "give at least one value, and one for each stage of max_wip"));
  RETURN_IF_ERROR(
      Demand(size <= kMaxCandidates, search.max_wip().empty() ? "earliest_minutes" : "max_wip",
             absl::StrFormat(
                 "the grid has %.0f policies, and the limit is %.0f; search a coarse one first",
                 size, kMaxCandidates)));
  for (int number = 0; number < size; ++number) {
    int rest = number;
    const auto pick = [&](const auto& values) {
      return values[std::exchange(rest, rest / values.size()) % values.size()];
    };
    v1::LinePolicy wire;
    wire.set_name(kWinner);
    wire.set_rule(search.rule());
    wire.set_earliest_minutes(pick(search.earliest_minutes()));
    if (!search.latest_minutes().empty()) wire.set_latest_minutes(pick(search.latest_minutes()));
    for (const auto& stage : search.max_wip()) wire.add_max_wip(pick(stage.levels()));
    if (wire.latest_minutes() > 0 && wire.latest_minutes() < wire.earliest_minutes()) continue;
    RETURN_IF_ERROR(ReadPolicy(wire, study.line.stages.size(), study.candidates.emplace_back()));
  }
  RETURN_IF_ERROR(Demand(!study.candidates.empty(), "latest_minutes",
                         "give one that is not before every earliest"));
  study.search_replications = search.replications() == 0 ? 20 : search.replications();
  return Demand(search.replications() >= 0, "replications", "give 1 or more");
}

absl::Status CheckSize(const char* field, const linesim::Line& line,
                       const std::vector<linesim::Policy>& policies, size_t replications) {
  double events = 0;
  for (const linesim::Policy& policy : policies) {
    const double own = CountEvents(line, policy);
    RETURN_IF_ERROR(
        Demand(own <= kMaxEventsPerRun, "horizon_minutes",
               absl::StrFormat("a run would have about %.2g events, and the limit is %g; give "
                               "under %.2g, with more replications",
                               own, kMaxEventsPerRun, line.horizon * kMaxEventsPerRun / own)));
    events += own;
  }
  const double most = std::floor(std::min(kMaxEvents / events, kMaxRuns / policies.size()));
  return Demand(
      replications <= most, field,
      absl::StrFormat("that is too much work for one job; give at most %.0f, or fewer policies",
                      most));
}

}  // namespace

absl::StatusOr<LineStudy> FromWire(const v1::LineJob& job) {
  LineStudy study;
  RETURN_IF_ERROR(ReadLine(job, study.line));
  RETURN_IF_ERROR(CheckCount("policies", job.policies_size(), kMaxPolicies));
  RETURN_IF_ERROR(Demand(!job.policies().empty() || job.has_search(), "policies",
                         "give at least one, or a search"));
  std::set<std::string> names;
  if (job.has_search()) names.insert(kWinner);
  for (int i = 0; i < job.policies_size(); ++i) {
    const std::string path = absl::StrCat("policies[", i, "]");
    RETURN_IF_ERROR(Within(path, ReadPolicy(job.policies(i), study.line.stages.size(),
                                            study.policies.emplace_back())));
    RETURN_IF_ERROR(
        Demand(names.insert(job.policies(i).name()).second, path + ".name", "is taken"));
  }
  RETURN_IF_ERROR(
      Demand(job.replications() == 0 || job.replications() >= 2, "replications", "give 2 or more"));
  study.replications = job.replications() == 0 ? 500 : job.replications();
  std::vector<linesim::Policy> compared = study.policies;
  if (job.has_search()) {
    RETURN_IF_ERROR(Within("search", ReadSearch(job.search(), study)));
    RETURN_IF_ERROR(
        CheckSize("search.replications", study.line, study.candidates, study.search_replications));
    compared.push_back(std::ranges::min(study.candidates, {}, &linesim::Policy::earliest));
  }
  RETURN_IF_ERROR(CheckSize("replications", study.line, compared, study.replications));
  return study;
}

void ToWire(const linesim::Policy& policy, v1::LinePolicy& wire) {
  wire.set_name(policy.name);
  wire.set_rule(ToWire(policy.rule));
  if (std::isfinite(policy.earliest)) wire.set_earliest_minutes(policy.earliest);
  if (std::isfinite(policy.latest)) wire.set_latest_minutes(policy.latest);
  wire.mutable_max_wip()->Add(policy.max_wip.begin(), policy.max_wip.end());
}

}  // namespace fabtrack::server
