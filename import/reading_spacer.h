// Keeps readings apart that share an entity, an instant and a sensor, as when a spreadsheet has
// dropped the seconds. The daemon would let the later one overrule the earlier, so the later is
// moved by a microsecond, a third by two, and so on, in the order of the file.

#ifndef FABTRACK_IMPORT_READING_SPACER_H_
#define FABTRACK_IMPORT_READING_SPACER_H_

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "fabtrack/v1/event.pb.h"
#include "import/entity_names.h"
#include "import/record_sorter.h"

namespace fabtrack::importing {

// Call Add for each good row of one file, and then Finish once. The rows may be in any order.
class ReadingSpacer {
 public:
  ReadingSpacer() = default;
  ReadingSpacer(const ReadingSpacer&) = delete;
  ReadingSpacer& operator=(const ReadingSpacer&) = delete;
  ~ReadingSpacer() = default;

  absl::Status Add(int64_t line, const v1::Reading& reading);

  // Returns the microseconds to add to each row's time, by line. Lines past its end need none.
  absl::StatusOr<std::vector<uint32_t>> Finish();

 private:
  EntityNames names_;
  RecordSorter rows_{names_};
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_READING_SPACER_H_
