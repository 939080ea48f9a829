#include "core/queueing/gauge.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"

namespace fabtrack::queueing {
namespace {

using e10::BasicState;

constexpr const char* kUnnamedPm = "PM";
constexpr int64_t kFewStops = 5;
constexpr double kAssumedSetupShare = 0.1;

void Count(bool is_whole, double work, double setup, StopTally& tally) {
  ++tally.started;
  if (!is_whole) return;
  ++tally.whole;
  tally.work += work;
  tally.setup += setup;
  tally.squares += std::pow(work + setup, 2);
}

// The mean cycle, duration and cv of a class of stops, with notes on them added to `result`. Gives
// nothing if no stop lies wholly within the period.
std::optional<Breakdown> Average(const std::string& name, const StopTally& tally,
                                 const Usage& usage, double assumed_cv, Measurement& result) {
  if (tally.whole == 0) {
    if (tally.started > 0)
      result.assumed.push_back(name + ": left out, as none began and ended within the period");
    return std::nullopt;
  }
  Breakdown stop = {name, usage.operations / tally.started,
                    (tally.work + tally.setup) / tally.whole, assumed_cv};
  result.measured.push_back(
      absl::StrFormat("%s: %d in all, one in %.4g h of a tool, of %.3g h each", name, tally.started,
                      stop.cycle, stop.duration));
  if (tally.whole < kFewStops) {
    result.assumed.push_back(
        absl::StrFormat("%s: a cv of %g, and its cycle is rough, with so few", name, assumed_cv));
  } else {
    const double variance =
        (tally.squares - (tally.whole * std::pow(stop.duration, 2))) / (tally.whole - 1);
    stop.cv = std::min(10.0, std::sqrt(std::max(0.0, variance)) / stop.duration);
  }
  return stop;
}

}  // namespace

Gauge::Gauge(e10::PartId part, const e10::ToolState& state, Micros start, Usage& usage)
    : part_(part), state_(&state), usage_(&usage), now_(start) {
  Classify(state.parts[part].condition);
}

void Gauge::OnChange(e10::PartId part, Micros time, const e10::Condition& /*before*/,
                     const e10::Condition& after) {
  if (part != part_) return;
  Accrue(time);
  if (after.state.code.basic != basic_) {
    EndStay(/*is_whole=*/true);
    began_within_ = true;
  }
  Classify(after);
}

void Gauge::OnCycles(e10::PartId part, Micros /*time*/, int64_t count, BasicState state) {
  if (part == part_ && (state == BasicState::kPrd || state == BasicState::kSby))
    usage_->cycles += count;
}

void Gauge::Finish(Micros end) {
  Accrue(end);
  EndStay(/*is_whole=*/false);
  if (operated_) ++usage_->tools;
}

void Gauge::Accrue(Micros until) {
  const double hours = ToHours(until - std::exchange(now_, until));
  if (!IsUp(basic_) && !IsDown(basic_)) return;
  operated_ |= hours > 0;
  usage_->operations += hours;
  stay_hours_ += hours;
  if (basic_ == BasicState::kPrd) usage_->productive += hours;
  if (pm_class_.empty()) return;
  // The classes of one stop, as in "weekly;monthly", are taken to share its time equally.
  const std::vector<absl::string_view> names =
      absl::StrSplit(pm_class_, ';', absl::SkipWhitespace());
  for (const absl::string_view name : names) {
    work_by_class_[std::string(absl::StripAsciiWhitespace(name))] +=
        hours / static_cast<double>(names.size());
  }
}

// Notes the basic state, and the class of any PM under way. A cluster tool's state is derived from
// its modules, so its PM class is taken from the modules that caused the state.
void Gauge::Classify(const e10::Condition& condition) {
  basic_ = condition.state.code.basic;
  pm_class_.clear();
  std::vector<const e10::Condition*> causes = {&condition};
  if (!condition.state.cause.empty()) causes.clear();
  for (const e10::PartId culprit : condition.state.cause)
    causes.push_back(&state_->parts[culprit].condition);
  for (const e10::Condition* cause : causes) {
    if (basic_ != BasicState::kSdt || !IsHostsPm(*cause) || !pm_class_.empty()) continue;
    pm_class_ = cause->state.notes->pm_class.empty() ? kUnnamedPm : cause->state.notes->pm_class;
  }
}

void Gauge::EndStay(bool is_whole) {
  const double hours = std::exchange(stay_hours_, 0);
  const std::map<std::string, double> works = std::exchange(work_by_class_, {});
  if (!began_within_) return;
  if (basic_ == BasicState::kPrd) ++usage_->productive_stays;
  if (basic_ == BasicState::kUdt) Count(is_whole, hours, 0, usage_->failures);
  if (basic_ == BasicState::kEng || (basic_ == BasicState::kSdt && works.empty())) {
    Count(is_whole, hours, 0, usage_->other);
  }
  double setup = hours;
  for (const auto& [name, work] : works) setup -= work;
  for (const auto& [name, work] : works) {
    StopTally& tally = usage_->pms[absl::AsciiStrToLower(name)];
    if (tally.name.empty()) tally.name = name;
    Count(is_whole, work, setup < 1e-9 ? 0 : setup / works.size(), tally);
  }
}

absl::StatusOr<Measurement> Measure(const Usage& usage) {
  const int64_t jobs = usage.cycles > 0 ? usage.cycles : usage.productive_stays;
  if (jobs == 0 || usage.productive == 0) {
    return absl::FailedPreconditionError("it has no productive time, or no job, within the period");
  }
  Measurement result = {{.tools = usage.tools,
                         .arrival_rate = jobs / (usage.operations / usage.tools),
                         .service_time = usage.productive / jobs}};
  result.measured.push_back(
      absl::StrFormat("%d tools did %d jobs in %.0f productive hours, of %.0f in operations",
                      usage.tools, jobs, usage.productive, usage.operations));
  result.assumed.emplace_back(
      usage.cycles > 0 ? "each cycle is a job that arrives alone and has a tool to itself"
                       : "each productive stay is a job, as no cycles are tracked");
  result.assumed.emplace_back("arrival_cv and service_cv are 1, which states do not show");
  for (const auto& [key, tally] : usage.pms) {
    const std::optional<Breakdown> stop = Average(tally.name, tally, usage, 0.5, result);
    if (!stop) continue;
    double setup = tally.setup / tally.whole;
    if (setup == 0) {
      setup = kAssumedSetupShare * stop->duration;
      result.assumed.push_back(
          tally.name + ": a tenth of it is setup, as no wait or qualification is tracked with it");
    }
    result.set.pm_classes.push_back({tally.name, stop->cycle, stop->duration - setup, setup,
                                     stop->cv, stop->cycle / kMaxSplit, stop->cycle});
  }
  for (const auto& [name, tally] :
       {std::pair("failures", &usage.failures), {"engineering and other downtime", &usage.other}}) {
    if (const auto stop = Average(name, *tally, usage, 1, result))
      result.set.breakdowns.push_back(*stop);
  }
  return result;
}

}  // namespace fabtrack::queueing
