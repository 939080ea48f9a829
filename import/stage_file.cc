#include "import/stage_file.h"

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "import/repeated_hour.h"
#include "import/row_parser.h"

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
        parser_(map, source_.columns, source_.time_options),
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
    const absl::StatusOr<uint32_t> entity = staging_->names.NumberOf(parsed_.entity);
    if (!entity.ok()) return ErrorAt(row.line, entity.status());
    repeated_hour_.Observe(*entity, parsed_.start);
    if (parsed_.start.ambiguous() || (parsed_.end && parsed_.end->ambiguous())) {
      return Postpone(row.line, *entity);
    }
    return Stage({.entity = *entity,
                  .start = parsed_.start.earlier,
                  .end = parsed_.end ? parsed_.end->earlier : Record::kOpen,
                  .origin = OriginOf(row.line)},
                 parsed_.event);
  }

  absl::Status Postpone(int64_t line, uint32_t entity) {
    pending_.push_back({.line = line,
                        .entity = entity,
                        .start = PendingTime(parsed_.start),
                        .end = std::optional<PendingTime>(parsed_.end),
                        .event = parsed_.event});
    pending_bytes_ += sizeof(PendingRow) + parsed_.event.ByteSizeLong();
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
      RETURN_IF_ERROR(Stage({.entity = row.entity,
                             .start = *row.start.chosen,
                             .end = *end,
                             .origin = OriginOf(row.line)},
                            row.event));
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

  void AddWarnings() {
    const auto warn = [this](const std::string& text) {
      summary_->add_warnings(absl::StrCat(file().name(), ": ", text));
    };
    if (!source_.table.note().empty()) warn(source_.table.note());
    if (!source_.columns.unread.empty()) {
      warn("columns not read: " + QuoteHeaders(source_.table.header(), source_.columns.unread));
    }
    if (parser_.times().has_used_zone()) summary_->set_timezone(zone().name());
  }

  absl::Status CheckWhole() const {
    if (rows_ == 0) return file().Error("there are no rows below the header; export it again");
    if (rows_ == skipped_) {
      return file().Error("every row has zero length or a state to skip; check the map");
    }
    if (parser_.times().has_seen_only_dates()) {
      return file().Error(
          "no row has a time of day. If that is in a column of its own, give both in a map file, "
          "as "
          "in `time: [Date, Clock]`; if midnight is meant, set time_format, as in \"%Y-%m-%d\"");
    }
    return absl::OkStatus();
  }

  const File& file() const { return source_.table.file(); }
  absl::TimeZone zone() const { return source_.time_options.zone.value_or(absl::UTCTimeZone()); }
  Origin OriginOf(int64_t line) const { return {static_cast<int64_t>(file_number_), line}; }
  absl::Status ErrorAt(int64_t line, const absl::Status& cause) const {
    return file().ErrorAt(line, std::string(cause.message()));
  }

  EventTable source_;
  size_t file_number_;
  RowParser parser_;
  RepeatedHour repeated_hour_;
  Staging* staging_;
  v1::ImportSummary* summary_;
  ParsedRow parsed_;
  std::string event_bytes_;
  std::vector<PendingRow> pending_;
  size_t pending_bytes_ = 0;
  int64_t rows_ = 0;
  int64_t skipped_ = 0;
};

}  // namespace

absl::Status StageFile(const File& file, size_t file_number, const ReadOptions& options,
                       const Progress& progress, Staging& staging) {
  ASSIGN_OR_RETURN(EventTable source, EventTable::Open(file, options));
  return FileStager(std::move(source), file_number, options.map, staging).Run(progress);
}

}  // namespace fabtrack::importing
