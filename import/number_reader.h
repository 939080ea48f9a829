// Reads measured values, such as sensor readings, from the cells of a table. A file may write them
// with a decimal point (1.5) or a decimal comma (1,5).

#ifndef FABTRACK_IMPORT_NUMBER_READER_H_
#define FABTRACK_IMPORT_NUMBER_READER_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "import/columns.h"
#include "import/table/input_table.h"

namespace fabtrack::importing {

class NumberReader {
 public:
  // Looks through `columns`, in at most `most_rows` rows, to choose the decimal mark, and rewinds
  // `table`. The mark is that which most numbers show: "1,5", "0,125" and "1.198,5" show a decimal
  // comma, but "1,500" shows nothing. It is a point if none shows a mark.
  static absl::StatusOr<NumberReader> For(InputTable& table, const ColumnList& columns,
                                          int64_t most_rows = INT64_MAX);

  // Whether no number has shown the decimal mark and this one does not either, as "1.500".
  bool IsInDoubt(std::string_view text) const;

  // Whether some cell had only digits, other than a 0.
  bool has_whole_numbers() const { return has_whole_numbers_; }

  // Returns the value of a cell. A missing value, which is an empty cell, a word such as "N/A" or
  // an infinity, gives NaN. Any other text that is not a number gives nullopt. Thousands may be
  // marked only where that cannot be misread.
  std::optional<double> Read(std::string_view text) const;

 private:
  char decimal_mark_ = '.';
  bool is_mark_shown_ = false;
  bool has_whole_numbers_ = false;
  // Whether some number had both marks, which shows that the other one is for thousands.
  bool has_thousands_ = false;
};

// Returns the columns that hold sensors: those that have a header and are neither in `taken` nor
// named in `ignored`. Fails if a name in `ignored` is no column, or if two sensors have the same
// header.
absl::StatusOr<ColumnList> SensorColumns(const InputTable& table, const ColumnList& taken,
                                         const std::vector<std::string>& ignored);

// Returns the message for a cell of the sensor column `column` whose `text` is not a number.
std::string NotANumber(const std::string& column, std::string_view text);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_NUMBER_READER_H_
