// Gives each entity (a tool or a module) of an import a number, so that the rows being sorted need
// not carry their names.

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
  // Returns the number of `name`. A new name gets the next number, counting from 0. More than a
  // million names, or 64 MiB of them, is FAILED_PRECONDITION, as the column must be the wrong one.
  absl::StatusOr<uint32_t> NumberOf(const std::string& name);

  // `number` must have come from NumberOf.
  const std::string& name(uint32_t number) const { return names_[number]; }

  // Returns each entity's place in alphabetical order, indexed by its number. After adding "B" and
  // then "a", the result is {1, 0}.
  std::vector<uint32_t> Ranks() const;

 private:
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, uint32_t> numbers_by_folded_name_;
  std::string folded_;
  size_t name_bytes_ = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_ENTITY_NAMES_H_
