// The entities of an import, numbered so that rows need not carry their names.

#ifndef FABTRACK_IMPORT_ENTITY_NAMES_H_
#define FABTRACK_IMPORT_ENTITY_NAMES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"

namespace fabtrack::importing {

// Names that differ only in ASCII case are one entity, which keeps its first spelling.
class EntityNames {
 public:
  // Numbers count from 0. It fails where names are so many that the column must be the wrong one.
  absl::StatusOr<uint32_t> NumberOf(const std::string& name);

  const std::string& name(uint32_t number) const { return names_[number]; }

  // By number, each entity's place in alphabetical order.
  std::vector<uint32_t> Ranks() const;

 private:
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, uint32_t> numbers_by_folded_name_;
  std::string folded_;
  size_t name_bytes_ = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_ENTITY_NAMES_H_
