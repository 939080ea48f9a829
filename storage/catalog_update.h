// Applies the records that shape the catalog: plant updates, renames, merges and retirements.

#ifndef FABTRACK_STORAGE_CATALOG_UPDATE_H_
#define FABTRACK_STORAGE_CATALOG_UPDATE_H_

#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/e10/catalog.h"
#include "storage/corrections.h"

namespace fabtrack::storage {

// Returns `definition` under the names that its tool and parts have now, or nothing if the tool was
// merged into another.
std::optional<e10::ToolDefinition> FollowRenames(const e10::ToolDefinition& definition,
                                                 const e10::Aliases& aliases);

// Puts the settings and definitions of `update` into `catalog`, and returns the tools that it
// defined.
std::vector<e10::ToolId> ApplyToCatalog(const PlantUpdate& update, Revision revision,
                                        e10::Catalog& catalog);

// Gives `catalog` the aliases and retirements that `corrections` has in force, and makes its
// settings and definitions again from the plant updates up to revision `last`. Names keep their
// places. It does not work out which undeclared entities exist; timeline_reader.h has what that
// takes.
absl::Status ApplyEntityChanges(Connection& journal, const Corrections& corrections, Revision last,
                                e10::Catalog& catalog);

// Returns the tools of `after` that have other inputs than in `before`, because a name has a new
// home or a retirement has changed. `after` must have been made from a copy of `before`.
std::vector<e10::ToolId> ToolsWithEntityChanges(const e10::Catalog& before,
                                                const e10::Catalog& after);

// Returns the tools that the items named in `retraction` belong to, in rising order.
std::vector<e10::ToolId> ToolsOf(const Retraction& retraction, const e10::Catalog& catalog);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_CATALOG_UPDATE_H_
