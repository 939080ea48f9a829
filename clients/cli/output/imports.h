// What the user sees of an import.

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

// Says nothing about a short import. On a terminal it writes over its own line.
class ProgressLine {
 public:
  explicit ProgressLine(const Context& context) : context_(&context) {}

  void Show(importing::Phase phase, int64_t rows);
  // Writes a line that stays.
  void Tell(const std::string& news) const;
  void Erase() const;

 private:
  const Context* context_;
  std::chrono::steady_clock::time_point last_shown_ = std::chrono::steady_clock::now();
  bool needs_erasing_ = false;
};

absl::Status WriteImportSummary(const v1::ImportSummary& summary, const Context& context);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_IMPORTS_H_
