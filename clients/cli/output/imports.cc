#include "clients/cli/output/imports.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/output/corrections.h"
#include "clients/cli/output/csv.h"
#include "clients/cli/output/effect.h"
#include "clients/cli/output/json.h"
#include "clients/cli/output/sample_rows.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "core/base/counted.h"
#include "import/import_run.h"

namespace fabtrack::cli {
namespace {

const char* Verb(importing::Phase phase) {
  if (phase == importing::Phase::kReading) return "Read";
  return phase == importing::Phase::kChecking ? "Checked" : "Sent";
}

std::string WhySkipped(const v1::ImportSummary& summary) {
  std::vector<std::string> parts;
  const auto add = [&parts](int64_t rows, const char* why) {
    if (rows > 0) parts.push_back(absl::StrCat(rows, " ", why));
  };
  add(summary.rows_zero_length(), "of zero length");
  add(summary.rows_skipped_by_map(), "by the map");
  add(summary.rows_bad(), "bad");
  return absl::StrJoin(parts, ", ");
}

std::string SomeNewEntities(const v1::ImportSummary& summary) {
  constexpr int kShown = 8;
  const auto& names = summary.new_entities();
  return absl::StrJoin(names.begin(), names.begin() + std::min(kShown, names.size()), ", ") +
         (names.size() > kShown ? ", ..." : "");
}

void WriteForPeople(const v1::ImportSummary& summary, const Context& context) {
  Table table({{""}, {"", Align::kRight}, {""}});
  const auto add = [&table](const char* name, int64_t count, const std::string& remark = "") {
    table.AddRow({name, absl::StrCat(count), count > 0 ? remark : ""});
  };
  add("Rows read", summary.rows_read());
  add(summary.dry_run() ? "  to store" : "  stored", summary.rows_stored());
  add("  repeated", summary.rows_repeated(), "nothing new in them");
  add("  tied", summary.rows_tied(), "overruled by a later row of the same entity and time");
  add("  skipped", summary.rows_skipped(), WhySkipped(summary));
  add("New entities", summary.new_entities_size(), SomeNewEntities(summary));
  table.Write(context.out(), context.colour());
  if (summary.has_first_time()) {
    context.out() << "From " << UtcTime(summary.first_time()) << " to "
                  << UtcTime(summary.last_time());
    if (!summary.timezone().empty())
      context.out() << "; local times read as " << summary.timezone();
    context.out() << ".\n";
  }
  WriteSampleRowsTable(summary, context);
  WriteImportOutcome(summary, context);
  if (summary.effect().after().has_operations_hours()) {
    context.out() << "Uptime is operational uptime from " << UtcTime(summary.uptime_period().from())
                  << " to " << UtcTime(summary.uptime_period().to())
                  << "; the other figures are of all time.\n";
  }
  if (summary.dry_run()) context.out() << "This was a dry run: nothing was stored.\n";
}

std::string DescribeConflict(const v1::Conflict& conflict, bool dry_run) {
  std::string sender = "a host or an import with no id";
  std::string remedy =
      "`fabtrack events` lists them, and `fabtrack retract --revisions A-B` withdraws them";
  if (conflict.import_id() != 0) {
    sender = absl::StrCat("import ", conflict.import_id());
    remedy = "If this file corrects that import, " +
             importing::HowToSupersede(conflict.import_id(), dry_run);
  } else if (!conflict.source().empty()) {
    sender = absl::StrCat("source \"", conflict.source(), "\"");
    remedy = "`fabtrack events` lists them, and `fabtrack retract --source NAME` withdraws them";
  }
  if (conflict.import_id() == 0) remedy += "; --replace is only for an import";
  std::vector<std::string> parts;
  const auto add = [&parts](int64_t states, const char* what) {
    if (states > 0) parts.push_back(absl::StrCat(Counted(states, "stored state"), " ", what));
  };
  add(conflict.overruled(), "overruled by a different one for the same entity and time");
  add(conflict.inside(), "inside rows with an end, cutting them short");
  add(conflict.prevailing(), "still overruling what the rows repeat");
  return absl::StrCat("the rows contradict ", sender, ": ", absl::StrJoin(parts, "; "), ". ",
                      remedy);
}

// The columns that only a dry run has, and then its cells under them.
std::vector<CsvCell> DryRunCsvHeader(const v1::ImportSummary& summary) {
  if (!summary.dry_run()) return {};
  std::vector<CsvCell> header;
  if (summary.has_effect()) {
    header = EffectCsvHeader();
    header.insert(header.end(), {"operational_uptime_pct_before", "operational_uptime_pct_after",
                                 "uptime_from", "uptime_to"});
  }
  header.emplace_back("sample_rows");
  return header;
}

std::vector<CsvCell> DryRunCsvRow(const v1::ImportSummary& summary) {
  if (!summary.dry_run()) return {};
  std::vector<CsvCell> row;
  if (summary.has_effect()) {
    row = EffectCsvRow(summary.effect());
    row.emplace_back(UptimePercent(summary.effect().before()));
    row.emplace_back(UptimePercent(summary.effect().after()));
    row.emplace_back(UtcTime(summary.uptime_period().from(), summary.has_uptime_period()));
    row.emplace_back(UtcTime(summary.uptime_period().to(), summary.has_uptime_period()));
  }
  row.emplace_back(SampleRowsText(summary));
  return row;
}

void WriteImportCsv(const v1::ImportSummary& summary, std::ostream& out) {
  WriteCsvRow(out,
              {"rows_read", "rows_stored", "rows_repeated", "rows_tied", "rows_skipped",
               "first_time", "last_time", "new_entities", "import_id"},
              DryRunCsvHeader(summary));
  WriteCsvRow(
      out,
      {summary.rows_read(), summary.rows_stored(), summary.rows_repeated(), summary.rows_tied(),
       summary.rows_skipped(), UtcTime(summary.first_time(), summary.has_first_time()),
       UtcTime(summary.last_time(), summary.has_last_time()), summary.new_entities_size(),
       IdCell(summary.import_id())},
      DryRunCsvRow(summary));
}

}  // namespace

void ProgressLine::Show(importing::Phase phase, int64_t rows) {
  const bool terminal = context_->err_is_terminal();
  const auto now = std::chrono::steady_clock::now();
  if (now - last_shown_ < std::chrono::milliseconds(terminal ? 250 : 2000)) return;
  last_shown_ = now;
  Erase();
  context_->err() << Verb(phase) << ' ' << Counted(rows, "row") << (terminal ? "" : "\n")
                  << std::flush;
  needs_erasing_ = terminal;
}

void ProgressLine::Tell(const std::string& news) const {
  Erase();
  context_->err() << news << '\n' << std::flush;
}

void ProgressLine::Erase() const {
  if (needs_erasing_) context_->err() << "\r\x1b[K" << std::flush;
}

void WriteImportOutcome(const v1::ImportSummary& summary, const Context& context) {
  if (summary.has_effect()) WriteEffectTable(summary.effect(), context);
  if (summary.import_id() == 0) return;
  context.out() << "This is import " << summary.import_id();
  if (summary.replaced_import_id() != 0) {
    context.out() << ", which replaces import " << summary.replaced_import_id();
  }
  context.out() << ".\n";
}

absl::Status WriteImportSummary(const v1::ImportSummary& summary, const Context& context) {
  for (const std::string& warning : summary.warnings()) context.Warn(warning);
  for (const v1::Conflict& conflict : summary.conflicts()) {
    context.Warn(DescribeConflict(conflict, summary.dry_run()));
  }
  switch (context.format()) {
    case Format::kJson:
      return WriteJson(context.out(), summary);
    case Format::kCsv:
      WriteImportCsv(summary, context.out());
      break;
    case Format::kTable:
      WriteForPeople(summary, context);
      break;
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::cli
