// Guesses which columns of a sample say when a row starts and ends, from their headers and cells.

#ifndef FABTRACK_IMPORT_SUGGEST_TIME_COLUMNS_H_
#define FABTRACK_IMPORT_SUGGEST_TIME_COLUMNS_H_

#include <cstddef>

#include "import/columns.h"
#include "import/suggest/cell_kind.h"
#include "import/suggest/table_sample.h"

namespace fabtrack::importing {

// Each list is empty if nothing was found for it. `end` and `length` are never both filled.
struct TimeColumns {
  bool has_intervals() const { return !end.empty() || !length.empty(); }

  // One column, or a date and a time of day. The start and the end may share their date.
  ColumnList start;
  ColumnList end;
  ColumnList length;
  // The columns that hold times or lengths too, and were not chosen.
  ColumnList others;
};

// The kind of most cells of `column` that are not blank, or kText if they have none in common.
CellKind KindOfColumn(const TableSample& sample, size_t column);

// `has_states` says whether the table has a column of states, and so can do without ends.
TimeColumns GuessTimeColumns(const TableSample& sample, bool has_states);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_TIME_COLUMNS_H_
