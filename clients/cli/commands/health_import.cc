#include <array>
#include <deque>
#include <functional>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/export/import_folder.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/output/imports.h"
#include "clients/cli/support/daemon_destination.h"
#include "clients/cli/support/import_options.h"
#include "clients/cli/support/read_options.h"
#include "clients/cpp/resending_stream.h"
#include "core/base/counted.h"
#include "core/base/name_list.h"
#include "core/health/reading.h"
#include "import/bad_rows.h"
#include "import/import_run.h"
#include "import/preview.h"
#include "import/readings_file.h"
#include "proto/support/timestamp.h"

namespace fabtrack::cli {
namespace {

// Sends rows in batches, and traces refusals back to them. A resend does no harm, since readings of
// one instant are merged.
class ReadingSender {
 public:
  ReadingSender(const Client& client, const Patience& patience, int64_t import_id,
                importing::BadRows& refused)
      : import_id_(import_id), stream_(client, patience, [this, &refused](const v1::Ack& ack) {
          for (const v1::Refusal& refusal : ack.refusals()) {
            refused.Add(unacked_.front().at(refusal.index()), refusal.reason());
          }
          unacked_.pop_front();
          stored_ += ack.stored();
          return absl::OkStatus();
        }) {}

  // Queues a row, taking its content. The rows between two flushes must be all readings or all WIP
  // levels, since a refusal names its row only by an index.
  absl::Status Add(importing::Origin origin, importing::ReadingRow& row) {
    constexpr size_t kBatchRows = 2'000;
    constexpr size_t kBatchBytes = size_t{1} << 20;
    origins_.push_back(origin);
    bytes_ += row.reading.ByteSizeLong();
    if (row.wip_level.has_wip()) {
      batch_.add_wip_levels()->Swap(&row.wip_level);
    } else {
      batch_.add_readings()->Swap(&row.reading);
    }
    return origins_.size() < kBatchRows && bytes_ < kBatchBytes ? absl::OkStatus() : Send();
  }

  absl::Status Flush() {
    if (!origins_.empty()) RETURN_IF_ERROR(Send());
    return stream_.Flush();
  }

  int64_t stored() const { return stored_; }

 private:
  absl::Status Send() {
    unacked_.push_back(std::exchange(origins_, {}));
    bytes_ = 0;
    batch_.set_import_id(import_id_);
    return stream_.Send(batch_);
  }

