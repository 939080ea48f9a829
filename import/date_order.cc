#include "import/date_order.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/time_cells.h"

namespace fabtrack::importing {
namespace {

// The first line with each kind of date, or 0 where there is none. A date is unclear if its
// spelling does not say which number is the day, as in 03/04/2024, and clear otherwise.
struct DateKinds {
  void Add(const TimeSpelling& time, int64_t line) {
    const auto note = [line](int64_t& first_line) {
      if (first_line == 0) first_line = line;
    };
    if (!HasUnclearOrder(time)) return note(clear);
    note(unclear);
    const int first = time.date[0].value;
    const int second = time.date[1].value;
    if (std::min(first, second) > 12 || std::max(first, second) > 31) return;
    if (first > 12) note(day_first);
    if (second > 12) note(month_first);
  }

  int64_t clear = 0;
  int64_t unclear = 0;
  // Unclear dates that a number over 12 settles, such as 25/04/2024 and 04/25/2024.
  int64_t day_first = 0;
  int64_t month_first = 0;
};

// Only a file with an unclear date near its top is read through, which spares others a second pass.
absl::StatusOr<DateKinds> FindDateKinds(InputTable& table, const Columns& columns) {
  constexpr int kRowsWorthTrying = 100;
  DateKinds kinds;
  Row row;
  for (int64_t count = 0; kinds.unclear != 0 || count < kRowsWorthTrying; ++count) {
    ASSIGN_OR_RETURN(const bool more, table.Next(row));
    if (!more) break;
    for (const ColumnList* list : {&columns.start, &columns.end}) {
      if (const auto time = TimeCells::Of(row, *list).SplitDate()) kinds.Add(*time, row.line);
    }
  }
  RETURN_IF_ERROR(table.Rewind());
  return kinds;
}

}  // namespace

absl::StatusOr<std::optional<DateOrder>> ProveDateOrder(InputTable& table, const Columns& columns) {
  ASSIGN_OR_RETURN(const DateKinds kinds, FindDateKinds(table, columns));
  if (kinds.day_first != 0 && kinds.month_first != 0) {
    return table.file().ErrorAt(
        kinds.day_first,
        absl::StrCat("this date has the day first, but that of line ", kinds.month_first,
                     " has the month first; write them all alike, or pass --date-order"));
  }
  // A spreadsheet that opens dates of the other order swaps those it can, and leaves the rest text.
  if (table.is_workbook() && kinds.clear != 0 && kinds.unclear != 0) {
    return table.file().ErrorAt(
        kinds.unclear,
        absl::StrCat("this date is text and that of row ", kinds.clear,
                     " is not, so days and months may have been swapped; import the original "
                     "export, or check the dates and pass --date-order"));
  }
  if (kinds.day_first != 0) return DateOrder::kDayFirst;
  if (kinds.month_first != 0) return DateOrder::kMonthFirst;
  return std::nullopt;
}

}  // namespace fabtrack::importing
