#include "import/reading_spacer.h"

#include <algorithm>
#include <cstddef>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "proto/support/timestamp.h"

namespace fabtrack::importing {

absl::Status ReadingSpacer::Add(int64_t line, const v1::Reading& reading) {
  // Each name ends with a NUL, and the score is the sensor with no name.
  std::string sensors(reading.has_score() ? 1 : 0, '\0');
  for (const auto& [name, value] : reading.sensors()) sensors.append(name) += '\0';
  if (sensors.empty()) return absl::OkStatus();
  sensors.pop_back();
  ASSIGN_OR_RETURN(const uint32_t entity, names_.NumberOf(reading.entity()));
  return rows_.Add({.entity = entity,
                    .start = absl::ToUnixMicros(ToAbslTime(reading.time())),
                    .origin = {.line = line},
                    .event = sensors});
}

absl::StatusOr<std::vector<uint32_t>> ReadingSpacer::Finish() {
  std::vector<uint32_t> shifts;
  // For the present entity and instant, the first shift that each sensor has not had.
  absl::flat_hash_map<std::string, uint32_t> free_shifts;
  Record last;
  RETURN_IF_ERROR(rows_.ForEach([&](const Record& row) {
    if (row.entity != last.entity || row.start != last.start) free_shifts.clear();
    last = {.entity = row.entity, .start = row.start};
    const std::vector<std::string> sensors = absl::StrSplit(std::string(row.event), '\0');
    uint32_t shift = 0;
    for (const std::string& name : sensors) shift = std::max(shift, free_shifts[name]);
    for (const std::string& name : sensors) free_shifts[name] = shift + 1;
    if (shift > 0) {
      const auto line = static_cast<size_t>(row.origin.line);
      shifts.resize(std::max(shifts.size(), line + 1));
      shifts[line] = shift;
    }
    return absl::OkStatus();
  }));
  return shifts;
}

}  // namespace fabtrack::importing
