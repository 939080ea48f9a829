#include "core/queueing/gauge.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace fabtrack::queueing {
namespace {

using e10::BasicState;

constexpr const char* kUnnamedPm = "PM";
constexpr int64_t kFewStops = 5;
constexpr double kAssumedSetupShare = 0.1;
constexpr double kLongestPause = 14 * 24;
// Pauses that leave more of the calendar than this, such as a break within a PM, are ignored.
constexpr double kNearlyAlways = 0.995;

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

// The PM work that holds an entity in SDT, as Activity::pm gives it. A cluster tool's state is
// derived from its modules, so its PM class is taken from the modules that caused the state.
std::optional<std::string> PmBehind(const e10::Condition& condition, const e10::ToolState& state) {
  if (condition.state.code.basic != BasicState::kSdt) return std::nullopt;
  if (condition.state.cause.empty() && IsHostsPm(condition)) return condition.state.notes->pm_class;
  for (const e10::PartId culprit : condition.state.cause) {
    const e10::Condition& cause = state.parts[culprit].condition;
    if (IsHostsPm(cause)) return cause.state.notes->pm_class;
  }
  return std::nullopt;
}

bool WasClosedBy(const maintenance::Visit& visit, const maintenance::Stint& stint) {
  const auto is_within = [&](Micros time) {
    return time >= visit.period.from && time <= visit.period.to;
  };
  return (is_within(stint.last_pm) && !stint.by_repair) || is_within(stint.pm_before_last);
}

}  // namespace

Gauge::Gauge(const e10::Tool* tool, e10::PartSet with_classes, e10::PartId part,
             const maintenance::Program& program, maintenance::Ledger past,
             const e10::ToolState& state, Micros start, Usage& usage)
    : tool_(tool),
      with_classes_(std::move(with_classes)),
      part_(part),
      program_(&program),
      state_(&state),
      usage_(&usage),
      now_(start),
      ledger_(std::move(past)) {
  Enter(part, state.parts[part].condition);
  if (visit_) earlier_visits_until_ = start;
}

void Gauge::OnChange(e10::PartId part, Micros time, const e10::Condition& before,
                     const e10::Condition& after) {
  if (part != part_ && (tool_ == nullptr || (!IsHostsPm(before) && !IsHostsPm(after)))) return;
  Accrue(time);
  if (part == part_ && after.state.code.basic != basic_) {
    EndStay(/*is_whole=*/true);
    began_within_ = true;
  }
  Enter(part, after);
}

void Gauge::OnCycles(e10::PartId part, Micros time, int64_t count, BasicState state) {
  if (part != part_) return;
  Accrue(time);
  ledger_.CountCycles(time, count);
  if (state == BasicState::kPrd || state == BasicState::kSby) usage_->cycles += count;
}

void Gauge::Finish(Micros end) {
  Accrue(end);
  EndStay(/*is_whole=*/false);
  if (visit_) CountVisit(*visit_, /*is_whole=*/false);
  if (operated_) ++usage_->tools;
}

void Gauge::Accrue(Micros until) {
  const double hours = ToHours(until - std::exchange(now_, until));
  ledger_.AdvanceTo(until);
  FollowVisit();
  stay_hours_ += hours;
  if (!IsUp(basic_) && !IsDown(basic_)) return;
  operated_ |= hours > 0;
  usage_->operations += hours;
  if (basic_ == BasicState::kPrd) usage_->productive += hours;
}

// Notes what the entity does from now on, given the new condition of itself or of one of its
// modules.
void Gauge::Enter(e10::PartId changed, const e10::Condition& after) {
  const e10::Condition& own = changed == part_ ? after : state_->parts[part_].condition;
  const std::optional<std::string> pm =
      tool_ == nullptr
          ? PmBehind(own, *state_)
          : maintenance::ActivityOf(*tool_, with_classes_, *state_, part_, changed, after).pm;
  if (changed == part_) basic_ = own.state.code.basic;
  stay_has_pm_ |= pm.has_value();
  ledger_.Enter(now_, own.state.code, own.state.notes->reason, pm);
  FollowVisit();
}

void Gauge::EndStay(bool is_whole) {
  const double hours = std::exchange(stay_hours_, 0);
  const bool had_pm = std::exchange(stay_has_pm_, false);
  if (basic_ == BasicState::kNst && operated_ && hours <= kLongestPause) usage_->paused += hours;
  if (!began_within_) return;
  if (basic_ == BasicState::kPrd) ++usage_->productive_stays;
  if (basic_ == BasicState::kUdt) Count(is_whole, hours, 0, usage_->failures);
  if (basic_ == BasicState::kEng || (basic_ == BasicState::kSdt && !had_pm)) {
    Count(is_whole, hours, 0, usage_->other);
  }
}

// Counts the visit that was under way, if the ledger has ended it since.
void Gauge::FollowVisit() {
  const std::optional<maintenance::Visit>& latest = ledger_.visit();
  if (visit_ && (!latest || latest->period.from != visit_->period.from))
    CountVisit(*visit_, /*is_whole=*/true);
  visit_ = latest;
}

void Gauge::CountVisit(const maintenance::Visit& visit, bool is_whole) {
  usage_->pm_while_up += ToHours(visit.work - visit.work_while_down);
  if (visit.period.from <= earlier_visits_until_ || visit.work_while_down == 0) return;
  const double work = ToHours(visit.work_while_down);
  const double setup = ToHours(visit.setup);
  const std::map<std::string, Micros> classes = ClassesOf(visit);
  if (classes.empty()) Count(is_whole, work + setup, 0, usage_->other);
  double all_shares = 0;
  for (const auto& [name, share] : classes) all_shares += share;
  for (const auto& [name, share] : classes) {
    StopTally& tally = usage_->pms[absl::AsciiStrToLower(name)];
    if (tally.name.empty()) tally.name = name;
    Count(is_whole, work * (share / all_shares), setup / classes.size(), tally);
  }
}

// The classes whose PM a visit was, each with a positive weight for its part of the work. A class
// that was only covered by another is not among them, since it took no time of its own.
std::map<std::string, Micros> Gauge::ClassesOf(const maintenance::Visit& visit) const {
  const std::vector<maintenance::PmClass>& known = program_->pm_classes;
  const std::vector<maintenance::Stint>& stints = ledger_.stints();
  std::map<std::string, Micros> classes;
  for (const maintenance::NamedClass& named : visit.classes) {
    const std::optional<size_t> index = program_->FindClassByAnyName(named.name);
    if (named.share == 0 || (index && !WasClosedBy(visit, stints[*index]))) continue;
    classes[index ? known[*index].name : named.name] += named.share;
  }
  if (!visit.classes.empty()) return classes;
  if (known.empty()) return {{kUnnamedPm, 1}};
  for (size_t i = 0; i < known.size(); ++i) {
    if (WasClosedBy(visit, stints[i])) return {{known[i].name, 1}};
  }
  // The ledger cannot tell how much of the interval was gone when tracking began.
  if (known.size() == 1 && stints[0].last_pm == kBeginningOfTime &&
      visit.work >= ledger_.min_durations().Of(0)) {
    return {{known[0].name, 1}};
  }
  return {};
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
  if (const double share = usage.operations / (usage.operations + usage.paused);
      share < kNearlyAlways) {
    result.set.operating_share = share;
    result.measured.push_back(absl::StrFormat(
        "they operate for %.1f%% of the calendar, and all hours here are hours of operation",
        100 * share));
  }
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
