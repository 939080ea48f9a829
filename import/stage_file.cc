#include "import/stage_file.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "import/alarm_pairer.h"
#include "import/alarm_words.h"
#include "import/doubtful_rows.h"
#include "import/map_keys.h"
#include "import/repeated_hour.h"
#include "import/row_parser.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

constexpr int64_t kRowsBetweenReports = 8192;
constexpr size_t kMaxPendingBytes = size_t{128} << 20;

void Serialise(const v1::Event& event, std::string& bytes) {
  if (event.labels().size() < 2) {
    event.SerializeToString(&bytes);
    return;
  }
  // Labels come in a random order unless asked otherwise.
  bytes.clear();
  google::protobuf::io::StringOutputStream stream(&bytes);
  google::protobuf::io::CodedOutputStream coded(&stream);
  coded.SetSerializationDeterministic(true);
  event.SerializeToCodedStream(&coded);
}

class FileStager {
 public:
  FileStager(EventTable source, size_t file_number, const v1::ImportMap& map, Staging& staging)
      : source_(std::move(source)),
        file_number_(file_number),
        map_(&map),
        parser_(map, source_.columns, source_.time_options, source_.lengths),
        doubtful_(source_, staging.coverage),
        repeated_hour_(map.overlaps() == v1::ImportMap::OVERLAPS_MERGE),
        staging_(&staging),
        summary_(&staging.summary) {}

  absl::Status Run(const Progress& progress) {
    Row row;
    while (true) {
      ASSIGN_OR_RETURN(const bool more, source_.table.Next(row));
      if (!more) break;
      ++rows_;
      summary_->set_rows_read(summary_->rows_read() + 1);
      if (rows_ % kRowsBetweenReports == 0) progress(Phase::kReading, summary_->rows_read());
      RETURN_IF_ERROR(Take(row));
    }
    RETURN_IF_ERROR(StagePending());
    staging_->rows_not_skipped[file_number_] = rows_ - skipped_;
    staging_->has_pm_classes |= !source_.columns.pm_class.empty();
    AddWarnings();
    return CheckWhole();
  }

 private:
  absl::Status Take(const Row& row) {
    if (const absl::Status fault = parser_.Parse(row, parsed_); !fault.ok()) {
      if (absl::IsFailedPrecondition(fault)) return ErrorAt(row.line, fault);
      staging_->bad_rows.Add(OriginOf(row.line), std::string(fault.message()));
      return absl::OkStatus();
    }
    if (parsed_.skip) {
      ++skipped_;
      summary_->set_rows_skipped_by_map(summary_->rows_skipped_by_map() + 1);
      return absl::OkStatus();
    }
    alarm_log_.Observe(FirstFilled(row, source_.columns.state));
    doubtful_.Observe(row, parsed_);
    const absl::StatusOr<uint32_t> entity = staging_->names.NumberOf(parsed_.entity);
    if (!entity.ok()) return ErrorAt(row.line, entity.status());
    repeated_hour_.Observe(*entity, parsed_.start);
    if (parsed_.start.ambiguous() || (parsed_.end && parsed_.end->ambiguous())) {
      return Postpone(row.line, *entity);
    }
    if (source_.columns.has_alarms()) {
      return AddAlarm(
          {.entity = *entity, .start = parsed_.start.earlier, .origin = OriginOf(row.line)},
          parsed_.sets_alarm, parsed_.alarm_key, parsed_.event);
    }
    return Stage({.entity = *entity,
                  .start = parsed_.start.earlier,
                  .end = parsed_.end ? parsed_.end->earlier : Record::kOpen,
                  .origin = OriginOf(row.line)},
                 parsed_.event);
  }

  absl::Status Postpone(int64_t line, uint32_t entity) {
    pending_.push_back(
        {.line = line,
         .entity = entity,
         .start = PendingTime(parsed_.start),
         .end = parsed_.length ? std::nullopt : std::optional<PendingTime>(parsed_.end),
         .length = parsed_.length,
         .sets_alarm = parsed_.sets_alarm,
         .alarm_key = parsed_.alarm_key,
         .event = parsed_.event});
    pending_bytes_ += sizeof(PendingRow) + parsed_.alarm_key.size() + parsed_.event.ByteSizeLong();
    if (pending_bytes_ <= kMaxPendingBytes) return absl::OkStatus();
    return file().ErrorAt(line, "too many rows lie in repeated hours; export times with offsets");
  }

