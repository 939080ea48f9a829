#include "core/queueing/program_intervals.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace fabtrack::queueing {
namespace {

// PMs follow an interval if they come up to this factor more often than it asks, or less often.
constexpr double kMostEarly = 1.2;
constexpr double kMostLate = 1.5;
// PMs that come over this factor more often are not brought about by the program at all.
constexpr double kUnrelated = 2;
// Fewer PMs than this do not show a cycle.
constexpr int64_t kFewPms = 5;
// At least so much of a PM is its own work, and not that of the PMs which it covers.
constexpr double kLeastOwnShare = 0.1;

// The hours of operation in which the first interval of a class ends, at the measured rates of use.
// It is infinite if none ever does.
double HoursAsked(const maintenance::PmClass& asked, const Usage& usage, double operating_share) {
  double hours = HUGE_VAL;
  if (asked.calendar_time > 0) hours = ToHours(asked.calendar_time) * operating_share;
  if (asked.productive_time > 0)
    hours = std::min(hours, ToHours(asked.productive_time) * usage.operations / usage.productive);
  if (asked.cycles > 0 && usage.cycles > 0)
    hours = std::min(hours, asked.cycles * usage.operations / usage.cycles);
  return hours;
}

// `whole_cycle` is what the program asks for, and `pm` has the measured cycle and today's parts.
// With `is_rough`, the history has too few PMs for their cycle to mean much.
void AlignClass(double whole_cycle, bool is_rough, PmClass& pm, Measurement& measurement) {
  const double measured = pm.cycle;
  const double per_whole = whole_cycle / measured;  // The PMs that came in one whole cycle.
  const auto assume = [&](const std::string& text) {
    measurement.assumed.push_back(absl::StrCat(pm.name, ": ", text));
  };
  if (!is_rough && per_whole > kUnrelated * pm.parts) {
    measurement.doubts.push_back(absl::StrFormat(
        "%s comes every %.4g h, but the plant asks for it only every %.5g h; check its interval",
        pm.name, measured, whole_cycle / pm.parts));
    return;
  }

  // How many of the measured PMs make one whole PM. A period with PMs from both before and after a
  // change gives a fraction.
  double in_whole = per_whole;
  if (is_rough) {
    in_whole = per_whole > std::sqrt(pm.parts) ? pm.parts : 1;
  } else if (per_whole < 1 / kMostLate) {
    assume("it came less often than the plant asks, so its work shrinks with its cycle");
  } else if (per_whole <= kMostEarly) {
    in_whole = 1;
  } else if (per_whole >= pm.parts / kMostEarly) {
    in_whole = pm.parts;
  }
  pm.work *= in_whole;
  if (pm.parts > 1) {
    assume(absl::StrFormat("the plant has it in %d parts, and its whole work is %.3g h", pm.parts,
                           pm.work));
  }
  const bool is_early = !is_rough && per_whole > kMostEarly * pm.parts;
  pm.cycle = is_early ? measured * pm.parts : whole_cycle;
  if (std::abs((pm.cycle / pm.parts / measured) - 1) > 1e-3)
    assume(absl::StrFormat("it comes every %.4g h, as the plant asks", pm.cycle / pm.parts));
}

// A PM that covers another class includes a PM of that class. Moving that work to its own class
// leaves the sum of all work as it is, and lets either class be split without the other.
void MoveCoveredWork(const Usage& usage, const maintenance::Program& program,
                     Measurement& measurement) {
  std::vector<PmClass*> rarest_last;
  for (PmClass& pm : measurement.set.pm_classes) rarest_last.push_back(&pm);
  std::ranges::sort(rarest_last, {}, &PmClass::cycle);
  // In this order, a covered class has lost the work that it covers itself before its own is used.
  for (PmClass* covering : rarest_last) {
    const std::optional<size_t> index = program.FindClass(covering->name);
    if (!index) continue;
    const maintenance::PmClass& asked = program.pm_classes[*index];
    // Parts cover nothing, but the history may be from before the split.
    const double part_cycle = HoursAsked(asked, usage, measurement.set.operating_share);
    if (asked.parts > 1 && covering->cycle < part_cycle * std::sqrt(asked.parts)) continue;
    const double least_work = kLeastOwnShare * covering->work;
    for (PmClass* covered : rarest_last) {
      const auto names_it = [&](const std::string& name) {
        return program.FindClassByAnyName(name) == program.FindClass(covered->name);
      };
      if (covered == covering || std::ranges::none_of(asked.covers, names_it)) continue;
      covering->work = std::max(least_work, covering->work - covered->work);
      covered->cycle = 1 / ((1 / covered->cycle) + (1 / covering->cycle));
      measurement.assumed.push_back(absl::StrCat(covering->name,
                                                 ": its work is taken without that of ",
                                                 covered->name, ", which it covers"));
    }
  }
}

Micros WholeMinutes(double micros) {
  constexpr double kMostMinutes = 1e10;  // Far beyond what a program allows, but no overflow.
  return std::llround(std::clamp(micros / kMinute, 1.0, kMostMinutes)) * kMinute;
}

// A calendar interval times `factor`, in months if that comes to a whole number of them. The margin
// allows for a part that was rounded to the minute.
Micros ScaledCalendarTime(Micros interval, double factor) {
  const double scaled = interval * factor;
  const double months = std::round(scaled / maintenance::kMonth);
  const bool is_months = months >= 1 && months <= 1e4 &&
                         std::abs(scaled - (months * maintenance::kMonth)) <= factor * kMinute / 2;
  return is_months ? std::llround(months) * maintenance::kMonth : WholeMinutes(scaled);
}

// Changes the intervals and durations of a class from its present parts to `parts`.
void Resplit(int64_t parts, maintenance::PmClass& target) {
  const double factor = 1.0 * target.parts / parts;
  if (target.calendar_time > 0)
    target.calendar_time = ScaledCalendarTime(target.calendar_time, factor);
  if (target.productive_time > 0)
    target.productive_time = WholeMinutes(target.productive_time * factor);
  if (target.cycles > 0) target.cycles = std::max<int64_t>(1, std::llround(target.cycles * factor));
  if (target.duration > 0) target.duration = WholeMinutes(target.duration * factor);
  if (target.min_duration.value_or(0) > 0)
    target.min_duration = WholeMinutes(*target.min_duration * factor);
  target.parts = parts;
}

void WriteClass(const PmClass& pm, double cycle, double operating_share,
                maintenance::PmClass& target) {
  const maintenance::PmClass before = target;
  const int64_t parts = std::llround(pm.cycle / cycle);
  if (parts != target.parts) Resplit(parts, target);
  // The scheduler ignores a visit of under a tenth of the usual duration, which it would learn from
  // the whole PMs of the past.
  if (parts > maintenance::kMostPartsWithoutDuration && target.duration == 0 &&
      !target.min_duration)
    target.duration = WholeMinutes(pm.work / parts * kHour);
  // A class that goes by the calendar alone gets the plan's cycle, unless it has that already but
  // for rounding.
  const double calendar_time = cycle / operating_share * kHour;
  if (target.productive_time == 0 && target.cycles == 0 &&
      std::abs((target.calendar_time / calendar_time) - 1) > 0.01) {
    target.calendar_time = WholeMinutes(calendar_time);
  }
  if (target != before) target.grace = std::min(target.grace, WholeMinutes(calendar_time / 4));
}

}  // namespace

