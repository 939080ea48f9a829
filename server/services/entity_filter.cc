#include "server/services/entity_filter.h"

#include "core/base/status_macros.h"
#include "server/services/paging.h"

namespace fabtrack::server {

EntityFilter::EntityFilter(const e10::Catalog& catalog, const std::vector<std::string>& names) {
  for (const std::string& name : names) names_[catalog.aliases().Resolve(name)] = true;
}

absl::Status EntityFilter::CheckKnown(const e10::Catalog& catalog,
                                      const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    const bool is_tool = e10::IsToolName(name) && catalog.FindTool(name) != nullptr;
    if (!is_tool) RETURN_IF_ERROR(FindEntity(catalog, name).status());
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::server
