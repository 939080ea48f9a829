// Picks entities by the names in a request, where a tool's name stands for its modules too.

#ifndef FABTRACK_SERVER_SERVICES_ENTITY_FILTER_H_
#define FABTRACK_SERVER_SERVICES_ENTITY_FILTER_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/e10/catalog.h"

namespace fabtrack::server {

class EntityFilter {
 public:
  // With no names it picks all. Aliases are followed, and an unknown name picks nothing.
  EntityFilter(const e10::Catalog& catalog, const std::vector<std::string>& names);

  // Returns NOT_FOUND for the first of `names` that is neither an entity nor a tool.
  static absl::Status CheckKnown(const e10::Catalog& catalog,
                                 const std::vector<std::string>& names);

  bool Picks(const std::string& entity) const {
    return names_.empty() || names_.contains(entity) || names_.contains(e10::ToolNameOf(entity));
  }

 private:
  e10::NameMap<bool> names_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_ENTITY_FILTER_H_
