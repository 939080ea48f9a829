#include "import/readings_file.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "import/column_roles.h"
#include "import/date_order.h"
#include "import/reading_spacer.h"
#include "import/repeated_hour.h"
#include "import/table/text.h"
#include "import/time_cells.h"
#include "proto/support/timestamp.h"

namespace fabtrack::importing {
namespace {

constexpr size_t kMaxSensorColumns = 256;
constexpr size_t kMaxRowsInRepeatedHours = 1'000'000;

// The first column whose simplified header is among `headers`, if there is one.
ColumnList ColumnNamed(const std::vector<std::string>& header, const char* headers) {
  for (const absl::string_view name : absl::StrSplit(headers, ' ', absl::SkipEmpty())) {
    for (size_t i = 0; i < header.size(); ++i) {
      if (Simplify(header[i]) == name) return {i};
    }
  }
  return {};
}

absl::StatusOr<ReadingColumns> FindReadingColumns(std::vector<std::string> header,
                                                  const ReadingsOptions& options) {
  ReadingColumns columns;
  for (size_t i = 0; i < header.size(); ++i) {
    const auto is_it = [&](const std::string& name) {
      return absl::EqualsIgnoreCase(name, header[i]);
    };
    if (!header[i].empty() && is_it(options.recipe_column)) columns.recipe = {i};
    if (is_it(options.recipe_column) || absl::c_any_of(options.ignored, is_it)) header[i].clear();
  }
  columns.time = ColumnNamed(header, kTimeRole.date_headers);
  for (const size_t clock : ColumnNamed(header, kTimeRole.headers)) columns.time.push_back(clock);
  if (columns.time.empty()) return absl::InvalidArgumentError("no column is named `time`");
  columns.tool_set = ColumnNamed(header, "toolset toolgroup");
  columns.wip = ColumnNamed(header, "wip wiplevel");
  if (!columns.tool_set.empty() && !columns.wip.empty()) return columns;

  columns.wip.clear();
  columns.entity = ColumnNamed(header, kToolRole.headers);
  columns.module = ColumnNamed(header, kModuleRole.headers);
  if (columns.entity.empty() == options.entity.empty()) {
    return absl::InvalidArgumentError(columns.entity.empty()
                                          ? "no column is named `entity`; add one or pass "
                                            "--entity. WIP levels need `tool_set` and `wip`"
                                          : "the file names its entities; leave out --entity");
  }
  if (options.recipe_column.empty())
    columns.recipe = ColumnNamed(header, "recipe recipeid recipename");
  if (columns.recipe.empty() && !options.recipe_column.empty()) {
    return absl::InvalidArgumentError("there is no column " + Quote(options.recipe_column));
  }
  columns.score = ColumnNamed(header, "score healthscore");
  const ColumnList sensor = ColumnNamed(header, "sensor sensorname parameter parametername");
  const ColumnList value = ColumnNamed(header, "value reading");
  if (!sensor.empty() && !value.empty()) {
    columns.sensor = sensor;
    columns.value = value;
  }
  return columns;
}

ColumnList Joined(std::initializer_list<ColumnList> lists) {
  ColumnList all;
  for (const ColumnList& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

// Finds out whether the times of each series only rise or only fall.
class StrictOrder {
 public:
  void Add(const std::string& series, Instant time) {
    constexpr size_t kMostSeries = 1'000'000;
    if (!holds_) return;
    const auto [entry, is_new] = series_.try_emplace(absl::AsciiStrToLower(series));
    Series& known = entry->second;
    known.rises |= !is_new && time.earlier >= known.last;
    known.falls |= !is_new && time.earlier <= known.last;
    known.last = time.earlier;
    holds_ = !(known.rises && known.falls) && !time.ambiguous() && series_.size() <= kMostSeries;
  }

  // It is also false if that is not known.
  bool holds() const { return holds_; }

 private:
  struct Series {
    int64_t last = 0;
    bool rises = false;
    bool falls = false;
  };

  absl::flat_hash_map<std::string, Series> series_;
  bool holds_ = true;
};

}  // namespace

absl::StatusOr<ReadingsFile> ReadingsFile::Open(const File& file, const ReadingsOptions& options) {
  const auto find_top = [&](const Row& row) -> absl::StatusOr<Top> {
    RETURN_IF_ERROR(FindReadingColumns({row.cells.begin(), row.cells.end()}, options).status());
    return Top::kHeader;
  };
  ASSIGN_OR_RETURN(InputTable opened,
                   InputTable::Open(file, {options.read.encoding, options.read.sheet, find_top}));
  ReadingsFile result(std::move(opened));
  InputTable& table = result.table_;
  ASSIGN_OR_RETURN(result.columns_, FindReadingColumns(table.header(), options));
  const ReadingColumns& c = result.columns_;
  ASSIGN_OR_RETURN(result.sensors_,
                   SensorColumns(table,
                                 Joined({c.time, c.entity, c.module, c.recipe, c.score, c.sensor,
                                         c.value, c.tool_set, c.wip}),
                                 options.ignored));
  if ((!c.wip.empty() || !c.sensor.empty()) && !result.sensors_.empty()) {
    result.notes_.push_back("columns not read: " +
                            QuoteHeaders(table.header(), std::exchange(result.sensors_, {})));
  }
  if (result.sensors_.size() > kMaxSensorColumns) {
    return file.Error(absl::StrCat("it has ", result.sensors_.size(), " sensors; the limit is ",
                                   kMaxSensorColumns));
  }
  if (!table.note().empty()) result.notes_.push_back(table.note());
  if (!table.titles().empty())
    result.notes_.push_back(
        absl::StrCat("rows above the header are not read: ", table.titles().size()));
  ASSIGN_OR_RETURN(result.numbers_,
                   NumberReader::For(table, Joined({result.sensors_, c.score, c.value})));

  result.entity_ = options.entity;
  result.time_options_ = {.format = options.read.map.time_format(),
                          .zone = options.read.zone,
                          .date_order = options.read.date_order,
                          .date_system = table.date_system(),
                          .source = TimeSource::kFileWithoutMap};
  if (result.time_options_.format.empty() && !options.read.date_order) {
    ASSIGN_OR_RETURN(result.time_options_.proven_date_order,
                     ProveDateOrder(table, {.start = c.time}));
  }
  ASSIGN_OR_RETURN(const bool times_differ, result.StudyOrder());
  if (!times_differ && c.wip.empty()) RETURN_IF_ERROR(result.SpaceEqualTimes());
  return result;
}

absl::StatusOr<bool> ReadingsFile::StudyOrder() {
  TimeParser times(time_options_);
  RepeatedHour order(/*intervals_may_overlap=*/false);
  std::map<std::string, uint32_t> numbers;
  std::vector<PendingRow> pending;
  StrictOrder strict_order;
  for (Row row;;) {
    ASSIGN_OR_RETURN(const bool more, table_.Next(row));
    if (!more) break;
    const absl::StatusOr<Instant> time = times.ParseCells(TimeCells::Of(row, columns_.time));
    if (!time.ok()) continue;
    std::string name = EntityOrToolSetOf(row);
    const uint32_t series = numbers.try_emplace(name, numbers.size()).first->second;
    strict_order.Add(name.append("\n").append(FirstFilled(row, columns_.sensor)), *time);
    order.Observe(series, *time);
    if (time->ambiguous()) pending.push_back({row.line, series, PendingTime(*time)});
    if (pending.size() > kMaxRowsInRepeatedHours) {
      return table_.file().ErrorAt(
          row.line, "too many rows lie in repeated hours; export times with offsets");
    }
  }
  order.Decide(pending);
  for (const PendingRow& row : pending) {
    if (row.start.chosen) decided_times_[row.line] = *row.start.chosen;
  }
  return strict_order.holds();
}

absl::Status ReadingsFile::SpaceEqualTimes() {
  ReadingSpacer spacer;
  RETURN_IF_ERROR(ForEachRow([&spacer](const ReadingRow& row) {
    return row.fault.empty() ? spacer.Add(row.line, row.reading) : absl::OkStatus();
  }));
  ASSIGN_OR_RETURN(shifts_, spacer.Finish());
  const auto is_moved = [](uint32_t shift) { return shift > 0; };
  if (const int64_t moved = std::ranges::count_if(shifts_, is_moved); moved > 0) {
    notes_.push_back(absl::StrCat(
        "an earlier row has the same entity, time and sensor for ", Counted(moved, "row"),
        " (first line ", std::ranges::find_if(shifts_, is_moved) - shifts_.begin(),
        "); all count, spaced by a microsecond in the order of the file"));
  }
  return absl::OkStatus();
}

std::string ReadingsFile::EntityOrToolSetOf(const Row& row) const {
  if (!columns_.wip.empty()) return std::string(FirstFilled(row, columns_.tool_set));
  std::string name =
      columns_.entity.empty() ? entity_ : std::string(FirstFilled(row, columns_.entity));
  const std::string_view module = FirstFilled(row, columns_.module);
  if (!name.empty() && !module.empty()) name.append("/").append(module);
  return name;
}

absl::Status ReadingsFile::ForEachRow(absl::FunctionRef<absl::Status(ReadingRow&)> take) {
  RETURN_IF_ERROR(table_.Rewind());
  TimeParser times(time_options_);
  for (Row row;;) {
    ASSIGN_OR_RETURN(const bool more, table_.Next(row));
    if (!more) break;
    ReadingRow parsed = {row.line};
    const absl::Status status = Parse(row, times, parsed);
    parsed.fault = std::string(status.message());
    if (absl::IsFailedPrecondition(status)) return table_.file().ErrorAt(row.line, parsed.fault);
    RETURN_IF_ERROR(take(parsed));
  }
  if (const absl::Status clocks = times.CheckTimesOfDay(); !clocks.ok()) {
    return table_.file().Error(std::string(clocks.message()));
  }
  if (!times.has_seen_only_dates()) return absl::OkStatus();
  return table_.file().Error(
      absl::StrCat("no row has a time of day; if midnight is meant, pass --time-format '",
                   times.FormatOfBareDates(), "'"));
}

absl::Status ReadingsFile::Parse(const Row& row, TimeParser& times, ReadingRow& parsed) const {
  if (!row.fault.empty()) return absl::InvalidArgumentError(row.fault);
  const TimeCells cells = TimeCells::Of(row, columns_.time);
  if (cells.empty()) return absl::InvalidArgumentError("the row has no time");
  const absl::StatusOr<Instant> instant = times.ParseCells(cells);
  if (!instant.ok()) {
    return {instant.status().code(), absl::StrCat("the time ", instant.status().message())};
  }
  const auto decided = decided_times_.find(row.line);
  if (instant->ambiguous() && decided == decided_times_.end()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the time ", Quote(cells.Text()),
        " happened twice, and the order of the rows does not tell which is meant; add its offset"));
  }
  const int64_t shift = row.line < std::ssize(shifts_) ? shifts_[static_cast<size_t>(row.line)] : 0;
  const auto time = ToTimestamp(
      absl::FromUnixMicros((instant->ambiguous() ? decided->second : instant->earlier) + shift));
  const std::string name = EntityOrToolSetOf(row);
  if (name.empty()) return absl::InvalidArgumentError("the row names no entity or tool set");
  if (columns_.wip.empty()) {
    parsed.reading.set_entity(name);
    *parsed.reading.mutable_time() = time;
    return ParseValues(row, parsed.reading);
  }
  const double wip = numbers_.Read(FirstFilled(row, columns_.wip)).value_or(-1);
  if (std::isnan(wip)) return absl::OkStatus();
  if (wip < 0 || wip > 1e15 || wip != std::floor(wip)) {
    return absl::InvalidArgumentError(absl::StrCat("the WIP level ",
                                                   Quote(FirstFilled(row, columns_.wip)),
                                                   " must be a whole number, 0 or more"));
  }
  parsed.wip_level.set_tool_set(name);
  *parsed.wip_level.mutable_time() = time;
  parsed.wip_level.set_wip(static_cast<int64_t>(wip));
  return absl::OkStatus();
}

absl::Status ReadingsFile::ParseValues(const Row& row, v1::Reading& reading) const {
  reading.set_recipe(std::string(FirstFilled(row, columns_.recipe)));
  const double score = numbers_.Read(FirstFilled(row, columns_.score)).value_or(-1);
  if (score < 0 || score > 100) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the score ", Quote(FirstFilled(row, columns_.score)), " must be a number from 0 to 100"));
  }
  if (!std::isnan(score)) reading.set_score(score);
  for (const size_t column : columns_.value.empty() ? sensors_ : columns_.value) {
    const std::string& header = table_.header()[column];
    const std::optional<double> value = numbers_.Read(row.cell(column));
    if (!value) return absl::InvalidArgumentError(NotANumber(header, row.cell(column)));
    const std::string name =
        columns_.value.empty() ? header : std::string(FirstFilled(row, columns_.sensor));
    if (name.empty()) return absl::InvalidArgumentError("the row names no sensor");
    if (!std::isnan(*value)) (*reading.mutable_sensors())[name] = *value;
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::importing