  absl::Status StagePending() {
    repeated_hour_.Decide(pending_);
    for (PendingRow& row : pending_) {
      const std::optional<int64_t> end = row.end ? row.end->chosen : Record::kOpen;
      if (!row.start.chosen || !end) {
        const PendingTime undecided = row.start.chosen ? row.end.value_or(row.start) : row.start;
        staging_->bad_rows.Add(OriginOf(row.line), DescribeUndecided(undecided.instant));
        continue;
      }
      const Record record = {.entity = row.entity,
                             .start = *row.start.chosen,
                             .end = row.length ? *row.start.chosen + *row.length : *end,
                             .origin = OriginOf(row.line)};
      RETURN_IF_ERROR(source_.columns.has_alarms()
                          ? AddAlarm(record, row.sets_alarm, row.alarm_key, row.event)
                          : Stage(record, row.event));
    }
    return absl::OkStatus();
  }

  std::string DescribeUndecided(Instant instant) const {
    const auto show = [this](const char* format, int64_t micros) {
      return absl::FormatTime(format, absl::FromUnixMicros(micros), zone());
    };
    return absl::StrCat(
        show("%Y-%m-%d %H:%M:%S", instant.earlier), " happened twice in ", zone().name(),
        ", and the order of the rows does not tell which is meant; write ",
        show(absl::RFC3339_full, instant.earlier), " or ", show(absl::RFC3339_full, instant.later));
  }

  absl::Status Stage(Record record, v1::Event& event) {
    if (!source_.columns.has_intervals()) {
      record.end = Record::kNoInterval;
      return Add(record, event);
    }
    if (record.end < record.start) {
      staging_->bad_rows.Add(record.origin, "the row ends before it starts; correct the times");
      return absl::OkStatus();
    }
    if (event.cycles() > 0) return StageWithCycles(record, event);
    event.clear_cycles();
    event.clear_unit();
    if (record.end > record.start) return Add(record, event);
    ++skipped_;
    summary_->set_rows_zero_length(summary_->rows_zero_length() + 1);
    return absl::OkStatus();
  }

  // Cycles are stamped at their completion, which is the interval's end.
  absl::Status StageWithCycles(const Record& record, v1::Event& event) {
    if (record.end == Record::kOpen) {
      staging_->bad_rows.Add(record.origin, "cycles count at a row's end; give this row one");
      return absl::OkStatus();
    }
    v1::Event cycles;
    cycles.set_cycles(event.cycles());
    if (event.has_unit()) cycles.set_unit(event.unit());
    event.clear_cycles();
    event.clear_unit();
    if (record.end > record.start) RETURN_IF_ERROR(Add(record, event));
    return Add({.entity = record.entity, .start = record.end, .origin = record.origin}, cycles);
  }

  absl::Status Add(Record record, const v1::Event& event) {
    Serialise(event, event_bytes_);
    record.event = event_bytes_;
    return staging_->records.Add(record);
  }

  absl::Status AddAlarm(Record record, bool sets, const std::string& key, const v1::Event& event) {
    Serialise(event, event_bytes_);
    PackAlarm(key, event_bytes_);
    record.end = sets ? Record::kAlarmSet : Record::kAlarmClear;
    record.event = event_bytes_;
    return staging_->records.Add(record);
  }

  void AddWarnings() {
    const auto warn = [this](const std::string& text) {
      summary_->add_warnings(absl::StrCat(file().name(), ": ", text));
    };
    if (!source_.table.note().empty()) warn(source_.table.note());
    if (!source_.columns.unread.empty()) {
      warn("columns not read: " + QuoteHeaders(source_.table.header(), source_.columns.unread));
    }
    for (const std::string& text : WarningsOfMapKeys(*map_, source_.columns, parser_)) warn(text);
    if (source_.columns.may_be_transitions) {
      staging_->advice_on_bad_rows =
          absl::StrCat(file().name(), ": each row is taken to last for its ",
                       QuoteHeaders(source_.table.header(), source_.columns.duration),
                       ". Name that in the map's columns.duration, or else name columns.time if "
                       "each row lasts until the next");
      summary_->add_warnings(staging_->advice_on_bad_rows);
    }
    if (const std::string& cell = parser_.lengths().first_doubtful_clock(); !cell.empty()) {
      warn(absl::StrCat("lengths such as ", Quote(cell),
                        " are read as hours and minutes, whatever the column's unit. If they are "
                        "minutes and seconds, head the column \"Duration (mm:ss)\""));
    }
    for (const std::string& text : doubtful_.Warnings()) warn(text);
    summary_->set_rows_ending_next_day(summary_->rows_ending_next_day() +
                                       doubtful_.rows_ending_next_day());
    if (parser_.times().used_zone()) summary_->set_timezone(zone().name());
  }

