#include "import/columns.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "google/protobuf/reflection.h"
#include "import/column_roles.h"
#include "import/length_parser.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

std::vector<ColumnRole> AllRoles() {
  std::vector<ColumnRole> roles = {kTimeRole, kStartRole,  kEndRole,   kDurationRole, kEntityRole,
                                   kToolRole, kModuleRole, kStateRole, kSubstateRole, kReasonRole};
  roles.insert(roles.end(), kDetailRoles.begin(), kDetailRoles.end());
  return roles;
}

class ColumnFinder {
 public:
  ColumnFinder(const std::vector<std::string>& header, const v1::ImportMap& map,
               const std::string& entity)
      : header_(&header), map_(&map), taken_(header.size()), found_{.fixed_entity = entity} {}

  absl::StatusOr<Columns> Find() {
    RETURN_IF_ERROR(TakeNamed());
    tells_states_ = IsThere(kStateRole) || HasToolEvents();
    RETURN_IF_ERROR(RecogniseTimes());
    RETURN_IF_ERROR(RecogniseEntity());
    RETURN_IF_ERROR(Recognise(kStateRole));
    if (found_.has_alarms()) {
      RETURN_IF_ERROR(Recognise(kAlarmWordRole));
      if (found_.state.empty()) return Missing("state", "; it has the words that set and clear");
    }
    if (!InMap("state")) RETURN_IF_ERROR(Recognise(kSubstateRole));
    RecogniseHistory();
    for (const ColumnRole& role : kDetailRoles) RETURN_IF_ERROR(Recognise(role));
    if (found_.reason.empty()) found_.reason = Take(Matching(kReasonRole.headers));
    found_.reason.insert(found_.reason.end(), found_.alarm_key.begin(), found_.alarm_key.end());
    if (!tells_states_ && !found_.has_alarms()) RETURN_IF_ERROR(CheckLogOfStops());
    TakeLabelsAndRest();
    return found_;
  }

 private:
  std::vector<std::string> NamesInMap(const char* key) const {
    const auto names = v1::ColumnMap::GetReflection()->GetRepeatedFieldRef<std::string>(
        map_->columns(), v1::ColumnMap::descriptor()->FindFieldByName(key));
    return {names.begin(), names.end()};
  }
  bool InMap(const char* key) const { return !NamesInMap(key).empty(); }

  bool IsThere(const ColumnRole& role) const {
    return !(found_.*role.columns).empty() || Suggested(role);
  }

  // Whether some column gives cycles or automation states.
  bool HasToolEvents() const {
    return std::ranges::any_of(kDetailRoles, [this](const ColumnRole& role) {
      return MakesEvents(role) && IsThere(role);
    });
  }

  absl::Status CheckLogOfStops() const {
    const char* alarms_advice = Suggested(kAlarmWordRole) && !found_.has_intervals()
                                    ? ". If the rows set and clear alarms, put there instead:\n"
                                      "alarms: {key: COLUMN, set: WORD, clear: WORD}"
                                    : "";
    if (map_->default_state().empty()) {
      return Missing("state", found_.has_intervals() ? "; or, if each row is a stop, put there:\n"
                                                       "default_state: UDT\nbetween: PRD"
                                                     : alarms_advice);
    }
    if (found_.has_intervals() || map_->between().empty()) return absl::OkStatus();
    return Missing(
        "end",
        absl::StrCat(", or a length with columns.duration; without one no stop would ever end",
                     alarms_advice));
  }

  absl::Status TakeNamed() {
    for (const auto& [one, other] :
         {std::pair("time", "start"), std::pair("end", "duration"), std::pair("entity", "tool")}) {
      if (!InMap(one) || !InMap(other)) continue;
      return absl::InvalidArgumentError(
          absl::StrCat("the map's columns may have ", one, " or ", other, ", but not both"));
    }
    const auto& alarm_key = map_->alarms().key();
    ASSIGN_OR_RETURN(found_.alarm_key,
                     TakeNames("alarms.key", {alarm_key.begin(), alarm_key.end()}));
    for (const ColumnRole& role : AllRoles()) {
      ASSIGN_OR_RETURN(const ColumnList columns, TakeNamed(role.key));
      if (columns.size() > role.most_in_map) {
        return absl::InvalidArgumentError(absl::StrCat(
            "the map's columns.", role.key, " has too many columns; give ", role.most_in_map));
      }
      if (!columns.empty()) found_.*role.columns = columns;
    }
    ASSIGN_OR_RETURN(const ColumnList labels, TakeNamed("labels"));
    for (const size_t column : labels) {
      const std::string& name = (*header_)[column];
      found_.labels.emplace_back(name.empty() ? absl::StrCat(column + 1) : name, column);
    }
    return TakeNamed("ignore").status();
  }

