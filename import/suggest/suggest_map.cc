#include "import/suggest/suggest_map.h"

#include <algorithm>
#include <cstddef>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "import/length_parser.h"
#include "import/suggest/column_guess.h"
#include "import/suggest/header_words.h"
#include "import/suggest/map_text.h"
#include "import/suggest/time_advice.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

void Introduce(const File& file, const TableSample& sample, MapText& map) {
  constexpr size_t kShownTitles = 10;
  map.Comment(
      0, absl::StrCat("A map for ", file.name(), ", from ", sample.has_more ? "its first " : "its ",
                      Counted(std::ssize(sample.rows), "row"), "."));
  map.Comment(0,
              "Answer each question and check each guess. Then try it with --map and --dry-run.");
  if (!sample.note.empty()) map.Comment(0, "Note: " + sample.note);
  for (size_t i = 0; i < std::min(kShownTitles, sample.titles.size()); ++i) {
    std::vector<std::string> cells = sample.titles[i];
    std::erase(cells, "");
    map.Comment(0, "Above the table, and not read: " + Quote(absl::StrJoin(cells, " ")));
  }
}

class MapSuggester {
 public:
  MapSuggester(const TableSample& sample, const ReadOptions& options, MapText& map)
      : sample_(&sample),
        options_(&options),
        guess_(GuessColumns(sample, options.entity.empty())),
        map_(&map) {}

  void Write() {
    map_->StartSection();
    map_->Comment(0, absl::StrCat("Shape: ", Shape()));
    map_->Line(0, "columns:");
    WriteTimeColumns();
    WriteEntityColumns();
    WriteOtherColumns();
    if (!times().start.empty()) {
      map_->StartSection();
      AdviseOnTimes(*sample_, times(), *options_, *map_);
    }
    WriteAlarms();
    WriteStates();
    WriteStopQuestions();
  }

 private:
  const TimeColumns& times() const { return guess_.times; }
  const std::string& header(size_t column) const { return sample_->header[column]; }

  bool SharesDate() const {
    return times().start.size() == 2 && times().end.size() == 2 &&
           times().start.front() == times().end.front();
  }

  const char* Shape() const {
    if (times().start.empty()) return "not known, as no column with dates was found.";
    if (guess_.alarms) return "alarms set and cleared. An entity is stopped while any is set.";
    if (!times().length.empty()) return "a start and a length.";
    if (SharesDate()) {
      return "one date and two clock times. An end before its start is on the next day.";
    }
    if (!times().end.empty()) return "intervals. A row with no end still lasts.";
    return "a state history. Each row's state lasts until the entity's next row.";
  }

  // A column goes by its position if its header would not single it out.
  std::string NameInMap(size_t column) const {
    constexpr size_t kLongestName = 200;
    const std::string& name = header(column);
    if (name.empty() || IsDigits(name) || name.size() > kLongestName ||
        std::ranges::count(sample_->header, name) > 1) {
      return absl::StrCat(column + 1);
    }
    return YamlString(name);
  }

  std::string NamesInMap(const ColumnList& columns) const {
    const std::string names = absl::StrJoin(
        columns, ", ", [this](std::string* out, size_t column) { *out += NameInMap(column); });
    return columns.size() == 1 ? names : "[" + names + "]";
  }

  std::string ExampleOf(const ColumnList& columns) const {
    std::vector<std::string> cells;
    for (const size_t column : columns) {
      if (const std::string cell = sample_->Example(column); !cell.empty()) {
        cells.push_back(Quote(cell));
      }
    }
    return cells.empty() ? "empty" : absl::StrJoin(cells, " ");
  }

  // `is_usual` says whether the header is one that an import knows for this key.
  void WriteColumns(const char* key, const ColumnList& columns, bool is_usual) {
    if (columns.empty()) return;
    if (!is_usual) {
      map_->Guess(
          1, absl::StrCat("The ", key, " was picked by its cells and the words of its header."));
    }
    map_->Line(1, absl::StrCat(key, ": ", NamesInMap(columns)), ExampleOf(columns));
  }

