// From the text of a cell to a measured value.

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
  // A file has decimal commas if one of its numbers has a comma that cannot part thousands, and
  // none has a point. It leaves `table` at its first row.
  static absl::StatusOr<NumberReader> For(InputTable& table, const ColumnList& columns);

  // NaN for an empty cell or a word such as "N/A". None if the text is no number.
  std::optional<double> Read(std::string_view text) const;

 private:
  bool decimal_comma_ = false;
};

// The columns that are neither in `taken` nor named in `ignored`. An error if a name in `ignored`
// is no column, or if two that are left have the same header.
absl::StatusOr<ColumnList> SensorColumns(const InputTable& table, const ColumnList& taken,
                                         const std::vector<std::string>& ignored);

// Why the cell of a sensor's column is refused.
std::string NotANumber(const std::string& column, std::string_view text);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_NUMBER_READER_H_