void AlignWithProgram(const Usage& usage, const maintenance::Program& program,
                      Measurement& measurement) {
  MoveCoveredWork(usage, program, measurement);
  for (PmClass& pm : measurement.set.pm_classes) {
    const std::optional<size_t> index = program.FindClass(pm.name);
    if (!index) continue;
    const maintenance::PmClass& asked = program.pm_classes[*index];
    pm.parts = static_cast<int>(std::min<double>(asked.parts, kMaxSplit));
    const double whole_cycle = HoursAsked(asked, usage, measurement.set.operating_share) * pm.parts;
    if (std::isinf(whole_cycle)) continue;
    // A single round of PMs says nothing of when the next one comes.
    const int64_t count = usage.pms.at(absl::AsciiStrToLower(pm.name)).started;
    AlignClass(whole_cycle, count < kFewPms || count <= usage.tools, pm, measurement);
    pm.min_cycle = pm.cycle / kMaxSplit;
    pm.max_cycle = pm.cycle;
  }
  for (const maintenance::PmClass& asked : program.pm_classes) {
    if (!usage.pms.contains(absl::AsciiStrToLower(asked.name)))
      measurement.assumed.push_back(asked.name + ": left out, as none was done within the period");
  }
}

std::vector<std::string> WritePlanInto(const ToolSet& set, const Cycles& cycles,
                                       maintenance::Program& program) {
  std::vector<std::string> notes;
  for (size_t i = 0; i < cycles.size(); ++i) {
    const PmClass& pm = set.pm_classes[i];
    const size_t index = program.FindClassByAnyName(pm.name).value_or(program.pm_classes.size());
    if (index == program.pm_classes.size()) program.pm_classes.push_back({pm.name});
    maintenance::PmClass& target = program.pm_classes[index];
    if (target.parts > 1 && target.parts != pm.parts) {
      notes.push_back(absl::StrFormat(
          "the plant has %s in %d parts already; its cycle_hours and work_hours are taken to be "
          "those of the whole PM",
          target.name, target.parts));
    }
    WriteClass(pm, cycles[i], set.operating_share, target);
    if (target.parts > 1 && target.renews) {
      notes.push_back(target.name +
                      " is marked as renewing, which a part of it may not do; check that before "
                      "you apply the split");
    }
    if (target.parts > 1 && !target.covers.empty()) {
      notes.push_back(target.name +
                      " is split, so it no longer closes the classes that it covers; leave their "
                      "tasks out of its parts");
    }
  }
  return notes;
}

}  // namespace fabtrack::queueing
