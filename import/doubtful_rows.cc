#include "import/doubtful_rows.h"

#include <algorithm>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "core/base/counted.h"
#include "import/table/text.h"
#include "import/time_spelling.h"

namespace fabtrack::importing {

void DoubtfulRows::Rows::Add(int64_t line) {
  if (count++ == 0) first_line = line;
}

std::string DoubtfulRows::Rows::Text() const {
  return absl::StrCat(Counted(count, "row"), " (first in line ", first_line, ")");
}

DoubtfulRows::DoubtfulRows(const EventTable& source, const Coverage& coverage)
    : coverage_(&coverage) {
  if (source.columns.end.empty()) return;
  for (const size_t column : source.columns.unread) {
    const std::string& header = source.table.header()[column];
    if (!IsHeaderOfLengths(header)) continue;
    length_column_ = column;
    length_header_ = header;
    lengths_ = LengthParser::For(header, "", {}).value_or(LengthParser());
    return;
  }
}

void DoubtfulRows::Observe(const Row& row, const ParsedRow& parsed) {
  if (parsed.ends_next_day) ending_next_day_.Add(row.line);
  // A state that begins before the period and lasts into it belongs to the log.
  if ((coverage_->to && parsed.start.earlier > *coverage_->to) ||
      (coverage_->from && parsed.end && parsed.end->later < *coverage_->from)) {
    outside_period_.Add(row.line);
  }
  if (HasOtherLength(row, parsed)) with_other_length_.Add(row.line);
}

bool DoubtfulRows::HasOtherLength(const Row& row, const ParsedRow& parsed) {
  if (!length_column_) return false;
  std::string cell(row.cell(*length_column_));
  if (cell.find_first_of("123456789") == std::string::npos) return false;
  if (!parsed.end) return true;
  std::ranges::replace(cell, ',', '.');
  const absl::StatusOr<int64_t> length = lengths_.Parse(cell);
  // Rounding and a change of the clocks explain up to an hour.
  return length.ok() &&
         std::abs(parsed.end->earlier - parsed.start.earlier - *length) > kMicrosPerHour;
}

std::vector<std::string> DoubtfulRows::Warnings() const {
  std::vector<std::string> warnings;
  if (ending_next_day_.count > 0) {
    warnings.push_back(absl::StrCat("an end before its start is taken to be on the next day, in ",
                                    ending_next_day_.Text(),
                                    "; two times that were swapped would look the same"));
  }
  if (outside_period_.count > 0) {
    warnings.push_back(absl::StrCat("the period in the map's `covers` leaves out ",
                                    outside_period_.Text(),
                                    "; check that period, and the order of day and month"));
  }
  if (with_other_length_.count > 0) {
    warnings.push_back(absl::StrCat("the length under ", Quote(length_header_),
                                    " does not fit the end, or the lack of one, in ",
                                    with_other_length_.Text(),
                                    ". The ends count. To go by the lengths, name that column in "
                                    "the map's columns.duration, and leave out columns.end"));
  }
  return warnings;
}

}  // namespace fabtrack::importing
