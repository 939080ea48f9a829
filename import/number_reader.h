// Reads measured values, such as sensor readings, from the cells of a table. A file may write them
// with a decimal point (1.5) or a decimal comma (1,5).

#ifndef FABTRACK_IMPORT_NUMBER_READER_H_
#define FABTRACK_IMPORT_NUMBER_READER_H_

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "import/columns.h"
#include "import/table/input_table.h"

namespace fabtrack::importing {

class NumberReader {
 public:
  // Looks through `columns` to choose the decimal mark, and rewinds `table`. The mark is a comma if
  // no number has a point and some number has a comma that cannot separate thousands: "1,5" and
  // "0,125" show a decimal comma, but "1,500" does not.
  static absl::StatusOr<NumberReader> For(InputTable& table, const ColumnList& columns);

  // Returns the value of a cell. A missing value, which is an empty cell, a word such as "N/A" or
  // an infinity, gives NaN. Any other text that is not a number gives nullopt.
  std::optional<double> Read(std::string_view text) const;

 private:
  bool decimal_comma_ = false;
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
