// Guesses the role of each column of a sample, and so the shape of the file.

#ifndef FABTRACK_IMPORT_SUGGEST_COLUMN_GUESS_H_
#define FABTRACK_IMPORT_SUGGEST_COLUMN_GUESS_H_

#include <optional>

#include "import/columns.h"
#include "import/suggest/state_words.h"
#include "import/suggest/table_sample.h"
#include "import/suggest/time_columns.h"

namespace fabtrack::importing {

// Each list is empty if no column was found for it.
struct ColumnGuess {
  TimeColumns times;
  ColumnList entity;
  ColumnList module;
  ColumnList state;
  ColumnList substate;
  ColumnList reason;
  // The words in `state`.
  StateWords states;
  // Present for a log of alarms. `alarm_key` is the column that tells one alarm from another.
  std::optional<AlarmWordPair> alarms;
  ColumnList alarm_key;
  // Whether a column of cycles or of automation states makes up for one of states.
  bool has_other_events = false;
  // The columns with no role, but for labels and those of kDetailRoles, which an import finds by
  // itself.
  ColumnList unused;
};

// No column is taken for the entity unless `needs_entity`.
ColumnGuess GuessColumns(const TableSample& sample, bool needs_entity);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_COLUMN_GUESS_H_