  int64_t import_id_;
  v1::Batch batch_;
  size_t bytes_ = 0;
  std::vector<importing::Origin> origins_;
  std::deque<std::vector<importing::Origin>> unacked_;
  int64_t stored_ = 0;
  ResendingStream stream_;
};

// Calls `take` on each good row that has a value, and counts the others.
absl::Status ReadRows(
    importing::ReadingsFile& file, int64_t file_number, importing::BadRows& bad,
    v1::ImportSummary& summary,
    absl::FunctionRef<absl::Status(importing::Origin, importing::ReadingRow&)> take) {
  return file.ForEachRow([&](importing::ReadingRow& row) {
    const importing::Origin origin = {file_number, row.line};
    summary.set_rows_read(summary.rows_read() + 1);
    if (!row.fault.empty()) {
      bad.Add(origin, row.fault);
    } else if (row.empty()) {
      summary.set_rows_skipped(summary.rows_skipped() + 1);
    } else {
      return take(origin, row);
    }
    return absl::OkStatus();
  });
}

// Widens the summary's span of time to hold the row.
void NoteTime(const importing::ReadingRow& row, v1::ImportSummary& summary) {
  const auto& time = row.wip_level.has_wip() ? row.wip_level.time() : row.reading.time();
  if (!summary.has_first_time() || ToAbslTime(time) < ToAbslTime(summary.first_time())) {
    *summary.mutable_first_time() = time;
  }
  if (!summary.has_last_time() || ToAbslTime(time) > ToAbslTime(summary.last_time())) {
    *summary.mutable_last_time() = time;
  }
}

absl::Status BadRowsError(const importing::BadRows& bad, absl::string_view outcome) {
  return absl::InvalidArgumentError(absl::StrCat(Counted(bad.size(), "bad row"), "; ", outcome,
                                                 "\n", absl::StrJoin(bad.Describe(), "\n")));
}

absl::StatusOr<importing::ReadingsOptions> ParseReadingsOptions(const Arguments& arguments) {
  importing::ReadingsOptions options = {.entity = arguments.Get("--entity"),
                                        .recipe_column = arguments.Get("--recipe-column"),
                                        .ignored = arguments.GetAll("--ignore")};
  ASSIGN_OR_RETURN(options.read, ParseReadOptions(arguments));
  options.read.map.set_time_format(arguments.Get("--time-format"));
  if (const absl::Status format = importing::CheckTimeFormat(arguments.Get("--time-format"));
      !format.ok()) {
    return UsageError(absl::StrCat("--time-format: ", format.message()));
  }
  return options;
}

// Sends all good rows, and adds those that the daemon refuses to `bad`.
absl::Status SendRows(std::vector<importing::ReadingsFile>& tables, importing::BadRows& bad,
                      ReadingSender& sender) {
  for (int64_t i = 0; i < std::ssize(tables); ++i) {
    v1::ImportSummary counted_before;
    RETURN_IF_ERROR(
        ReadRows(tables[i], i, bad, counted_before, std::bind_front(&ReadingSender::Add, &sender)));
    RETURN_IF_ERROR(sender.Flush());
  }
  return absl::OkStatus();
}

void SetCounts(int64_t stored, const importing::BadRows& bad, v1::ImportSummary& summary) {
  summary.set_rows_stored(stored);
  summary.set_rows_bad(bad.size());
  summary.set_rows_skipped(summary.rows_read() - stored);
}

absl::Status StoreReadings(const Client& client, const Patience& patience,
                           const importing::ImportDetails& details, bool lenient,
                           std::vector<importing::ReadingsFile>& tables, importing::BadRows& bad,
                           v1::ImportSummary& summary) {
  const DaemonDestination destination(client, patience);
  ASSIGN_OR_RETURN(const auto run, importing::ImportRun::Start(destination, details));
  ReadingSender sender(client, patience, run.id(), bad);
  if (const absl::Status sent = SendRows(tables, bad, sender); !sent.ok())
    return run.CutShort(sent);
  if (bad.size() > 0 && (!lenient || sender.stored() == 0)) {
    return run.CutShort(BadRowsError(
        bad, absl::StrCat("the daemon refused them, and stored the other ", sender.stored())));
  }
  SetCounts(sender.stored(), bad, summary);
  return run.Finish(summary);
}

// Readings change no failure or downtime, but retracting the import that they replace may.
absl::Status PreviewReplacement(const DaemonDestination& destination, int64_t replaced_import_id,
                                v1::ImportSummary& summary) {
  if (replaced_import_id == 0) return absl::OkStatus();
  v1::PreviewImportRequest request;
  request.set_replaced_import_id(replaced_import_id);
  request.set_other_tools(true);
  const absl::StatusOr<v1::Effect> effect = destination.Preview(request);
  if (effect.ok()) *summary.mutable_effect() = *effect;
  return importing::ForgoEffectIfDenied(effect.status(), summary);
}

absl::Status WriteReadingsSummary(const v1::ImportSummary& summary, const Context& context) {
  WarnOf(summary.warnings(), context);
  return Emit(context, summary, std::array{summary}, [&] {
    context.out() << (summary.dry_run() ? "Dry run: would send " : "Stored ")
                  << summary.rows_stored() << " of " << Counted(summary.rows_read(), "row");
    if (summary.rows_skipped() > 0) context.out() << "; the others are bad or have no value";
    context.out() << ".\n";
    if (summary.dry_run()) context.out() << "Whether any is stored already was not checked.\n";
    WriteImportOutcome(summary, context);
  });
}

absl::Status ImportReadings(const Arguments& arguments, Context& context) {
  ASSIGN_OR_RETURN(importing::ReadingsOptions options, ParseReadingsOptions(arguments));
  ASSIGN_OR_RETURN(importing::ImportDetails details, ParseImportDetails(arguments));
  ASSIGN_OR_RETURN(const Client client, context.Connect(IfMissingForImport(arguments)));
  ASSIGN_OR_RETURN(const auto plant_zone, PlantZone(client, {.limit = absl::ZeroDuration()}));
  if (!options.read.zone) options.read.zone = plant_zone;

  std::deque<importing::File> files;
  std::vector<importing::ReadingsFile> tables;
  std::vector<std::string> names;
  for (const std::string& path : arguments.GetAll("FILE")) {
    RETURN_IF_ERROR(CheckIsNotOfExport(path));
    ASSIGN_OR_RETURN(importing::File file, importing::File::Open(path));
    files.push_back(std::move(file));
    ASSIGN_OR_RETURN(importing::ReadingsFile table,
                     importing::ReadingsFile::Open(files.back(), options));
    for (const std::string& note : table.notes())
      context.Warn(absl::StrCat(files.back().name(), ": ", note));
    tables.push_back(std::move(table));
    names.push_back(files.back().name());
    ASSIGN_OR_RETURN(details.files.emplace_back(), importing::DescribeFile(files.back()));
  }
  importing::BadRows bad(names);
  v1::ImportSummary summary;
  std::set<std::string> too_large;
  for (int64_t i = 0; i < std::ssize(tables); ++i) {
    RETURN_IF_ERROR(
        ReadRows(tables[i], i, bad, summary, [&](importing::Origin, importing::ReadingRow& row) {
          for (const auto& [sensor, value] : row.reading.sensors()) {
            if (health::IsTooLarge(value)) too_large.insert(sensor);
          }
          NoteTime(row, summary);
          return absl::OkStatus();
        }));
  }
  const int64_t good = summary.rows_read() - summary.rows_skipped() - bad.size();
  const bool lenient = arguments.Has("--skip-bad-rows");
  if (bad.size() > 0 && (!lenient || good == 0)) return BadRowsError(bad, "nothing was stored");
  if (good == 0) return absl::InvalidArgumentError("no row has a value");

  if (!too_large.empty()) {
    context.Warn(absl::StrCat(health::kTooLargeIsMissing, ", in ", NameList(too_large)));
  }
  const Patience patience = {
      .tell = [&](const std::string& news) { context.err() << news << '\n'; }};
  if (arguments.Has("--dry-run")) {
    summary.set_dry_run(true);
    SetCounts(good, bad, summary);
    RETURN_IF_ERROR(PreviewReplacement({client, patience}, details.replaced_import_id, summary));
  } else {
    RETURN_IF_ERROR(StoreReadings(client, patience, details, lenient, tables, bad, summary));
  }
  WarnOf(bad.Describe(), context);
  return WriteReadingsSummary(summary, context);
}

}  // namespace

Command HealthImportCommand() {
  return {
      .name = "import",
      .summary = "Store the sensor readings, ready scores or WIP levels of files",
      .example =
          "fabtrack health import readings.csv --timezone Asia/Taipei\n"
          "fabtrack health import trace.xlsx --entity ETCH-01/A --recipe-column Step --ignore "
          "Wafer",
      .parameters = WithReadOptions(WithImportDetails({
          {.name = "FILE",
           .help = "CSV, TSV, JSON Lines or xlsx; - for standard input",
           .required = true,
           .repeated = true},
          {"--entity", "NAME", "For a file with no column of entities"},
          {"--recipe-column", "COLUMN", "The column that picks the limits; by default `recipe`"},
          IgnoreParameter(),
          {"--time-format", "FORMAT", "As a map file's time_format, such as epoch_ms"},
          {"--dry-run", "", "Check the files, but store nothing"},
          {"--skip-bad-rows", "", "Store the good rows even if others have errors"},
      })),
      .run = ImportReadings,
  };
}

}  // namespace fabtrack::cli
