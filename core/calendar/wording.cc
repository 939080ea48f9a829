#include "core/calendar/wording.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/counted.h"

namespace fabtrack::calendar {

std::string Wording::Of(const Occurrence& pm, const scheduling::Reason& reason) const {
  using Kind = scheduling::Reason::Kind;
  const std::string other = reason.other ? NameOfTask(*reason.other) : "";
  const int count = formulation_.hours.count;
  const int free_from = reason.free_from.value_or(count);
  std::string until = pm.planned ? " when due" : " within the horizon";
  if (free_from < count && formulation_.hours.StartOf(free_from) == pm.start) {
    until = " until " + TimeOf(free_from);
  }
  switch (reason.kind) {
    case Kind::kPinned:
      return pm.booking && pm.pinned() ? "pinned by " + pm.booking->pinned_by : "accepted";
    case Kind::kBundled:
      return "with " + other;
    case Kind::kNotYetDue:
      return "not due within the horizon";
    case Kind::kWhenDue:
      return reason.due < std::max(0, reason.earliest) ? "as soon as it may" : "when due";
    case Kind::kNotAllowed:
      return "none of its shifts" + until;
    case Kind::kEntityBusy:
      return absl::StrCat(other, " is in the way");
    case Kind::kNoTechnician:
      return "no technician" + until;
    case Kind::kToolLimit:
      return "too many tools in PM" + until;
    case Kind::kNextOne:
      return "so that the PM after it falls better";
    case Kind::kApart:
      return "apart from " + other;
    case Kind::kLessWaiting:
      return "less work waits than when due";
    case Kind::kSteady:
      return "as planned before, since moving would gain little";
    case Kind::kNoDifference:
      break;
  }
  return "as good as when due";
}

std::string Wording::Of(const scheduling::Shortage& shortage) const {
  using Kind = scheduling::Shortage::Kind;
  const size_t first = shortage.tasks.front();
  if (shortage.kind == Kind::kWindow) {
    return absl::StrCat("the window of ", NameOfTask(first), " has no start left");
  }
  const int hours = shortage.to - shortage.from;
  const char* const up_to = shortage.total == int64_t{shortage.most} * hours ? "" : "up to ";
  std::string text;
  if (shortage.kind == Kind::kTechnicians) {
    text = absl::StrCat("crew ", shortage.name, " is short of ", up_to,
                        Counted(shortage.most, "technician"));
  } else if (shortage.kind == Kind::kToolsInPm) {
    const auto& sets = formulation_.problem.tool_sets;
    const auto set = std::ranges::find(sets, shortage.name, &scheduling::ToolSet::name);
    text = absl::StrCat("max_tools_in_pm of ", situation_.groups[set - sets.begin()].name,
                        " is too low by ", up_to, shortage.most);
  } else {
    text = absl::StrCat(shortage.name, " would need ", up_to, shortage.most + 1, " PMs at once");
  }
  absl::StrAppend(&text, " for ", Counted(hours, "hour"), " from ", TimeOf(shortage.from), ", for ",
                  NameOfTask(first));
  if (shortage.tasks.size() > 1) {
    absl::StrAppend(&text, " and ", Counted(std::ssize(shortage.tasks) - 1, "other PM"));
  }
  return text;
}

std::string Wording::NameOfTask(size_t task) const {
  const Occurrence& pm = occurrences_[formulation_.occurrence_of[task]];
  const CoveredEntity& entity = situation_.entities[pm.entity];
  const std::string& pm_class = ClassOf(*entity.program, pm.pm_class).name;
  return absl::StrCat(entity.name, "'s ", pm_class.empty() ? "PM" : pm_class);
}

std::string Wording::TimeOf(int hour) const {
  return DayAndTime(formulation_.hours.StartOf(hour), situation_.zone);
}

}  // namespace fabtrack::calendar