  // Of a date and a time of day, both headers must be usual.
  bool IsUsual(const ColumnList& columns, const ColumnRole& role) const {
    return !columns.empty() && IsUsualHeader(header(columns.back()), role) &&
           (columns.size() == 1 || role.columns == &Columns::reason ||
            IsUsualTimeHeader(header(columns.front())));
  }

  void AskForColumn(int depth, const char* key, const std::string& question) {
    map_->Ask(depth, question);
    map_->Line(depth, absl::StrCat(key, ": \"?\""));
  }

  void WriteTimeColumns() {
    const ColumnList& start = times().start;
    const char* key = times().has_intervals() ? "start" : "time";
    if (start.empty()) {
      AskForColumn(1, key, "Which column says when a row began? Give [DATE, CLOCK] if it has two.");
    }
    WriteColumns(
        key, start,
        IsUsual(start, kTimeRole) || (times().has_intervals() && IsUsual(start, kStartRole)));
    if (!start.empty() && !times().end.empty() && times().end.back() < start.back()) {
      map_->Guess(1,
                  "The end stands before the start in the file. Swap them if they are the times "
                  "at which a machine stopped and started again.");
    }
    WriteColumns("end", times().end, IsUsual(times().end, kEndRole));
    WriteColumns("duration", times().length,
                 !times().length.empty() && IsHeaderOfLengths(header(times().length.front())));
    if (!times().others.empty()) {
      map_->Guess(1,
                  absl::StrCat("Times or lengths in ", NamesInMap(times().others),
                               " are not read. A row that has an end needs `start`, and `end` or "
                               "`duration`."));
    }
  }

  void WriteEntityColumns() {
    if (!options_->entity.empty()) {
      map_->Comment(1, "Every row is of the entity that --entity gives, so pass that again.");
    } else if (guess_.entity.empty()) {
      AskForColumn(1, "entity",
                   "Which column names the tool? If the whole file is of one tool, delete the line "
                   "and pass --entity NAME.");
    }
    WriteColumns(guess_.module.empty() ? "entity" : "tool", guess_.entity,
                 IsUsual(guess_.entity, kToolRole) || IsUsual(guess_.entity, kModuleRole));
    WriteColumns("module", guess_.module, true);
    NameRivals("entity", kToolRole);
  }

  // Says so if a column that is not read has as good a header as the one that is.
  void NameRivals(const char* key, const ColumnRole& role) {
    for (const size_t column : guess_.unused) {
      if (!IsUsualHeader(header(column), role)) continue;
      map_->Guess(1, absl::StrCat(NameInMap(column), " is not read, but could be the ", key, "."));
    }
  }

  void WriteOtherColumns() {
    if (guess_.state.empty() && !times().has_intervals() && !guess_.has_other_events) {
      AskForColumn(1, "state",
                   "Which column has the state that each row enters? If the rows are stops, change "
                   "`time` to `start`, and this key to `end` or `duration`.");
    }
    WriteColumns("state", guess_.state, IsUsual(guess_.state, kStateRole));
    NameRivals("state", kStateRole);
    WriteColumns("substate", guess_.substate, true);
    WriteColumns("reason", guess_.reason, IsUsual(guess_.reason, kReasonRole));
    if (guess_.unused.empty()) return;
    map_->Line(1, "ignore:", "not read; move one to a key above or to `labels` to use it");
    for (const size_t column : guess_.unused) {
      map_->Line(2, "- " + NameInMap(column), ExampleOf({column}));
    }
  }

  void WriteAlarms() {
    if (!guess_.alarms) return;
    map_->StartSection();
    map_->Guess(0,
                "These two words set and clear an alarm. If they are states, delete `alarms`, "
                "and give them under `states`.");
    map_->Line(0, "alarms:");
    map_->Line(1, "set: " + YamlString(guess_.alarms->set));
    map_->Line(1, "clear: " + YamlString(guess_.alarms->clear));
    if (guess_.alarm_key.empty()) {
      AskForColumn(1, "key", "Which column tells one alarm from another?");
      return;
    }
    map_->Guess(1, "This column tells one alarm from another.");
    map_->Line(1, "key: " + NamesInMap(guess_.alarm_key), ExampleOf(guess_.alarm_key));
  }

