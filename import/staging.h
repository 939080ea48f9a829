// Everything that the files of one import say, held until all of it has been checked.

#ifndef FABTRACK_IMPORT_STAGING_H_
#define FABTRACK_IMPORT_STAGING_H_

#include <cstdint>
#include <string>
#include <vector>

#include "fabtrack/v1/import_map.pb.h"
#include "import/bad_rows.h"
#include "import/entity_names.h"
#include "import/record_sorter.h"

namespace fabtrack::importing {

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

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_STAGING_H_
