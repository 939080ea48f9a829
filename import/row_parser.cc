#include "import/row_parser.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"
#include "import/time_cells.h"

namespace fabtrack::importing {
namespace {

constexpr auto kSpreadsheetErrors = std::to_array<std::string_view>(
    {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"});

absl::Status AppendName(const Row& row, const ColumnList& columns, std::string& name) {
  const size_t start = name.size();
  for (const size_t column : columns) {
    const std::string_view cell = row.cell(column);
    if (cell.empty()) continue;
    if (cell.starts_with('=') ||
        (cell.starts_with('#') && std::ranges::count(kSpreadsheetErrors, cell) > 0)) {
      return absl::InvalidArgumentError(
          absl::StrCat("the entity ", Quote(cell), " is a formula with no result; write its name"));
    }
    if (name.size() > start) name += '-';
    name += cell;
  }
  return absl::OkStatus();
}

// Removes the apostrophe that fabtrack's own CSV puts before text that looks like a formula.
void RemoveFormulaGuard(std::string& text) {
  if (text.starts_with('\'') && text.find_first_of("=+-@\t\r") == 1) text.erase(0, 1);
}

absl::StatusOr<int64_t> ParseCycles(std::string_view cell) {
  constexpr double kLargestExact = 9e15;
  std::string text(cell);
  std::ranges::replace(text, ',', '.');
  const size_t mark = text.rfind('.');
  if (mark != std::string::npos && text.size() - mark == 4 && IsDigits(text.substr(mark + 1))) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the mark in the cycles ", Quote(cell), " may be for thousands or decimals; leave it out"));
  }
  double count = 0;
  const char* end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, count);
  if (result.ec != std::errc() || result.ptr != end || count != std::floor(count) || count < 0 ||
      count > kLargestExact) {
    return absl::InvalidArgumentError(
        absl::StrCat("the cycles ", Quote(cell),
                     " are not a count; write plain digits, or leave the cell empty"));
  }
  return static_cast<int64_t>(count);
}

// Gives a subject, such as "the start", to a message that begins with a cell's text.
absl::Status OfPart(const char* part, const absl::Status& fault) {
  return {fault.code(), absl::StrCat("the ", part, " ", fault.message())};
}

bool IsBareClock(std::string_view cell) {
  constexpr size_t kLongestClock = 12;  // As in "12:45:00 AM" or "00:45:00.000".
  return cell.size() <= kLongestClock && cell.find(':') != std::string_view::npos &&
         !SplitTime(cell) && ParseTimeOfDay(cell);
}

// Reads an end that is only a time of day, in a row whose start has its date in the same cell.
absl::StatusOr<TimeParser::Reading> OnDayOf(const TimeParser::Reading& start,
                                            std::string_view clock) {
  const int64_t micros = ParseTimeOfDay(clock).value_or(0);
  // Databases print a date that was never set as a bare midnight.
  if (micros == 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        Quote(clock), " may be midnight or no end yet; write 24:00, or leave the cell empty"));
  }
  if (start.is_utc) {
    return absl::InvalidArgumentError(
        absl::StrCat(Quote(clock), " has no date and no offset; write it in full, like the start"));
  }
  return TimeParser::Reading{.micros = start.micros - start.micros % kMicrosPerDay + micros,
                             .is_joined = true};
}

}  // namespace

RowParser::RowParser(const v1::ImportMap& map, Columns columns, TimeOptions time_options,
                     LengthParser lengths)
    : columns_(std::move(columns)),
      states_(map, columns_),
      alarm_words_(map),
      times_(std::move(time_options)),
      lengths_(std::move(lengths)) {
  for (const ColumnList* vital : {&columns_.start, &columns_.end, &columns_.duration,
                                  &columns_.entity, &columns_.module, &columns_.state}) {
    for (const size_t column : *vital) least_cells_ = std::max(least_cells_, column + 1);
  }
}

absl::Status RowParser::Parse(const Row& row, ParsedRow& parsed) {
  if (!row.fault.empty()) return absl::InvalidArgumentError(row.fault);
  if (row.cells.size() < least_cells_) {
    return absl::InvalidArgumentError(absl::StrCat("the row stops after cell ", row.cells.size(),
                                                   " and needs ", least_cells_,
                                                   "; complete it or delete it"));
  }
  v1::Event& event = parsed.event;
  event.Clear();
  RETURN_IF_ERROR(columns_.has_alarms() ? ParseAlarm(row, parsed) : states_.Parse(row, event));
  parsed.skip = IsSkip(event.state());
  if (parsed.skip) return absl::OkStatus();
  RETURN_IF_ERROR(ParseTimes(row, parsed));
  RETURN_IF_ERROR(ParseEntity(row, parsed.entity));
  if (const std::string_view cycles = FirstFilled(row, columns_.cycles); !cycles.empty()) {
    ASSIGN_OR_RETURN(const int64_t count, ParseCycles(cycles));
    event.set_cycles(count);
  }
  if (!event.has_state() && !event.has_automation() &&
      (columns_.has_intervals() || !event.has_cycles())) {
    return absl::InvalidArgumentError(
        "the row has no state; fill it in, or set default_state in a map file");
  }
  ParseDetails(row, event);
  if (columns_.is_history()) {
    RemoveFormulaGuard(parsed.entity);
    if (event.has_reason()) RemoveFormulaGuard(*event.mutable_reason());
  }
  return absl::OkStatus();
}

