// What the user sees of `fabtrack import`: its progress while it runs, and its summary at the end.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_IMPORTS_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_IMPORTS_H_

#include <chrono>
#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "clients/cli/support/context.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/progress.h"

namespace fabtrack::cli {

// Shows progress, such as "Read 8192 rows", on standard error. On a terminal it writes over its own
// line; elsewhere it adds lines. `context` must outlive it.
class ProgressLine {
 public:
  explicit ProgressLine(const Context& context) : context_(&context) {}

  // Shows the count, but only every 250 ms on a terminal and every 2 s elsewhere. An import that is
  // over sooner shows nothing.
  void Show(importing::Phase phase, int64_t rows);

  // Writes `news` on a line that later progress does not write over.
  void Tell(const std::string& news) const;

  // Clears the progress from a terminal. Call it before writing anything else.
  void Erase() const;

 private:
  const Context* context_;
  std::chrono::steady_clock::time_point last_shown_ = std::chrono::steady_clock::now();
  bool needs_erasing_ = false;
};

// Writes for people the import's id, or what a dry run found that it would change.
void WriteImportOutcome(const v1::ImportSummary& summary, const Context& context);

// Writes the summary's warnings and conflicts to standard error, and its counts in the format of
// --format.
absl::Status WriteImportSummary(const v1::ImportSummary& summary, const Context& context);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_IMPORTS_H_
