#include "import/suggest/time_advice.h"

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "import/length_parser.h"
#include "import/table/text.h"
#include "import/time_cells.h"
#include "import/time_parser.h"

namespace fabtrack::importing {
namespace {

// The cells that have the date of a start or an end, with or without a time of day.
std::vector<std::string> DatedCells(const TableSample& sample, const TimeColumns& times) {
  std::vector<std::string> cells;
  for (const std::vector<std::string>& row : sample.rows) {
    for (const ColumnList* list : {&times.start, &times.end}) {
      if (list->empty()) continue;
      const std::string& cell = row[list->front()];
      const CellKind kind = KindOfCell(cell);
      if (kind != CellKind::kBlank && kind != CellKind::kClock) cells.push_back(cell);
    }
  }
  return cells;
}

// The `time_format` of a count since 1970; empty if `cell` is none.
std::string EpochFormatOf(const std::string& cell) {
  if (KindOfCell(cell) != CellKind::kNumber) return "";
  const size_t digits = std::min(cell.find_first_of(".,"), cell.size());
  if (digits == 10) return "epoch_s";
  return digits == 13 ? "epoch_ms" : "";
}

// The format of the starts' times of day, if most are numbers such as "08.30"; otherwise empty.
std::string NumericClockFormat(const TableSample& sample, const TimeColumns& times) {
  if (times.start.size() < 2) return "";
  std::map<std::string_view, size_t> counts;
  for (const std::vector<std::string>& row : sample.rows) {
    const std::string& cell = row[times.start.back()];
    // 0.25 and 0.5 are fractions of a day too, so they prove nothing.
    if (!IsBlank(cell) && !ParseTimeOfDay(cell)) ++counts[FormatOfNumericClock(cell)];
  }
  const auto most =
      std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; });
  return most != counts.end() && 3 * most->second > sample.rows.size() ? std::string(most->first)
                                                                       : "";
}

void AdviseOnZone(const std::vector<std::string>& cells, const ReadOptions& options, MapText& map) {
  const auto local = std::ranges::find_if(cells, [](const std::string& cell) {
    const std::optional<TimeSpelling> time = SplitTime(cell);
    return time ? !time->offset_micros : EpochFormatOf(cell).empty();
  });
  if (local == cells.end()) {
    map.Comment(0, "The times say their own zone.");
  } else if (options.zone) {
    map.Line(0, "timezone: " + YamlString(options.zone->name()), "from --timezone");
  } else {
    map.Ask(0, absl::StrCat("In which zone is ", Quote(*local),
                            "? Give an IANA name, such as Asia/Taipei or UTC. Delete the line to "
                            "use the plant's zone."));
    map.Line(0, "timezone:");
  }
}

// Returns the order of day and month, if the user gave it or a date shows it.
std::optional<DateOrder> AdviseOnDateOrder(const std::vector<std::string>& cells,
                                           const ReadOptions& options, MapText& map) {
  if (options.date_order) return options.date_order;
  for (const std::string& cell : cells) {
    const std::optional<TimeSpelling> time = SplitTime(cell);
    if (!time || !HasUnclearOrder(*time)) continue;
    const bool day_first = time->date[0].value > 12;
    if (day_first == (time->date[1].value > 12)) continue;
    map.Comment(0, absl::StrCat("The ", day_first ? "day" : "month", " comes first, as ",
                                Quote(cell), " shows."));
    return day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  }
  TimeParser parser({.zone = absl::UTCTimeZone()});
  for (const std::string& cell : cells) {
    const absl::Status read = parser.Parse(cell).status();
    if (!absl::IsFailedPrecondition(read)) continue;
    map.Ask(0, absl::StrCat("In which order are the dates? ", Quote(cell), " ", read.message(),
                            " to the import."));
    break;
  }
  return std::nullopt;
}

void AdviseOnFormat(const std::vector<std::string>& cells, const TimeColumns& times,
                    const std::string& clock_format, std::optional<DateOrder> order, MapText& map) {
  const std::string& example = cells.front();
  if (const std::string epoch = EpochFormatOf(example); !epoch.empty()) {
    map.Guess(0, absl::StrCat("By its size, ", Quote(example), " counts from 1970 in UTC."));
    map.Line(0, "time_format: " + epoch);
    return;
  }
  TimeParser parser({.zone = absl::UTCTimeZone(), .date_order = order});
  std::vector<std::string> unread;
  bool has_clock = times.start.size() > 1;
  for (const std::string& cell : cells) {
    if (absl::IsInvalidArgument(parser.Parse(cell).status())) unread.push_back(cell);
    const std::optional<TimeSpelling> time = SplitTime(cell);
    has_clock = has_clock || !time || time->clock_micros;
  }
  const std::string date_format = parser.FormatOfDate(example);
  if (!clock_format.empty() && !date_format.empty()) {
    map.Guess(0, "The times of day are hours and minutes, written with no colon.");
    map.Line(0, "time_format: " + YamlString(date_format + " " + clock_format));
  } else if (!clock_format.empty()) {
    map.Ask(0, absl::StrCat(
                   "How is ", Quote(example),
                   " with its time of day to be read? Give a strptime format, such as \"%d/%m/%Y ",
                   clock_format, "\"."));
    map.Line(0, "time_format:");
  } else if (2 * unread.size() > cells.size()) {
    map.Ask(0, absl::StrCat("How is ", Quote(unread.front()),
                            " to be read? Give a strptime format, such as \"%d/%m/%Y %H:%M\"."));
    map.Line(0, "time_format:");
  } else if (!has_clock) {
    map.Ask(0, absl::StrCat("Does ", Quote(example), " mean midnight? If so, give ",
                            date_format.empty() ? "its strptime format" : Quote(date_format),
                            ". If the time of day has a column of its own, add that after the "
                            "date's under `columns`, and delete this line."));
    map.Line(0, "time_format:");
  } else {
    map.Comment(0, "No time_format is needed.");
    if (!unread.empty()) {
      map.Comment(0, absl::StrCat("But ", Quote(unread.front()), " cannot be read as a time."));
    }
  }
}

void AdviseOnUnit(const TableSample& sample, size_t length, MapText& map) {
  const auto bare = std::ranges::find(sample.rows, CellKind::kNumber, [length](const auto& row) {
    return KindOfCell(row[length]);
  });
  absl::StatusOr<LengthParser> parser = LengthParser::For(sample.header[length], "", {});
  if (parser.ok() && parser->Parse("1").ok()) {
    map.Comment(0,
                absl::StrCat("The header ", Quote(sample.header[length]),
                             " gives the unit of bare numbers. Check the lengths in the dry run."));
  } else if (bare != sample.rows.end()) {
    map.Ask(0, absl::StrCat("In which unit is the length ", Quote((*bare)[length]),
                            "? Write s, min, h or d."));
    map.Line(0, "duration_unit:");
  } else {
    map.Comment(
        0, "The lengths give their own units. Check in the dry run that they are read rightly.");
  }
}

}  // namespace

void AdviseOnTimes(const TableSample& sample, const TimeColumns& times, const ReadOptions& options,
                   MapText& map) {
  if (const std::vector<std::string> cells = DatedCells(sample, times); !cells.empty()) {
    AdviseOnZone(cells, options, map);
    AdviseOnFormat(cells, times, NumericClockFormat(sample, times),
                   AdviseOnDateOrder(cells, options, map), map);
  }
  if (!times.length.empty()) AdviseOnUnit(sample, times.length.front(), map);
}

}  // namespace fabtrack::importing