absl::Status RowParser::ParseEntity(const Row& row, std::string& entity) const {
  entity = columns_.fixed_entity;
  RETURN_IF_ERROR(AppendName(row, columns_.entity, entity));
  if (entity.empty()) return absl::InvalidArgumentError("the row has no entity; fill it in");
  if (FirstFilled(row, columns_.module).empty()) return absl::OkStatus();
  entity += '/';
  return AppendName(row, columns_.module, entity);
}

absl::Status RowParser::ParseAlarm(const Row& row, ParsedRow& parsed) {
  const std::string_view word = FirstFilled(row, columns_.state);
  const std::optional<bool> sets = alarm_words_.Sets(word);
  if (!sets) {
    if (states_.Parse(row, parsed.event).ok() && IsSkip(parsed.event.state())) {
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError(absl::StrCat(
        Quote(word), " neither sets nor clears an alarm; ",
        word.empty()
            ? "fill it in"
            : "add it to the map's alarms.set or alarms.clear, or give it as skip in its states"));
  }
  if (FirstFilled(row, columns_.alarm_key).empty() && *sets) {
    return absl::InvalidArgumentError(
        "the row does not say which alarm it sets; fill in the column of the map's alarms.key");
  }
  parsed.sets_alarm = *sets;
  parsed.alarm_key.clear();
  for (const size_t column : columns_.alarm_key) parsed.alarm_key.append(row.cell(column)) += '\t';
  absl::AsciiStrToLower(&parsed.alarm_key);
  return states_.SetDefault(parsed.event);
}

absl::Status RowParser::ParseTimes(const Row& row, ParsedRow& parsed) {
  const char* part = columns_.has_intervals() ? "start" : "time";
  const TimeCells cells = TimeCells::Of(row, columns_.start);
  if (cells.empty()) {
    return absl::InvalidArgumentError(absl::StrCat("the row has no ", part, "; fill it in"));
  }
  const absl::StatusOr<TimeParser::Reading> reading = times_.ReadCells(cells);
  if (!reading.ok()) return OfPart(part, reading.status());
  const absl::StatusOr<Instant> start = times_.LocateCells(*reading, cells);
  if (!start.ok()) return OfPart(part, start.status());
  parsed.start = *start;
  parsed.end.reset();
  parsed.length.reset();
  parsed.ends_next_day = false;
  if (!columns_.duration.empty()) return ParseLength(row, parsed);
  return columns_.end.empty() ? absl::OkStatus() : ParseEnd(row, *reading, parsed);
}

absl::Status RowParser::ParseEnd(const Row& row, const TimeParser::Reading& start,
                                 ParsedRow& parsed) {
  const TimeCells cells = TimeCells::Of(row, columns_.end);
  const bool shares_date = columns_.end_shares_date();
  if (IsOpenEnd(shares_date ? TimeCells{.time = cells.time} : cells)) return absl::OkStatus();
  const bool is_bare_clock = !cells.has_date_column && IsBareClock(cells.time);
  absl::StatusOr<TimeParser::Reading> reading =
      is_bare_clock ? OnDayOf(start, cells.time) : times_.ReadCells(cells);
  if (!reading.ok()) return OfPart("end", reading.status());

  absl::StatusOr<Instant> end = times_.LocateCells(*reading, cells);
  if ((shares_date || is_bare_clock) && reading->is_joined) {
    const bool is_early = end.ok()
                              ? end->earlier < parsed.start.earlier
                              : reading->is_utc == start.is_utc && reading->micros < start.micros;
    // From 02:40 to 02:10 is half an hour on the night when clocks go back.
    parsed.ends_next_day = is_early && !(end.ok() && end->ambiguous() && parsed.start.ambiguous());
  }
  if (parsed.ends_next_day) {
    reading->micros += kMicrosPerDay;
    end = times_.LocateCells(*reading, cells);
  }
  if (!end.ok())
    return OfPart(parsed.ends_next_day ? "end, on the day after" : "end", end.status());
  if (end->later < parsed.start.earlier) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the row ends before it starts, from ", Quote(TimeCells::Of(row, columns_.start).Text()),
        " to ", Quote(cells.Text()), "; correct the times"));
  }
  parsed.end = *end;
  return absl::OkStatus();
}

absl::Status RowParser::ParseLength(const Row& row, ParsedRow& parsed) {
  const std::string_view cell = FirstFilled(row, columns_.duration);
  if (IsBlank(cell)) return absl::OkStatus();
  const absl::StatusOr<int64_t> length = lengths_.Parse(cell);
  if (!length.ok()) {
    return {length.status().code(),
            absl::StrCat("the length ", Quote(cell), " ", length.status().message())};
  }
  parsed.length = *length;
  parsed.end = Instant{parsed.start.earlier + *length, parsed.start.later + *length};
  return absl::OkStatus();
}

void RowParser::ParseDetails(const Row& row, v1::Event& event) const {
  std::string_view cell;
  const auto has = [&](const ColumnList& columns) {
    cell = FirstFilled(row, columns);
    return !cell.empty();
  };
  if (event.has_cycles() && has(columns_.unit)) event.mutable_unit()->assign(cell);
  if (has(columns_.reason)) event.mutable_reason()->assign(cell);
  if (has(columns_.pm_class)) event.mutable_pm_class()->assign(cell);
  for (const auto& [name, column] : columns_.labels) {
    if (!row.cell(column).empty()) (*event.mutable_labels())[name] = row.cell(column);
  }
}

}  // namespace fabtrack::importing
