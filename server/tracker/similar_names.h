// Finds known names that differ from a new one only by punctuation, spaces, Unicode form or
// character width, such as "ETCH-01" and "ETCH 01". They are usually one tool, spelled in two ways.

#ifndef FABTRACK_SERVER_TRACKER_SIMILAR_NAMES_H_
#define FABTRACK_SERVER_TRACKER_SIMILAR_NAMES_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "core/e10/catalog.h"

namespace fabtrack::server {

// An index of one catalog, which may grow between calls. Not thread-safe.
class SimilarNames {
 public:
  // Returns the name in force of an entity that exists, is not `name` itself, and has a name or an
  // alias that is similar to `name`.
  std::optional<std::string> Find(const std::string& name, const e10::Catalog& catalog) const;

  // Takes in the names that the catalog has gained since the last call. That is quick if the
  // catalog has gained only new tools and the `next_name` of the last call.
  void Update(const e10::Catalog& catalog, const std::string& next_name);

 private:
  void AddNamesOf(const e10::Tool& tool);

  std::string expected_name_;
  size_t name_count_ = 0;
  absl::flat_hash_map<std::string, absl::InlinedVector<e10::EntityId, 1>> places_by_letters_;
  std::vector<size_t> names_by_tool_;  // How many of each tool's names it has.
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_SIMILAR_NAMES_H_
