// Reads how long a stop lasted, in a log that gives a start and a length. The unit comes from the
// cell ("1:30", "8 hours"), or else from the column's header ("Minutes") or the map file.

#ifndef FABTRACK_IMPORT_LENGTH_PARSER_H_
#define FABTRACK_IMPORT_LENGTH_PARSER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "import/number_reader.h"

namespace fabtrack::importing {

// The microseconds in the unit that `word` names, such as "min" or "Hours"; nullopt if it is none.
std::optional<int64_t> UnitNamed(std::string_view word);

// Whether a column with this header holds lengths, as "Duration", "Minutes" and "Downtime (h)" do.
bool IsHeaderOfLengths(std::string_view header);

class LengthParser {
 public:
  // `map_unit` is the map's duration_unit, and may be empty. Fails if `header` names another unit.
  static absl::StatusOr<LengthParser> For(const std::string& header, const std::string& map_unit,
                                          NumberReader numbers);

  // Returns microseconds. INVALID_ARGUMENT means that the cell is bad, and FAILED_PRECONDITION that
  // it is a bare number and no unit is known. A message has no subject, like those of TimeParser.
  absl::StatusOr<int64_t> Parse(std::string_view text) const;

 private:
  absl::StatusOr<double> ParseNumber(std::string_view number, int64_t unit) const;
  absl::StatusOr<double> ParseWithUnits(std::string_view text) const;

  NumberReader numbers_;
  // The microseconds in the unit of a bare number.
  std::optional<int64_t> unit_;
  // Whether the header says that "1:30" is a minute and a half.
  bool is_minutes_and_seconds_ = false;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_LENGTH_PARSER_H_
