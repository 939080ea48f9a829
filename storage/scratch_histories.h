// The histories as they were at an earlier revision, or as they would be after some change. They
// answer `--as-of` and `--dry-run`.
//
// A tool's history is mapped into a scratch database when it is first asked for, by the same code
// that writes the stored ones. A tool that does not differ is read from the stored histories.

#ifndef FABTRACK_STORAGE_SCRATCH_HISTORIES_H_
#define FABTRACK_STORAGE_SCRATCH_HISTORIES_H_

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/corrections.h"
#include "storage/timeline_reader.h"

namespace fabtrack::storage {

// `connection` must stay in one read transaction while this object lives, and `stored` is the
// catalog that the transaction sees. Not thread-safe.
class ScratchHistories {
 public:
  // The histories at revision `last`.
  static absl::StatusOr<std::unique_ptr<ScratchHistories>> AsOf(
      Connection& connection, std::shared_ptr<const e10::Catalog> stored, Revision last);

  // The histories if `records` were appended after `last`, which is the revision of the stored
  // ones. Corrections must come first among them. Readings in them are left out.
  static absl::StatusOr<std::unique_ptr<ScratchHistories>> After(
      Connection& connection, std::shared_ptr<const e10::Catalog> stored, Revision last,
      std::vector<Record::Content> records);

  // The tools that the records given to After() touch.
  const std::set<e10::ToolId>& touched_tools() const { return touched_; }

  // Works out which of the tool's entities exist, which may take a pass over its pages. Until then,
  // catalog() may be wrong about that.
  absl::Status FindEntitiesOf(e10::ToolId tool);

  std::shared_ptr<const e10::Catalog> catalog() const { return catalog_; }

  // Returns the connection that has the history of `tool`, which must be from catalog(). Of the
  // tool's readings, it may have no more than the time of the last one.
  absl::StatusOr<Connection*> HistoriesOf(const e10::Tool& tool);

 private:
  ScratchHistories(Connection& connection, std::shared_ptr<const e10::Catalog> stored,
                   Revision last);

  ToolReader ReaderOf(e10::ToolId tool);
  absl::StatusOr<bool> Differs(e10::ToolId tool);
  absl::Span<e10::Arrival> ArrivalsOf(e10::ToolId tool);
  absl::Status Map(const e10::Tool& tool, Connection& scratch);

  Connection* connection_;
  std::shared_ptr<const e10::Catalog> stored_;
  Revision last_;
  std::shared_ptr<e10::Catalog> catalog_;
  Corrections corrections_;
  std::optional<TimelineReader> reader_;
  std::set<e10::ToolId> touched_;
  std::vector<std::vector<e10::Arrival>> arrivals_;  // Of the records given to After(), by tool.

  std::unique_ptr<Connection> scratch_;
  std::map<e10::ToolId, Connection*> known_;  // What HistoriesOf() has answered.
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_SCRATCH_HISTORIES_H_
