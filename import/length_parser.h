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
  absl::StatusOr<int64_t> Parse(std::string_view text);

  // Whether any cell so far was a bare number.
  bool has_seen_bare_number() const { return has_seen_bare_number_; }

  // The first cell such as "45:00" that was read as hours and minutes, although the column's unit
  // is a smaller one. It is empty if there has been none.
  const std::string& first_doubtful_clock() const { return first_doubtful_clock_; }

 private:
  absl::StatusOr<double> ParseBareNumber(std::string_view text);
  absl::StatusOr<double> ParseNumber(std::string_view number, int64_t unit) const;
  absl::StatusOr<double> ParseWithUnits(std::string_view text) const;

  NumberReader numbers_;
  // The microseconds in the unit of a bare number.
  std::optional<int64_t> unit_;
  // Whether the header says that "1:30" is a minute and a half.
  bool is_minutes_and_seconds_ = false;
  // Whether the header says that the cells have colons, as "Downtime (h:mm)" does.
  bool has_clock_header_ = false;
  bool has_seen_bare_number_ = false;
  std::string first_doubtful_clock_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_LENGTH_PARSER_H_