  absl::Status CheckWhole() const {
    // The log of a tool set that never stopped has no rows, and still says something.
    if (rows_ == 0 && !staging_->coverage.entities.empty()) return absl::OkStatus();
    if (rows_ == 0) {
      return file().Error(
          "there are no rows below the header; export it again, or give the map's covers.tool_set "
          "if no tool stopped");
    }
    if (rows_ == skipped_) {
      return file().Error("every row has zero length or a state to skip; check the map");
    }
    if (parser_.times().has_seen_only_dates()) {
      return file().Error(OfferingAMap(
          absl::StrCat("no row has a time of day. If that is in a column of its own, give both in "
                       "a map file, as "
                       "in `columns: {",
                       source_.columns.has_intervals() ? "start" : "time",
                       ": [Date, Clock]}`; if midnight is meant, put there `time_format: \"",
                       parser_.times().FormatOfBareDates(), "\"`")));
    }
    if (const absl::Status clocks = parser_.times().CheckTimesOfDay(); !clocks.ok()) {
      return file().Error(std::string(clocks.message()));
    }
    return CheckIsNoAlarmLog();
  }

  // With no column to tell alarms apart there is only one, and its rows are plain transitions.
  absl::Status CheckIsNoAlarmLog() const {
    const Columns& columns = source_.columns;
    ColumnList keys = columns.unread;
    keys.insert(keys.end(), columns.reason.begin(), columns.reason.end());
    if (columns.has_alarms() || columns.has_intervals() || !alarm_log_.is_alarm_log() ||
        keys.empty()) {
      return absl::OkStatus();
    }
    const std::vector<std::string>& header = source_.table.header();
    const auto named_alarm = std::ranges::find_if(keys, [&header](size_t column) {
      const std::string name = Simplify(header[column]);
      return name.starts_with("alarm") || name == "alid" || name.ends_with("code");
    });
    return file().Error(OfferingAMap(absl::StrCat(
        "the rows set and clear alarms, which may overlap and must be paired. Put this in a map "
        "file (--map), in place of any states for those words; the key is the column that names "
        "the alarm:\n",
        alarm_log_.LinesForMap(header[named_alarm == keys.end() ? keys.back() : *named_alarm]))));
  }

  const File& file() const { return source_.table.file(); }
  absl::TimeZone zone() const { return source_.time_options.zone.value_or(absl::UTCTimeZone()); }
  Origin OriginOf(int64_t line) const { return {static_cast<int64_t>(file_number_), line}; }
  absl::Status ErrorAt(int64_t line, const absl::Status& cause) const {
    return file().ErrorAt(line, std::string(cause.message()));
  }

  EventTable source_;
  size_t file_number_;
  const v1::ImportMap* map_;
  RowParser parser_;
  DoubtfulRows doubtful_;
  RepeatedHour repeated_hour_;
  Staging* staging_;
  v1::ImportSummary* summary_;
  ParsedRow parsed_;
  std::string event_bytes_;
  std::vector<PendingRow> pending_;
  size_t pending_bytes_ = 0;
  int64_t rows_ = 0;
  int64_t skipped_ = 0;
  AlarmLogDetector alarm_log_;
};

}  // namespace

absl::Status StageFile(const File& file, size_t file_number, const ReadOptions& options,
                       const Progress& progress, Staging& staging) {
  ASSIGN_OR_RETURN(EventTable source, EventTable::Open(file, options));
  return FileStager(std::move(source), file_number, options.map, staging).Run(progress);
}

absl::Status StageCoveredEntities(Staging& staging) {
  for (const std::string& name : staging.coverage.entities) {
    ASSIGN_OR_RETURN(const uint32_t entity, staging.names.NumberOf(name));
    // No row is as early as this start, so the record comes first among those of its entity.
    RETURN_IF_ERROR(staging.records.Add({.entity = entity, .start = 0, .end = Record::kCovered}));
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::importing