  absl::StatusOr<ColumnList> TakeNamed(const char* key) {
    return TakeNames(absl::StrCat("columns.", key), NamesInMap(key));
  }

  absl::StatusOr<ColumnList> TakeNames(const std::string& path,
                                       const std::vector<std::string>& names) {
    ColumnList columns;
    for (const std::string& name : names) {
      const ColumnList matches = Named(name);
      if (matches.size() != 1) {
        return absl::InvalidArgumentError(
            absl::StrCat("the map's ", path, " has ", Quote(name), ", which is ",
                         matches.empty() ? "not" : "more than once", " among the columns ",
                         AllNames(), "; give one header, or a position from 1"));
      }
      columns.push_back(matches.front());
    }
    return Take(columns);
  }

  ColumnList Named(const std::string& name) const {
    if (size_t position = 0; IsDigits(name) && absl::SimpleAtoi(name, &position)) {
      return Where([&](size_t i) { return i + 1 == position; });
    }
    ColumnList exact = Where([&](size_t i) { return (*header_)[i] == name; });
    if (!exact.empty() || Simplify(name).empty()) return exact;
    return Where([&](size_t i) { return Simplify((*header_)[i]) == Simplify(name); });
  }

  absl::Status RecogniseTimes() {
    if (found_.has_alarms()) return RecogniseTimeOfAlarms();
    if (InMap("time") && tells_states_ && !found_.has_intervals()) return absl::OkStatus();
    if (found_.duration.empty()) RETURN_IF_ERROR(Recognise(kEndRole));
    const bool has_start = InMap("start") || (!InMap("time") && Suggested(kStartRole));
    // Beside the time of a cycle or of a tool's own state, a length is that of a task.
    if (!found_.has_intervals() && (has_start || !HasToolEvents())) {
      RETURN_IF_ERROR(RecogniseDuration());
      found_.may_be_transitions = found_.has_intervals() && tells_states_ && !has_start;
    }
    // Read as transitions, a log of outages would leave every tool down for good.
    if (has_start && !found_.has_intervals()) {
      return Missing("end",
                     absl::StrCat(", or a length with columns.duration", TransitionsAdvice()));
    }
    RETURN_IF_ERROR(Recognise(has_start ? kStartRole : kTimeRole));
    if (found_.start.empty()) return Missing(found_.has_intervals() ? "start" : "time");
    if (has_start) ShareDateColumn(Matching(kTimeRole.date_headers), found_.start);
    if (found_.start.size() == 2) ShareDateColumn({found_.start[0]}, found_.end);
    return absl::OkStatus();
  }

  // A column that turns out to hold whole times loses nothing, as those outrank the date beside
  // them.
  void ShareDateColumn(const ColumnList& date, ColumnList& time) {
    if (date.size() == 1 && time.size() == 1) time.insert(time.begin(), Take(date).front());
  }

  const char* TransitionsAdvice() const {
    return tells_states_ ? "; or name columns.time if each row lasts until the next" : "";
  }

