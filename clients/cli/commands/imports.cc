#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/output/corrections.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/times.h"
#include "clients/cli/support/listing.h"
#include "clients/cli/support/old_daemon.h"
#include "clients/cli/support/plant_clock.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "fabtrack/v1/correction.pb.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {
namespace {

void WriteImportsCsv(const v1::ListImportsResponse& response, std::ostream& out) {
  WriteCsvRow(out, {"id", "state", "files", "sha256", "rows_read", "rows_stored", "rows_repeated",
                    "rows_skipped", "first_time", "last_time", "author", "grounds", "caller",
                    "create_time", "replaced_import_id", "withdrawn_by"});
  for (const v1::Import& each : response.imports()) {
    std::vector<std::string> names;
    std::vector<std::string> checksums;
    for (const v1::ImportedFile& file : each.files()) {
      names.push_back(file.name());
      checksums.push_back(file.sha256());
    }
    const v1::ImportCounts& counts = each.counts();
    const auto count = [&each](int64_t rows) {
      return each.has_counts() ? CsvCell(rows) : CsvCell("");
    };
    WriteCsvRow(
        out, {each.id(), ShortName(v1::Import::State_descriptor(), each.state()),
              absl::StrJoin(names, ";"), absl::StrJoin(checksums, ";"), count(counts.rows_read()),
              count(counts.rows_stored()), count(counts.rows_repeated()),
              count(counts.rows_skipped()), UtcTime(counts.first_time(), counts.has_first_time()),
              UtcTime(counts.last_time(), counts.has_last_time()), each.author(), each.grounds(),
              each.caller(), UtcTime(each.create_time()), IdCell(each.replaced_import_id()),
              IdCell(each.withdrawn_by())});
  }
}

std::string StandingOf(const v1::Import& import) {
  if (import.withdrawn_by() != 0) {
    return absl::StrCat(ShortName(v1::Import::State_descriptor(), import.state()),
                        " by correction ", import.withdrawn_by());
  }
  if (import.state() == v1::Import::STATE_IN_FORCE) return "in force";
  if (import.state() != v1::Import::STATE_UNFINISHED) return "not in force";
  return import.replaced_import_id() == 0 ? "unfinished, and counts so far"
                                          : "unfinished, and does not count";
}

void DescribeImport(const v1::Import& import, absl::TimeZone zone, std::ostream& out) {
  out << "Import " << import.id();
  if (import.replaced_import_id() != 0)
    out << ", in place of " << import.replaced_import_id() << ',';
  out << " is " << StandingOf(import) << "\nMade";
  if (!import.author().empty()) out << " by " << Printable(import.author());
  if (!import.caller().empty()) out << " (as " << Printable(import.caller()) << ')';
  out << " at " << LocalTime(import.create_time(), zone);
  if (!import.grounds().empty()) out << ": " << Printable(import.grounds());
  out << '\n';
  for (const v1::ImportedFile& file : import.files()) {
    out << "  " << Printable(file.sha256()) << "  " << Printable(file.name()) << '\n';
  }
  if (!import.has_counts()) return;
  const v1::ImportCounts& counts = import.counts();
  out << "  " << Counted(counts.rows_read(), "row") << ": " << counts.rows_stored() << " stored, "
      << counts.rows_repeated() << " repeated, " << counts.rows_skipped() << " skipped";
  if (counts.has_first_time()) {
    out << "; from " << LocalTime(counts.first_time(), zone) << " to "
        << LocalTime(counts.last_time(), zone) << " (" << zone.name() << ')';
  }
  out << '\n';
}

absl::Status Imports(const Arguments& /*arguments*/, Context& context) {
  ASSIGN_OR_RETURN(const Client client, context.Connect());
  ASSIGN_OR_RETURN(const PlantClock clock, ReadPlantClock(client));
  Doubts doubts;
  const auto response = ListAll<v1::ListImportsResponse>(client, v1::ListImportsRequest(), doubts);
  RETURN_IF_ERROR(ExplainOldDaemon(response.status()));
  if (context.format() == Format::kJson) {
    RETURN_IF_ERROR(WriteJson(context.out(), *response));
  } else if (context.format() == Format::kCsv) {
    WriteImportsCsv(*response, context.out());
  } else if (response->imports().empty()) {
    context.out() << "No imports.\n";
  } else {
    for (int i = 0; i < response->imports_size(); ++i) {
      if (i > 0) context.out() << '\n';
      DescribeImport(response->imports(i), clock.ZoneOrUtc(), context.out());
    }
  }
  doubts.Write(context);
  return absl::OkStatus();
}

}  // namespace

Command ImportsCommand() {
  return {
      .name = "imports",
      .summary = "List the imports, the latest first, with their files, checksums and counts",
      .example = "fabtrack imports",
      .run = Imports,
  };
}

}  // namespace fabtrack::cli
