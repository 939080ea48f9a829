#include "core/maintenance/visit.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace fabtrack::maintenance {

const NamedClass* Visit::Find(absl::string_view pm_class) const {
  const auto found = absl::c_find_if(classes, [&](const NamedClass& named) {
    return absl::EqualsIgnoreCase(named.name, pm_class);
  });
  return found == classes.end() ? nullptr : &*found;
}

Activity ActivityOf(const e10::Tool& tool, const e10::PartSet& with_classes,
                    const e10::ToolState& state, e10::PartId part, e10::PartId changed,
                    const e10::Condition& after) {
  const auto condition_of = [&](e10::PartId each) -> const e10::Condition& {
    return each == changed ? after : state.parts[each].condition;
  };
  const e10::Condition& own = condition_of(part);
  Activity activity = {.state = own.state.code.basic};
  const e10::Layout& layout = tool.LayoutOf(state.definition);
  if (!e10::IsDerived(layout.RoleOf(part))) {
    if (IsHostsPm(own)) activity.pm = own.state.notes->pm_class;
    return activity;
  }
  for (const e10::PartId member : layout.MembersOf(part)) {
    const e10::Condition& condition = condition_of(member);
    if (!IsHostsPm(condition)) continue;
    const std::string& names = condition.state.notes->pm_class;
    if (names.empty() && (!IsHostsPm(own) || absl::c_linear_search(with_classes, member))) continue;
    std::string& all = activity.pm ? *activity.pm : activity.pm.emplace();
    absl::StrAppend(&all, all.empty() || names.empty() ? "" : ";", names);
  }
  return activity;
}

std::vector<absl::string_view> SplitClasses(absl::string_view names) {
  std::vector<absl::string_view> split = absl::StrSplit(names, ';', absl::SkipWhitespace());
  for (absl::string_view& name : split) name = absl::StripAsciiWhitespace(name);
  return split;
}

std::optional<Visit> VisitFinder::AdvanceTo(Micros time) {
  if (time <= now_) return std::nullopt;
  const Micros from = std::exchange(now_, time);
  if (activity_.pm) {
    AddWork(time - from);
  } else if (activity_.state == e10::BasicState::kSdt) {
    (visit_ && stay_has_work_ ? visit_->setup : stay_before_work_) += time - from;
  } else if (visit_ && e10::IsUp(activity_.state)) {
    uptime_ += time - from;
    if (uptime_ >= kUptimeAfterVisit) return EndVisit();
  }
  return std::nullopt;
}

std::optional<Visit> VisitFinder::Enter(Micros time, const Activity& activity) {
  std::optional<Visit> ended = AdvanceTo(time);
  if (activity == activity_) return ended;
  activity_ = activity;
  if (activity.state != e10::BasicState::kSdt) {
    stay_has_work_ = false;
    stay_before_work_ = 0;
  }
  if (activity.pm) {
    StartWork();
    return ended;
  }
  if (stretch_classes_.empty()) earlier_unnamed_work_ += stretch_work_;
  stretch_work_ = stretch_named_work_ = 0;
  stretch_classes_.clear();
  return visit_ && activity.state == e10::BasicState::kPrd ? EndVisit() : ended;
}

std::optional<Visit> VisitFinder::EndVisit() {
  earlier_unnamed_work_ = stretch_work_ = stretch_named_work_ = 0;
  stretch_classes_.clear();
  activity_.pm.reset();
  return std::exchange(visit_, std::nullopt);
}

void VisitFinder::AddWork(Micros length) {
  if (!visit_) return;
  visit_->period.to = now_;
  visit_->work += length;
  if (activity_.state == e10::BasicState::kSdt) visit_->work_while_down += length;
  stretch_work_ += length;
  for (const size_t i : reported_classes_) {
    visit_->classes[i].share += length / std::ssize(reported_classes_);
  }
  for (size_t i = 0; i < visit_->classes.size(); ++i) {
    if (stretch_classes_.empty() || absl::c_linear_search(stretch_classes_, i)) {
      visit_->classes[i].work += length;
    }
  }
  if (reported_classes_.empty()) return;
  stretch_named_work_ += length;
  for (const size_t i : stretch_classes_) {
    if (!absl::c_linear_search(reported_classes_, i)) visit_->classes[i].doubtful_work += length;
  }
}

void VisitFinder::StartWork() {
  if (!activity_.pm) return;
  Visit& visit = visit_ ? *visit_ : visit_.emplace(Visit{.period = {now_, now_}});
  visit.period.to = now_;
  uptime_ = 0;
  if (activity_.state == e10::BasicState::kSdt) {
    stay_has_work_ = true;
    visit.setup += std::exchange(stay_before_work_, 0);
  }

  const std::vector<absl::string_view> names = SplitClasses(*activity_.pm);
  if (!names.empty() && stretch_classes_.empty()) {
    // The stretch had counted for every class, as it had named none.
    for (NamedClass& named : visit.classes) named.work -= stretch_work_;
  }
  reported_classes_.clear();
  for (const absl::string_view name : names) {
    const NamedClass* named = visit.Find(name);
    if (named == nullptr && visit.classes.size() == kMaxClassesInVisit) continue;
    if (named == nullptr) {
      visit.classes.push_back({std::string(name), now_, /*share=*/0, earlier_unnamed_work_,
                               /*doubtful_work=*/earlier_unnamed_work_});
      named = &visit.classes.back();
    }
    const auto index = static_cast<size_t>(named - visit.classes.data());
    if (!absl::c_linear_search(reported_classes_, index)) reported_classes_.push_back(index);
    if (absl::c_linear_search(stretch_classes_, index)) continue;
    stretch_classes_.push_back(index);
    visit.classes[index].work += stretch_work_;
    visit.classes[index].doubtful_work += stretch_named_work_;
  }
}

}  // namespace fabtrack::maintenance