  void WriteStates() {
    std::vector<const StateWord*> unknown;
    std::vector<std::string> known;
    for (const StateWord& word : guess_.states.words) {
      if (guess_.alarms && (word.text == guess_.alarms->set || word.text == guess_.alarms->clear)) {
        continue;
      }
      if (word.meaning.empty()) {
        unknown.push_back(&word);
      } else {
        known.push_back(absl::StrCat(Quote(word.text), " is ", word.meaning));
      }
    }
    if (known.empty() && unknown.empty() && !guess_.states.has_more) return;
    map_->StartSection();
    if (!known.empty()) map_->Comment(0, "States that need no map: " + absl::StrJoin(known, "; "));
    if (guess_.states.has_more) {
      map_->Guess(0,
                  "The column of states has too many or too long words to list them all. It may "
                  "be the reason.");
    }
    if (unknown.empty()) return;
    map_->Ask(0, guess_.alarms
                     ? "What does each other word do? Write skip to leave its rows out, or "
                       "move it to a list under `set` or `clear`."
                     : "Which state is each word? Write PRD (productive), SBY (standby), ENG "
                       "(engineering), SDT (scheduled down), UDT (unscheduled down), NST (not "
                       "scheduled), or skip to leave its rows out.");
    map_->Line(0, "states:");
    for (const StateWord* word : unknown) {
      map_->Line(1, YamlString(word->text) + ":", Counted(word->rows, "row"));
    }
  }

  bool HasRowWithoutState() const {
    if (guess_.state.empty()) return !guess_.has_other_events;
    return std::ranges::any_of(
        sample_->rows, [this](const auto& row) { return row[guess_.state.front()].empty(); });
  }

  void WriteStopQuestions() {
    if (!guess_.alarms && !times().has_intervals()) return;
    if (guess_.alarms || HasRowWithoutState()) {
      map_->StartSection();
      map_->Ask(0, absl::StrCat("Which state is a tool in, ",
                                guess_.alarms ? "while an alarm is set" : "if its row names none",
                                "? UDT counts each stop as a failure; SDT is for planned ones."));
      if (guess_.state.empty()) {
        map_->Comment(0, "If a column tells them apart, give it as `state` under `columns`.");
      }
      map_->Line(0, "default_state:");
    }
    map_->StartSection();
    if (!guess_.alarms && std::ranges::any_of(guess_.states.words, &StateWord::is_uptime)) {
      map_->Comment(0, "The rows give uptime too, so any time between them is untracked.");
    } else {
      WritePeriodQuestions();
    }
    if (guess_.alarms) return;
    map_->Comment(0,
                  "Rows of one tool that overlap are refused, unless you add `overlaps: merge`.");
  }

  void WritePeriodQuestions() {
    map_->Ask(0,
              "Which state is a tool in between its stops? Most logs mean PRD, or SBY for a tool "
              "that mostly waits. If the rows cover all time, delete this line and `covers`.");
    map_->Line(0, "between:");
    map_->Ask(0,
              "Of which period is this a complete log? Write times such as 2025-03-01 or "
              "2025-03-01T06:00Z. Without `covers`, the time before a tool's first stop is "
              "untracked, and its uptime comes out too low.");
    map_->Line(0, "covers:");
    map_->Line(1, "from:");
    map_->Line(1, "to:");
    map_->Comment(1, "To count tools that never stopped, add `tool_set: NAME` from the plant.");
  }

  const TableSample* sample_;
  const ReadOptions* options_;
  ColumnGuess guess_;
  MapText* map_;
};

}  // namespace

absl::StatusOr<std::string> SuggestMap(const File& file, const ReadOptions& options) {
  ASSIGN_OR_RETURN(const TableSample sample, SampleTable(file, options));
  MapText map;
  Introduce(file, sample, map);
  if (const auto columns = FindColumns(sample.header, {}); columns.ok() && columns->is_history()) {
    map.Comment(0, "Shape: the CSV of `fabtrack history`, which needs no map.");
  } else {
    MapSuggester(sample, options, map).Write();
  }
  return map.text();
}

}  // namespace fabtrack::importing