  absl::Status RecogniseDuration() {
    found_.duration =
        Take(Where([&](size_t i) { return !taken_[i] && IsHeaderOfLengths((*header_)[i]); }));
    if (found_.duration.size() < 2) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrCat("the columns ", Names(found_.duration),
                                                   " could each be the duration; choose one with "
                                                   "columns.duration in a map file (--map)",
                                                   TransitionsAdvice()));
  }

  absl::Status RecogniseTimeOfAlarms() {
    if (found_.has_intervals()) {
      return absl::InvalidArgumentError(
          "the map has alarms, and also columns.end or duration. If each row has both ends of an "
          "alarm, replace alarms by `overlaps: merge`");
    }
    RETURN_IF_ERROR(Recognise(kTimeRole));
    return found_.start.empty() ? Missing("time") : absl::OkStatus();
  }

  absl::Status RecogniseEntity() {
    if (!InMap("entity")) {
      RETURN_IF_ERROR(Recognise(kToolRole));
      RETURN_IF_ERROR(Recognise(kModuleRole));
    }
    if (!found_.fixed_entity.empty()) {
      if (found_.entity.empty()) return absl::OkStatus();
      return absl::InvalidArgumentError(absl::StrCat("the file names its entities in ",
                                                     Names(found_.entity), "; leave out --entity"));
    }
    if (found_.entity.empty()) found_.entity.swap(found_.module);
    if (!found_.entity.empty()) return absl::OkStatus();
    return Missing("entity", "; or pass --entity NAME if the file is of one tool");
  }

  // In other files a column headed "code" is as likely to hold an alarm's, so it is read only if
  // all the headers of `fabtrack history` are there. The cause is derived, and needs no reading.
  void RecogniseHistory() {
    for (const char* name : {"entity", "start", "end", "state", "code", "reason", "cause"}) {
      if (Named(name).size() != 1) return;
    }
    if (found_.state != Named("state") || !found_.substate.empty()) return;
    found_.history_code = Take(Matching("code"));
    Take(Matching("cause"));
  }

  absl::Status Recognise(const ColumnRole& role) {
    ColumnList& columns = found_.*role.columns;
    if (!columns.empty()) return absl::OkStatus();
    for (const char* headers : {role.date_headers, role.headers}) {
      const ColumnList matches = Take(Matching(headers));
      if (matches.size() > 1) {
        return absl::InvalidArgumentError(
            absl::StrCat("the columns ", Names(matches), " could each be the ", role.key,
                         "; choose one with columns.", role.key, " in a map file (--map)"));
      }
      columns.insert(columns.end(), matches.begin(), matches.end());
    }
    return absl::OkStatus();
  }

  void TakeLabelsAndRest() {
    for (const size_t column : Where([&](size_t i) { return !taken_[i]; })) {
      const std::string& name = (*header_)[column];
      if (absl::StartsWithIgnoreCase(name, "label.") ||
          absl::StartsWithIgnoreCase(name, "labels.")) {
        found_.labels.emplace_back(name.substr(name.find('.') + 1), column);
      } else if (!name.empty()) {
        found_.unread.push_back(column);
      }
    }
  }

  template <class Predicate>
  ColumnList Where(Predicate holds) const {
    ColumnList columns;
    for (size_t i = 0; i < header_->size(); ++i) {
      if (holds(i)) columns.push_back(i);
    }
    return columns;
  }

  // Returns the columns not yet taken whose header is among `headers`, in the order of `headers`.
  ColumnList Matching(const char* headers) const {
    ColumnList columns;
    for (const absl::string_view wanted : absl::StrSplit(headers, ' ', absl::SkipEmpty())) {
      const ColumnList matches =
          Where([&](size_t i) { return !taken_[i] && Simplify((*header_)[i]) == wanted; });
      columns.insert(columns.end(), matches.begin(), matches.end());
    }
    return columns;
  }

  bool Suggested(const ColumnRole& role) const {
    return !Matching(role.headers).empty() || !Matching(role.date_headers).empty();
  }

  ColumnList Take(ColumnList columns) {
    for (const size_t column : columns) taken_[column] = true;
    return columns;
  }

  std::string Names(const ColumnList& columns) const { return QuoteHeaders(*header_, columns); }
  std::string AllNames() const {
    return Names(Where([](size_t) { return true; }));
  }

  absl::Status Missing(const char* key, const std::string& other_remedy = "") const {
    return absl::InvalidArgumentError(absl::StrCat("no ", key, " column among ", AllNames(),
                                                   "; name it with columns.", key,
                                                   " in a map file (--map)", other_remedy));
  }

  const std::vector<std::string>* header_;
  const v1::ImportMap* map_;
  std::vector<bool> taken_;
  // Whether some column gives states or cycles, so that the rows are not all in `default_state`.
  bool tells_states_ = false;
  Columns found_;
};

}  // namespace

absl::StatusOr<Columns> FindColumns(const std::vector<std::string>& header,
                                    const v1::ImportMap& map, const std::string& entity) {
  return ColumnFinder(header, map, entity).Find();
}

std::string QuoteHeaders(const std::vector<std::string>& header, const ColumnList& columns) {
  constexpr size_t kShown = 30;
  std::vector<std::string> names;
  for (const size_t column : columns) names.push_back(Quote(header[column]));
  if (names.size() > kShown) {
    names[kShown] = "...";
    names.resize(kShown + 1);
  }
  return absl::StrJoin(names, ", ");
}

}  // namespace fabtrack::importing
