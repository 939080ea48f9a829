#include <array>
#include <deque>
#include <functional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/emit.h"
#include "clients/cli/support/read_options.h"
#include "clients/cpp/resending_stream.h"
#include "core/base/counted.h"
#include "import/bad_rows.h"
#include "import/readings_file.h"

namespace fabtrack::cli {
namespace {

// Sends rows in batches, and traces refusals back to them. A resend does no harm, since readings of
// one instant are merged.
class ReadingSender {
 public:
  ReadingSender(const Client& client, const Patience& patience, importing::BadRows& refused)
      : stream_(client, patience, [this, &refused](const v1::Ack& ack) {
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
    return stream_.Send(batch_);
  }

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

absl::Status BadRowsError(const importing::BadRows& bad, absl::string_view outcome) {
  return absl::InvalidArgumentError(absl::StrCat(Counted(bad.size(), "bad row"), "; ", outcome,
                                                 "\n", absl::StrJoin(bad.Describe(), "\n")));
}

absl::Status ImportReadings(const Arguments& arguments, Context& context) {
  importing::ReadingsOptions options = {.entity = arguments.Get("--entity"),
                                        .recipe_column = arguments.Get("--recipe-column"),
                                        .ignored = arguments.GetAll("--ignore")};
  ASSIGN_OR_RETURN(options.read, ParseReadOptions(arguments));
  options.read.map.set_time_format(arguments.Get("--time-format"));
  if (const absl::Status format = importing::CheckTimeFormat(arguments.Get("--time-format"));
      !format.ok()) {
    return UsageError(absl::StrCat("--time-format: ", format.message()));
  }
  const bool dry_run = arguments.Has("--dry-run");
  ASSIGN_OR_RETURN(const Client client,
                   context.Connect(dry_run ? IfMissing::kActAsEmpty : IfMissing::kCreate));
  ASSIGN_OR_RETURN(const auto plant_zone, PlantZone(client, {.limit = absl::ZeroDuration()}));
  if (!options.read.zone) options.read.zone = plant_zone;

  std::deque<importing::File> files;
  std::vector<importing::ReadingsFile> tables;
  std::vector<std::string> names;
  for (const std::string& path : arguments.GetAll("FILE")) {
    ASSIGN_OR_RETURN(importing::File file, importing::File::Open(path));
    files.push_back(std::move(file));
    ASSIGN_OR_RETURN(importing::ReadingsFile table,
                     importing::ReadingsFile::Open(files.back(), options));
    for (const std::string& note : table.notes())
      context.Warn(absl::StrCat(files.back().name(), ": ", note));
    tables.push_back(std::move(table));
    names.push_back(files.back().name());
  }
  importing::BadRows bad(names);
  v1::ImportSummary summary;
  for (int64_t i = 0; i < std::ssize(tables); ++i) {
    RETURN_IF_ERROR(
        ReadRows(tables[i], i, bad, summary,
                 [](importing::Origin, importing::ReadingRow&) { return absl::OkStatus(); }));
  }
  const int64_t good = summary.rows_read() - summary.rows_skipped() - bad.size();
  const bool lenient = arguments.Has("--skip-bad-rows");
  if (bad.size() > 0 && (!lenient || good == 0)) return BadRowsError(bad, "nothing was stored");
  if (good == 0) return absl::InvalidArgumentError("no row has a value");

  ReadingSender sender(
      client, {.tell = [&](const std::string& news) { context.err() << news << '\n'; }}, bad);
  for (int64_t i = 0; i < std::ssize(tables) && !dry_run; ++i) {
    v1::ImportSummary counted_before;
    RETURN_IF_ERROR(
        ReadRows(tables[i], i, bad, counted_before, std::bind_front(&ReadingSender::Add, &sender)));
    RETURN_IF_ERROR(sender.Flush());
  }
  if (bad.size() > 0 && (!lenient || (!dry_run && sender.stored() == 0))) {
    return BadRowsError(
        bad, absl::StrCat("the daemon refused them, and stored the other ", sender.stored()));
  }
  WarnOf(bad.Describe(), context);
  summary.set_dry_run(dry_run);
  summary.set_rows_stored(dry_run ? good : sender.stored());
  summary.set_rows_bad(bad.size());
  summary.set_rows_skipped(summary.rows_read() - summary.rows_stored());
  return Emit(context, summary, std::array{summary}, [&] {
    context.out() << (dry_run ? "Dry run: would store " : "Stored ") << summary.rows_stored()
                  << " of " << Counted(summary.rows_read(), "row");
    if (summary.rows_skipped() > 0) context.out() << "; the others are bad or have no value";
    context.out() << ".\n";
  });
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
      .parameters = WithReadOptions({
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
      }),
      .run = ImportReadings,
  };
}

}  // namespace fabtrack::cli
