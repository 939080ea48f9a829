// Reads the stored inputs and readings as they would be under other aliases, under other
// retractions, or at an earlier revision.
//
// That is possible because nothing is ever taken out of the histories: each input and reading keeps
// its revision and the name that it was sent under. Corrections, dry runs and questions about the
// past all start here, so none of them has to read the whole journal.

#ifndef FABTRACK_STORAGE_TIMELINE_READER_H_
#define FABTRACK_STORAGE_TIMELINE_READER_H_

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "storage/corrections.h"
#include "storage/pages.h"

namespace fabtrack::storage {

// The way in which to look at what is stored. What it points to must outlive the reader.
struct Viewpoint {
  // It must have been made from a copy of the stored catalog, so that names have the same places.
  const e10::Catalog* catalog = nullptr;
  const Corrections* corrections = nullptr;
  Revision last = 0;  // Later inputs are left out.
};

// Reads what belongs to one tool of the viewpoint's catalog.
class ToolReader {
 public:
  // Marks `input`, which is from one of the tool's own pages, as withdrawn or not. Returns whether
  // that changed it.
  bool Rejudge(e10::Input& input) const;

  // Whether an item that was sent under the name at `place` does not count.
  bool IsWithdrawn(e10::EntityId place, const ItemFacts& item) const;

  // Returns the tool's whole timeline, with its ties judged.
  absl::StatusOr<std::vector<e10::Input>> ReadTimeline() const;

  // Returns those of `parts` that have neither an event nor a reading in force.
  absl::StatusOr<std::set<e10::PartId>> PartsWithNothing(std::set<e10::PartId> parts) const;

  // Returns the time of the part's latest reading in force, or kBeginningOfTime.
  absl::StatusOr<Micros> LastReadingOf(e10::PartId part) const;

 private:
  friend class TimelineReader;

  // A name that stands for a part of the tool.
  struct Name {
    e10::PartId part = e10::kWholeTool;
    std::optional<e10::EntityId> stored_home;  // Where its inputs are now; absent for a new name.
    absl::Span<const Retraction* const> retractions;
  };

  ToolReader(Connection& histories, Journal journal, const e10::Catalog& stored, Viewpoint view,
             e10::ToolId tool)
      : histories_(&histories), journal_(journal), stored_(&stored), view_(view), tool_(tool) {}

  bool Adopt(e10::EntityId place, e10::Input& input) const;
  absl::Status ForEachInput(absl::FunctionRef<bool(e10::Input&)> visit) const;
  absl::Status ReadAgainFromJournal(const std::set<Revision>& batches,
                                    std::vector<e10::Input>& inputs) const;

  Connection* histories_;
  Journal journal_;
  const e10::Catalog* stored_;
  Viewpoint view_;
  e10::ToolId tool_;
  absl::flat_hash_map<int64_t, Name> names_;  // By SentAsColumn() of the place.
};

// The connections and the catalog must outlive it, and the readers that it gives.
class TimelineReader {
 public:
  // `stored` is the catalog that `histories` were written with.
  TimelineReader(Connection& histories, Journal journal, const e10::Catalog& stored,
                 Viewpoint view);

  ToolReader ForTool(e10::ToolId tool) const;

 private:
  Connection* histories_;
  Journal journal_;
  const e10::Catalog* stored_;
  Viewpoint view_;
  std::multimap<e10::ToolId, e10::EntityId>
      aliases_;  // The places of aliases, by their homes' tool.
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_TIMELINE_READER_H_
