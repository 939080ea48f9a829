// Everything that the files of one import say, held until all of it has been checked.

#ifndef FABTRACK_CLIENTS_CLI_IMPORT_STAGING_H_
#define FABTRACK_CLIENTS_CLI_IMPORT_STAGING_H_

#include <cstdint>
#include <string>
#include <vector>

#include "clients/cli/import/bad_rows.h"
#include "clients/cli/import/entity_names.h"
#include "clients/cli/import/record_sorter.h"
#include "fabtrack/v1/import_map.pb.h"

namespace fabtrack::cli {

struct Staging {
  explicit Staging(const std::vector<std::string>& file_names)
      : bad_rows(file_names), rows_not_skipped(file_names.size()) {}
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging() = default;

  EntityNames names;
  RecordSorter records{names};
  BadRows bad_rows;
  // By file, the rows that are either records or bad.
  std::vector<int64_t> rows_not_skipped;
  // Reading fills in the rows read and skipped, and warnings.
  v1::ImportSummary summary;
};

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_IMPORT_STAGING_H_
