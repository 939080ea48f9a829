#include "import/importer.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/counted.h"
#include "core/base/status_macros.h"
#include "import/batch_sender.h"
#include "import/batches.h"
#include "import/check.h"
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
  while (true) {
    const int64_t known_bad = bad_rows.size();
    absl::StatusOr<Verdict> verdict = CheckRows(destination, options.read.map, progress, staging);
    if (absl::IsUnavailable(verdict.status())) {
      return WithAdvice(verdict.status(),
                        "Nothing was stored. Run the same import again when the daemon is back.");
    }
    RETURN_IF_ERROR(verdict.status());
    for (size_t file = 0; file < names.size(); ++file) {
      if (bad_rows.CountIn(file) < staging.rows_not_skipped[file]) continue;
      return Refuse("nothing was stored, as no row of " + names[file] + " can be used", bad_rows);
    }
    if (bad_rows.size() > 0 && !options.skip_bad_rows) {
      return Refuse(
          absl::StrCat("nothing was stored, because of ", Counted(bad_rows.size(), "bad row"),
                       " (--skip-bad-rows stores the others)"),
          bad_rows);
    }
    // Leaving a row out changes what follows its neighbours, so those are checked again.
    if (bad_rows.size() == known_bad) return verdict;
  }
}

// Keeps the events whose flags, from `next` on, are set.
void KeepWanted(const std::vector<bool>& wanted, size_t& next, EventBatch& batch) {
  size_t kept = 0;
  for (size_t i = 0; i < batch.sources.size(); ++i) {
    if (!wanted[next++]) continue;
    batch.events.SwapElements(static_cast<int>(kept), static_cast<int>(i));
    batch.sources[kept++] = batch.sources[i];
  }
  batch.sources.resize(kept);
  while (std::cmp_greater(batch.events.size(), kept)) batch.events.RemoveLast();
}

absl::Status Store(const v1::ImportMap& map, const Verdict& verdict, const Progress& progress,
                   Staging& staging, BatchSender& sender) {
  size_t next_event = 0;
  int64_t rows = 0;
  RETURN_IF_ERROR(ForEachBatch(staging, map, [&](EventBatch& batch) {
    progress(Phase::kStoring, rows);
    for (const auto& source : batch.sources) rows += source.kind == Step::Kind::kRow ? 1 : 0;
    KeepWanted(verdict.to_send, next_event, batch);
    return batch.events.empty() ? absl::OkStatus() : sender.Send(batch);
  }));
  return sender.Finish();
}

v1::ImportSummary Summarise(const Staging& staging, const Verdict& verdict) {
  v1::ImportSummary summary = staging.summary;
  summary.set_rows_bad(staging.bad_rows.size());
  summary.set_rows_skipped(summary.rows_bad() + summary.rows_zero_length() +
                           summary.rows_skipped_by_map());
  summary.set_rows_tied(verdict.tied_rows.size());
  summary.set_rows_stored(verdict.new_rows.size() - verdict.tied_rows.size());
  summary.set_rows_repeated(summary.rows_read() - summary.rows_skipped() - verdict.new_rows.size());
  *summary.mutable_first_time() = ToTimestamp(verdict.first_time);
  *summary.mutable_last_time() = ToTimestamp(verdict.last_time);
  for (const std::string& name : verdict.new_entities) summary.add_new_entities(name);
  for (const std::string& line : staging.bad_rows.Describe()) summary.add_warnings(line);
  return summary;
}

}  // namespace

absl::StatusOr<v1::ImportSummary> Import(const Destination& destination,
                                         const std::vector<std::string>& paths,
                                         const ImportOptions& options, const Progress& progress) {
  std::vector<std::string> names;
  names.reserve(paths.size());
  for (const std::string& path : paths) names.push_back(File::NameOf(path));
  Staging staging(names);
  for (size_t i = 0; i < paths.size(); ++i) {
    ASSIGN_OR_RETURN(const File file, File::Open(paths[i]));
    RETURN_IF_ERROR(StageFile(file, i, options.read, progress, staging));
  }
  ASSIGN_OR_RETURN(const Verdict verdict, Check(destination, names, options, progress, staging));
  v1::ImportSummary summary = Summarise(staging, verdict);
  summary.set_dry_run(options.dry_run);
  if (options.dry_run || verdict.new_rows.size() == 0) return summary;

  BadRows refused(names);
  BatchSender sender(destination, refused);
  const absl::Status stored = Store(options.read.map, verdict, progress, staging, sender);
  if (!stored.ok()) {
    return WithAdvice(stored,
                      absl::StrCat("The daemon had acked ", sender.stored(), " of ",
                                   Counted(std::ranges::count(verdict.to_send, true), "new event"),
                                   ". Run the same import again to store all that is missing."));
  }
  if (refused.size() > 0) {
    return Refuse(absl::StrCat("the daemon refused ", Counted(refused.size(), "row"),
                               " that had passed the check; all others were stored"),
                  refused);
  }
  return summary;
}

}  // namespace fabtrack::importing
