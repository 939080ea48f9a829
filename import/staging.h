// Holds the rows of all the files of one import until they have been checked, so that a bad row is
// found before anything is stored. StageFile fills it, and ForEachBatch reads events out of it.

#ifndef FABTRACK_IMPORT_STAGING_H_
#define FABTRACK_IMPORT_STAGING_H_

#include <cstdint>
#include <string>
#include <vector>

#include "fabtrack/v1/import_map.pb.h"
#include "import/alarm_pairer.h"
#include "import/bad_rows.h"
#include "import/coverage.h"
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
  // The rows that could be parsed. One that is later found bad stays here, and is also in
  // `bad_rows`.
  RecordSorter records{names};
  BadRows bad_rows;
  // What to add to a refusal for bad rows, if a guess about a file may be their cause.
  std::string advice_on_bad_rows;
  Coverage coverage;
  // Whether some file has a column of PM classes. Other imports are spared the search for them.
  bool has_pm_classes = false;
  // What the last ForEachBatch found.
  UnpairedAlarms unpaired_alarms;
  // For each file, the number of its rows that went into `records` or `bad_rows`. That leaves out
  // the rows skipped for zero length or by the map file.
  std::vector<int64_t> rows_not_skipped;
  // The part of the summary that reading can fill in: the rows read, of zero length and skipped by
  // the map, the warnings and the time zone.
  v1::ImportSummary summary;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_STAGING_H_
