// What the cells of a log have in place of a plain date and time: a date and a time of day in two
// columns, hours that count on past midnight, and the many ways to write "no end yet".

#ifndef FABTRACK_IMPORT_TIME_CELLS_H_
#define FABTRACK_IMPORT_TIME_CELLS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "import/columns.h"
#include "import/table/row_reader.h"
#include "import/time_spelling.h"

namespace fabtrack::importing {

// The one or two cells of a row that give a time. They point into the row.
struct TimeCells {
  // `columns` has at most two columns: the whole time, or the date and then the time of day.
  static TimeCells Of(const Row& row, const ColumnList& columns);

  bool empty() const { return date.empty() && time.empty(); }

  // The text of both cells, for a message.
  std::string Text() const;

  // Splits the cell that has the date. Returns nullopt if it has none, or one that only stands for
  // something else, as those in the years 1900 and 9999 do.
  std::optional<TimeSpelling> SplitDate() const;

  // Whether the date has a column of its own, even if its cell is empty.
  bool has_date_column = false;
  std::string_view date;
  // The time of day, or a whole date and time, which then outranks `date`.
  std::string_view time;
};

// Reads hours and minutes, and perhaps seconds, with any number of hours: "1:30" or "26:15:00". It
// also reads the date in 1900 as which a spreadsheet writes the latter, "1900-01-01 02:15".
// The result is in microseconds.
std::optional<int64_t> ParseElapsed(std::string_view text);

// Reads a time of day as the microseconds since midnight. It may be a clock ("1:30 PM"), a fraction
// of a day ("0.5625") or what ParseElapsed reads, and may run into the next day ("25:30").
std::optional<int64_t> ParseTimeOfDay(std::string_view text);

// Returns "%H.%M" for a cell such as "8.30", "%H%M" for one such as "0830", and otherwise nothing.
// Such clocks are read only with a time_format, as they are numbers too.
std::string_view FormatOfNumericClock(std::string_view text);

// Whether a cell is empty or has a word for "nothing", such as NULL, "-" or N/A.
bool IsBlank(std::string_view cell);

// Whether the cells of an end say that there is none yet. They do if they are blank, or have a date
// of zeros or in the year 9999, or have no date beside midnight.
bool IsOpenEnd(const TimeCells& end);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TIME_CELLS_H_
