// Tells the scheduler what corrections have done to each entity: which other names stand for it,
// and when its data last changed. A rename changes no data, so it leaves limits, models and advice
// as they are.

#ifndef FABTRACK_SERVER_SCHEDULER_CORRECTION_INDEX_H_
#define FABTRACK_SERVER_SCHEDULER_CORRECTION_INDEX_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/sqlite.h"

namespace fabtrack::server {

// Not thread-safe.
class CorrectionIndex {
 public:
  // Returns whether any correction has come since the last call.
  absl::StatusOr<bool> Refresh(storage::Connection& connection, const e10::Catalog& catalog);

  // Returns the entity's name, and then those that it was renamed from or that were merged into it.
  std::vector<std::string> NamesOf(e10::EntityId entity, const e10::Catalog& catalog) const;

  // Returns the revision of the tool's last correction other than a rename, or 0 for none.
  e10::Revision LastChangeOf(const e10::Tool& tool) const;

 private:
  e10::Revision known_ = 0;
  size_t name_count_ = 0;
  std::map<e10::EntityId, std::vector<std::string>> aliases_;
  // What LastChangeOf() gives for each tool whose last correction is a rename.
  std::map<e10::ToolId, e10::Revision> renamed_;
};

// Returns the name that the entity had before any rename. What is stored under that name follows
// the entity through a rename, and also back if the rename is revoked.
std::string FirstNameOf(e10::EntityId entity, const e10::Catalog& catalog);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_CORRECTION_INDEX_H_
