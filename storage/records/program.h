// The records of a PM program, and of the sensor limits that an entity has learned.

#ifndef FABTRACK_STORAGE_RECORDS_PROGRAM_H_
#define FABTRACK_STORAGE_RECORDS_PROGRAM_H_

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/health/limits.h"
#include "core/maintenance/program.h"
#include "storage/records/keys.h"

namespace fabtrack::storage {

std::string EncodeContent(const maintenance::Program& program);
absl::Status DecodeContent(absl::string_view bytes, maintenance::Program& program);
inline std::string KeyOf(const maintenance::Program& program) { return NameKey(program.name); }

// The readings that limits were learned from, so that they can be learned again if any is
// retracted.
struct Baseline {
  Period period;
  bool by_recipe = false;
  e10::Revision revision = 0;  // Readings that arrived after it do not count.

  bool operator==(const Baseline&) const = default;
};

struct EntityLimits {
  std::string entity;  // The name that it had before any rename.
  health::Limits limits;
  std::optional<Baseline> baseline;  // Absent in records from before it was kept.

  bool operator==(const EntityLimits&) const = default;
};

std::string EncodeContent(const EntityLimits& limits);
absl::Status DecodeContent(absl::string_view bytes, EntityLimits& limits);
inline std::string KeyOf(const EntityLimits& limits) { return NameKey(limits.entity); }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_PROGRAM_H_
