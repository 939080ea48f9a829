// Notes the rows of one file that are read as they stand but may mean something else, and words a
// warning for each kind of them.

#ifndef FABTRACK_IMPORT_DOUBTFUL_ROWS_H_
#define FABTRACK_IMPORT_DOUBTFUL_ROWS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "import/coverage.h"
#include "import/event_table.h"
#include "import/length_parser.h"
#include "import/row_parser.h"
#include "import/table/row_reader.h"

namespace fabtrack::importing {

class DoubtfulRows {
 public:
  // `coverage` must outlive this.
  DoubtfulRows(const EventTable& source, const Coverage& coverage);

  // Takes each row that was parsed, unless it is skipped.
  void Observe(const Row& row, const ParsedRow& parsed);

  std::vector<std::string> Warnings() const;

  int64_t rows_ending_next_day() const { return ending_next_day_.count; }

 private:
  struct Rows {
    void Add(int64_t line);
    // As in "2 rows (first in line 7)".
    std::string Text() const;

    int64_t count = 0;
    int64_t first_line = 0;
  };

  // Whether the row's length, which is not otherwise read, contradicts its end or its lack of one.
  bool HasOtherLength(const Row& row, const ParsedRow& parsed);

  const Coverage* coverage_;
  // A column of lengths beside the ends, and its header; absent if the file has none.
  std::optional<size_t> length_column_;
  std::string length_header_;
  LengthParser lengths_;
  Rows ending_next_day_;
  Rows outside_period_;
  Rows with_other_length_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_DOUBTFUL_ROWS_H_
