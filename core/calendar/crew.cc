#include "core/calendar/crew.h"

#include <algorithm>
#include <iterator>
#include <limits>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/scheduling/problem.h"

namespace fabtrack::calendar {
namespace {

constexpr size_t kMaxShiftsOfCrew = 100;

absl::Status CheckTechnicians(absl::string_view field, int count) {
  return Demand(count >= 0 && count <= scheduling::kMaxTechnicians, field,
                absl::StrCat("give 0 to ", scheduling::kMaxTechnicians, " technicians"));
}

int TechniciansInShift(const Crew& crew, const std::string& shift) {
  for (const auto& [name, count] : crew.by_shift) {
    if (absl::EqualsIgnoreCase(name, shift)) return count;
  }
  return crew.technicians;
}

// Whether `needed` technicians are at work for `length` hours from some hour that is `allowed`. The
// lists are of one week, which repeats. An empty `allowed` allows every hour.
bool HasRunOf(int needed, Micros length, const std::vector<int>& technicians,
              const std::vector<bool>& allowed) {
  const Micros wanted = std::min<Micros>(length, kHoursPerWeek);
  int run = 0;
  for (int hour = (2 * kHoursPerWeek) - 1; hour >= 0; --hour) {
    const int of_week = hour % kHoursPerWeek;
    run = technicians[of_week] >= needed ? run + 1 : 0;
    if (run >= wanted && (allowed.empty() || allowed[of_week])) return true;
  }
  return false;
}

}  // namespace

absl::Status Validate(const Crew& crew) {
  RETURN_IF_ERROR(At("name", e10::CheckName(crew.name)));
  if (crew.retired) return absl::OkStatus();
  RETURN_IF_ERROR(CheckTechnicians("technicians", crew.technicians));
  RETURN_IF_ERROR(CheckCount("shifts", crew.by_shift.size(), kMaxShiftsOfCrew));
  e10::NameMap<bool> seen;
  for (const auto& [name, count] : crew.by_shift) {
    RETURN_IF_ERROR(At("shifts", e10::CheckName(name)));
    RETURN_IF_ERROR(CheckTechnicians("shifts", count));
    RETURN_IF_ERROR(
        Demand(seen.emplace(name, true).second, "shifts", Quote(name) + " is given twice"));
  }
  RETURN_IF_ERROR(CheckCount("exceptions", crew.exceptions.size(), kMaxExceptions));
  for (size_t i = 0; i < crew.exceptions.size(); ++i) {
    const std::string path = absl::StrCat("exceptions[", i, "]");
    RETURN_IF_ERROR(
        Demand(!crew.exceptions[i].period.empty(), path + ".to", "give a time after `from`"));
    RETURN_IF_ERROR(CheckTechnicians(path + ".technicians", crew.exceptions[i].technicians));
  }
  return absl::OkStatus();
}

std::vector<int> TechniciansByHour(const Crew& crew, const Hours& hours,
                                   const std::vector<WorkedShift>& worked) {
  // Each number holds from its time until the next one's.
  std::map<Micros, int> steps;
  for (const WorkedShift& shift : worked) {
    steps[shift.period.from] = TechniciansInShift(crew, shift.name);
  }
  steps[hours.end()] = 0;
  for (const Crew::Exception& exception : crew.exceptions) {
    const Period period = {std::max(exception.period.from, hours.origin),
                           std::min(exception.period.to, hours.end())};
    if (period.empty()) continue;
    steps.emplace(period.to, std::prev(steps.upper_bound(period.to))->second);
    steps.erase(steps.lower_bound(period.from), steps.lower_bound(period.to));
    steps[period.from] = exception.technicians;
  }
  std::vector<int> fewest(hours.count, std::numeric_limits<int>::max());
  for (auto step = steps.begin(); step->first < hours.end(); ++step) {
    const int end = std::min(hours.count, hours.Ceil(std::next(step)->first));
    for (int hour = std::max(0, hours.Floor(step->first)); hour < end; ++hour) {
      fewest[hour] = std::min(fewest[hour], step->second);
    }
  }
  return fewest;
}

StaffingCheck::StaffingCheck(const std::vector<Crew>& crews, const std::vector<e10::Shift>& shifts)
    : shifts_(shifts), worked_(ShiftsIn({week_.origin, week_.end()}, absl::UTCTimeZone(), shifts)) {
  for (const Crew& crew : crews) {
    Strength& strength = crews_[crew.name];
    strength.in_a_week = TechniciansByHour(
        {.technicians = crew.technicians, .by_shift = crew.by_shift}, week_, worked_);
    strength.exceptions = crew.exceptions;
  }
}

absl::Status StaffingCheck::Check(const Crew& crew) const {
  for (const auto& [name, count] : crew.by_shift) {
    RETURN_IF_ERROR(CheckShift(name, "crew " + Quote(crew.name)));
  }
  return absl::OkStatus();
}

absl::Status StaffingCheck::Check(const maintenance::Program& program) const {
  for (size_t i = 0; i < program.pm_classes.size(); ++i) {
    const maintenance::PmClass& pm = program.pm_classes[i];
    if (pm.crew.empty() && pm.shifts.empty()) continue;
    RETURN_IF_ERROR(Within(
        absl::StrCat("pm_classes[", i, "]"),
        CheckClass(pm, absl::StrCat("PM ", Quote(pm.name), " of program ", Quote(program.name)))));
  }
  return absl::OkStatus();
}

absl::Status StaffingCheck::CheckShift(const std::string& name, const std::string& user) const {
  const auto is_it = [&](const e10::Shift& each) {
    return absl::EqualsIgnoreCase(each.name, name);
  };
  return Demand(absl::c_any_of(shifts_, is_it), "shifts",
                absl::StrCat(user, " names the unknown shift ", Quote(name),
                             "; list it under the plant's shifts"));
}

absl::Status StaffingCheck::CheckClass(const maintenance::PmClass& pm,
                                       const std::string& user) const {
  for (const std::string& name : pm.shifts) RETURN_IF_ERROR(CheckShift(name, user));
  if (pm.crew.empty()) return absl::OkStatus();
  const auto crew = crews_.find(pm.crew);
  RETURN_IF_ERROR(Demand(
      crew != crews_.end(), "crew",
      absl::StrCat(user, " needs the unknown crew ", Quote(pm.crew), "; list it under crews")));
  for (const Crew::Exception& each : crew->second.exceptions) {
    if (each.technicians >= pm.technicians && each.period.to - each.period.from >= pm.duration)
      return absl::OkStatus();
  }
  const Micros length = std::max<Micros>(1, (pm.duration + kHour - 1) / kHour);
  const std::vector<bool> allowed =
      pm.shifts.empty() ? std::vector<bool>() : HoursStartingIn(pm.shifts, week_, worked_);
  return Demand(HasRunOf(pm.technicians, length, crew->second.in_a_week, allowed), "technicians",
                absl::StrCat(user, " needs ", Counted(pm.technicians, "technician"), " for ",
                             Counted(length, "hour"), ", and crew ", Quote(pm.crew),
                             " never has that from a full hour",
                             pm.shifts.empty() ? "" : " of the PM's shifts"));
}

}  // namespace fabtrack::calendar
