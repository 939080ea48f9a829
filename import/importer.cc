#include "import/importer.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "import/batch_sender.h"
#include "import/batches.h"
#include "import/check.h"
#include "import/import_run.h"
#include "import/preview.h"
#include "import/sample_rows.h"
#include "import/stage_file.h"
#include "proto/support/timestamp.h"

namespace fabtrack::importing {
namespace {

absl::Status Refuse(const std::string& headline, const BadRows& bad_rows) {
  return absl::InvalidArgumentError(
      absl::StrCat(headline, "\n", absl::StrJoin(bad_rows.Describe(), "\n")));
}

absl::Status WithAdvice(const absl::Status& error, const std::string& advice) {
  return {error.code(), absl::StrCat(error.message(), "\n", advice)};
}

absl::StatusOr<Verdict> Check(const Destination& destination, const std::vector<std::string>& names,
                              const ImportOptions& options, const Progress& progress,
                              Staging& staging) {
  const BadRows& bad_rows = staging.bad_rows;
  const auto refuse = [&](const std::string& headline) {
    const absl::Status refusal = Refuse(headline, bad_rows);
    return staging.advice_on_bad_rows.empty() ? refusal
                                              : WithAdvice(refusal, staging.advice_on_bad_rows);
  };
  while (true) {
    const int64_t known_bad = bad_rows.size();
    absl::StatusOr<Verdict> verdict =
        CheckRows(destination, options.read.map, options.details.replaced_import_id, options.now,
                  progress, staging);
    if (absl::IsUnavailable(verdict.status())) {
      return WithAdvice(verdict.status(),
                        "Nothing was stored. Run the same import again when the daemon is back.");
    }
    RETURN_IF_ERROR(verdict.status());
    for (size_t file = 0; file < names.size(); ++file) {
      if (bad_rows.CountIn(file) < std::max<int64_t>(1, staging.rows_not_skipped[file])) continue;
      return refuse("nothing was stored, as no row of " + names[file] + " can be used");
    }
    if (bad_rows.size() > 0 && !options.skip_bad_rows) {
      return refuse(absl::StrCat("nothing was stored, because of ",
                                 Counted(bad_rows.size(), "bad row"),
                                 " (--skip-bad-rows stores the others)"));
    }
    // Leaving a row out changes what follows its neighbours, so those are checked again.
    if (bad_rows.size() == known_bad) return verdict;
  }
}

absl::Status Store(const v1::ImportMap& map, const Progress& progress, Staging& staging,
                   BatchSender& sender) {
  int64_t rows = 0;
  RETURN_IF_ERROR(ForEachBatch(staging, map, [&](EventBatch& batch) {
    progress(Phase::kStoring, rows);
    for (const auto& source : batch.sources) rows += source.kind == Step::Kind::kRow ? 1 : 0;
    return sender.Send(batch);
  }));
  return sender.Finish();
}

void CountUnpairedAlarms(const Staging& staging, v1::ImportSummary& summary) {
  const auto count = [&](const UnpairedAlarms::Rows& rows, const char* what, const char* outcome) {
    if (rows.count == 0) return;
    summary.set_rows_unpaired(summary.rows_unpaired() + rows.count);
    summary.add_warnings(absl::StrCat(what, " in ", Counted(rows.count, "unpaired row"), " (first ",
                                      staging.bad_rows.Place(rows.first), "); ", outcome));
  };
  count(staging.unpaired_alarms.never_cleared, "an alarm is set and never cleared",
        "its entity stays down from then on, whatever later rows say");
  count(staging.unpaired_alarms.set_twice, "an alarm is set, and set again before it is cleared,",
        "it counts from that first row, so the stop is too long if a clear is lost or the row is a "
        "copy");
  count(staging.unpaired_alarms.never_set, "an alarm is cleared while not set",
        "a stop that began before the log, or whose row is lost, is not counted");
}

v1::ImportSummary Summarise(const Staging& staging, const Verdict& verdict) {
  v1::ImportSummary summary = staging.summary;
  summary.set_rows_bad(staging.bad_rows.size());
  summary.set_rows_skipped(summary.rows_bad() + summary.rows_zero_length() +
                           summary.rows_skipped_by_map());
  summary.set_rows_tied(verdict.tied_rows.size());
  summary.set_rows_stored(verdict.new_rows.size() - verdict.tied_rows.size());
  summary.set_rows_repeated(summary.rows_read() - summary.rows_skipped() - verdict.new_rows.size());
  if (verdict.first_time <= verdict.last_time) {
    *summary.mutable_first_time() = ToTimestamp(verdict.first_time);
    *summary.mutable_last_time() = ToTimestamp(verdict.last_time);
  }
  for (const std::string& name : verdict.new_entities) summary.add_new_entities(name);
  for (const auto& [sender, conflict] : verdict.conflicts) *summary.add_conflicts() = conflict;
  CountUnpairedAlarms(staging, summary);
  for (const std::string& line : verdict.long_stops) summary.add_warnings(line);
  for (const std::string& line : verdict.warnings) summary.add_warnings(line);
  for (const std::string& line : staging.bad_rows.Describe()) summary.add_warnings(line);
  return summary;
}

// The same files say something new if they are read in another zone or with another map. Their rows
// then need not contradict the earlier ones, but every failure would count twice.
void WarnOfSameFiles(const Destination& destination, const ImportDetails& details,
                     v1::ImportSummary& summary) {
  if (summary.rows_stored() == 0) return;
  for (const v1::Import& earlier : destination.LatestImports()) {
    if (earlier.state() != v1::Import::STATE_IN_FORCE ||
        earlier.id() == details.replaced_import_id ||
        earlier.counts().rows_read() != summary.rows_read() ||
        earlier.counts().rows_skipped() != summary.rows_skipped() ||
        !std::ranges::equal(earlier.files(), details.files, {}, &v1::ImportedFile::sha256,
                            &v1::ImportedFile::sha256)) {
      continue;
    }
    summary.add_warnings(absl::StrCat("import ", earlier.id(),
                                      " read the same bytes in another way, so failures may count "
                                      "twice. If this file is now read rightly, ",
                                      HowToSupersede(earlier.id(), summary.dry_run())));
  }
}

absl::Status Preview(const Destination& destination, const ImportOptions& options, Staging& staging,
                     v1::ImportSummary& summary) {
  const int64_t replaced = options.details.replaced_import_id;
  const absl::Status status =
      PreviewRows(destination, options.read.map, replaced, staging, summary);
  // A daemon that cannot tell the effect has still checked the rows.
  return absl::IsUnimplemented(status) && replaced == 0 ? absl::OkStatus()
                                                        : ForgoEffectIfDenied(status, summary);
}

}  // namespace

absl::StatusOr<v1::ImportSummary> Import(const Destination& destination,
                                         const std::vector<std::string>& paths,
                                         const ImportOptions& options, const Progress& progress) {
  std::vector<std::string> names;
  names.reserve(paths.size());
  for (const std::string& path : paths) names.push_back(File::NameOf(path));
  Staging staging(names);
  staging.coverage = options.coverage;
  if (options.coverage.from && options.read.map.between().empty()) {
    staging.summary.add_warnings(
        "the map's covers.from has no effect, as it has no `between` state");
  }
  ImportDetails details = options.details;
  for (size_t i = 0; i < paths.size(); ++i) {
    ASSIGN_OR_RETURN(const File file, File::Open(paths[i]));
    RETURN_IF_ERROR(StageFile(file, i, options.read, progress, staging));
    ASSIGN_OR_RETURN(details.files.emplace_back(), DescribeFile(file));
  }
  RETURN_IF_ERROR(StageCoveredEntities(staging));
  ASSIGN_OR_RETURN(const Verdict verdict, Check(destination, names, options, progress, staging));
  v1::ImportSummary summary = Summarise(staging, verdict);
  summary.set_dry_run(options.dry_run);
  WarnOfSameFiles(destination, details, summary);
  if (options.dry_run) {
    RETURN_IF_ERROR(AddSampleRows(staging, options.read.map, summary));
    RETURN_IF_ERROR(Preview(destination, options, staging, summary));
    return summary;
  }

  ASSIGN_OR_RETURN(const ImportRun run, ImportRun::Start(destination, details));
  BadRows refused(names);
  BatchSender sender(destination, run.id(), refused);
  if (const absl::Status stored = Store(options.read.map, progress, staging, sender);
      !stored.ok()) {
    return run.CutShort(WithAdvice(
        stored, absl::StrCat("The daemon had acked ", sender.stored(), " of ",
                             Counted(verdict.events, "event"),
                             ". Run the same import again to store all that is missing.")));
  }
  if (refused.size() > 0) {
    return run.CutShort(Refuse(absl::StrCat("the daemon refused ", Counted(refused.size(), "row"),
                                            " that had passed the check, and took all others"),
                               refused));
  }
  RETURN_IF_ERROR(run.Finish(summary));
  return summary;
}

}  // namespace fabtrack::importing
