#include "import/suggest/column_guess.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/strings/match.h"
#include "import/suggest/header_words.h"

namespace fabtrack::importing {
namespace {

class ColumnGuesser {
 public:
  explicit ColumnGuesser(const TableSample& sample)
      : sample_(&sample), taken_(sample.header.size()) {}

  ColumnGuess Guess(bool needs_entity) && {
    GuessState();
    guess_.times = GuessTimeColumns(*sample_, !guess_.state.empty());
    for (const ColumnList* list : {&guess_.times.start, &guess_.times.end, &guess_.times.length}) {
      for (const size_t column : *list) taken_[column] = true;
    }
    PassOverDetails();
    if (needs_entity) GuessEntity();
    guess_.module = TakeUsual(kModuleRole);
    if (needs_entity && guess_.entity.empty()) guess_.entity.swap(guess_.module);
    GuessReason();
    if (!guess_.times.has_intervals()) GuessAlarms();
    for (size_t column = 0; column < taken_.size(); ++column) {
      if (!taken_[column]) guess_.unused.push_back(column);
    }
    return std::move(guess_);
  }

 private:
  const std::string& header(size_t column) const { return sample_->header[column]; }

  // Takes the first column that is free and `fits`, if there is one.
  ColumnList Take(absl::FunctionRef<bool(size_t)> fits) {
    for (size_t column = 0; column < taken_.size(); ++column) {
      if (taken_[column] || !fits(column)) continue;
      taken_[column] = true;
      return {column};
    }
    return {};
  }

  ColumnList TakeUsual(const ColumnRole& role) {
    return Take([&](size_t column) { return IsUsualHeader(header(column), role); });
  }

  // Passes over columns of times, such as "Status date", and empty ones.
  ColumnList TakeByWord(const char* words) {
    return Take([&](size_t column) {
      if (!HasWord(header(column), words)) return false;
      const CellKind kind = KindOfColumn(*sample_, column);
      return kind == CellKind::kText || kind == CellKind::kNumber;
    });
  }

  // Any number of four digits may look like a code, so only the names of states count here.
  bool HoldsKnownStates(size_t column) const {
    if (HasWord(header(column), "old previous prev from attempted") ||
        KindOfColumn(*sample_, column) != CellKind::kText) {
      return false;
    }
    size_t rows = 0;
    for (const StateWord& word : CollectStateWords(*sample_, column, {}).words) {
      if (!word.meaning.empty()) rows += static_cast<size_t>(word.rows);
    }
    return 2 * rows > sample_->rows.size();
  }

  void GuessState() {
    guess_.state = Take([this](size_t column) {
      return IsUsualHeader(header(column), kStateRole) && HoldsKnownStates(column);
    });
    if (guess_.state.empty()) guess_.state = TakeUsual(kStateRole);
    if (guess_.state.empty()) {
      guess_.state = Take([this](size_t column) { return HoldsKnownStates(column); });
    }
    if (guess_.state.empty()) return;
    guess_.substate = TakeUsual(kSubstateRole);
    guess_.states = CollectStateWords(*sample_, guess_.state.front(), guess_.substate);
  }

  void PassOverDetails() {
    for (const ColumnRole& role : kDetailRoles) {
      if (!TakeUsual(role).empty() && MakesEvents(role)) guess_.has_other_events = true;
    }
    for (size_t column = 0; column < taken_.size(); ++column) {
      if (absl::StartsWithIgnoreCase(header(column), "label.") ||
          absl::StartsWithIgnoreCase(header(column), "labels.")) {
        taken_[column] = true;
      }
    }
  }

  void GuessEntity() {
    guess_.entity = TakeUsual(kToolRole);
    for (const char* words : {"entity tool equipment equip eqp machine asset maschine anlage",
                              "turbine device station line location"}) {
      if (guess_.entity.empty()) guess_.entity = TakeByWord(words);
    }
  }

  void GuessReason() {
    for (ColumnList next = TakeUsual(kReasonRole); !next.empty(); next = TakeUsual(kReasonRole)) {
      guess_.reason.push_back(next.front());
    }
    // The first cell that is filled counts, and a reason says more than a comment.
    std::ranges::stable_partition(
        guess_.reason, [this](size_t column) { return HasWord(header(column), "reason"); });
    if (!guess_.reason.empty()) return;
    guess_.reason = TakeByWord("reason cause description message text problem fault grund");
  }

  void GuessAlarms() {
    const auto has_alarm_words = [this](size_t column) {
      return FindAlarmWords(*sample_, CollectStateWords(*sample_, column, {})).has_value();
    };
    if (guess_.state.empty() && !guess_.has_other_events) {
      guess_.state = Take(has_alarm_words);
      if (guess_.state.empty()) guess_.state = TakeByWord("state status mode zustand");
      if (guess_.state.empty()) return;
      guess_.states = CollectStateWords(*sample_, guess_.state.front(), {});
    }
    guess_.alarms = FindAlarmWords(*sample_, guess_.states);
    if (!guess_.alarms) return;
    guess_.alarm_key = TakeByWord("alarm alid code tag");
    if (guess_.alarm_key.empty() && !guess_.reason.empty()) {
      guess_.alarm_key = {guess_.reason.front()};
    }
  }

  const TableSample* sample_;
  std::vector<bool> taken_;
  ColumnGuess guess_;
};

}  // namespace

ColumnGuess GuessColumns(const TableSample& sample, bool needs_entity) {
  return ColumnGuesser(sample).Guess(needs_entity);
}

}  // namespace fabtrack::importing
