// Works out the record of a retraction from what a user selected, by reading the batches concerned.

#ifndef FABTRACK_STORAGE_RETRACTION_BUILDER_H_
#define FABTRACK_STORAGE_RETRACTION_BUILDER_H_

#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/e10/aliases.h"
#include "core/e10/catalog.h"
#include "core/e10/names.h"
#include "storage/journal.h"

namespace fabtrack::storage {

// Whether `name` is one of `entities`, or a part of one that is a tool. All must be names in force.
bool IsAmong(const std::string& name, const e10::NameMap<bool>& entities);

class RetractionBuilder {
 public:
  // `replacement` is the import that is to take the place of the selected one, or 0. `aliases` must
  // outlive the builder.
  RetractionBuilder(Selection selection, Revision replacement, const e10::Aliases& aliases);

  // Takes in the batches up to revision `last` that it has not seen yet. It stops with CANCELLED as
  // soon as `cancelled` says so.
  absl::Status ReadUpTo(const Journal& journal, Revision last, absl::FunctionRef<bool()> cancelled);

  // Whether any of the selected batches was stored in format 1.
  bool covers_format1() const { return covers_format1_; }

  // If the replacement has nothing for any tool of the selected import, returns one of that
  // import's names.
  std::optional<std::string> FindUnrelatedName() const;

  // Returns the retraction of what has been read.
  Retraction Build(const std::string& author, const std::string& grounds) const;

 private:
  struct Name {
    bool selected = false;
    bool withdrawn = false;  // The selected batches have it.
    bool activated = false;  // Those of the replacement have it.
  };

  absl::Status Read(const Journal& journal, Revision revision);
  bool Cover(const EventBatch& batch);
  bool Cover(const std::string& name, Micros time);
  bool Cover(Micros time);

  Retraction retraction_;
  const e10::Aliases* aliases_;
  e10::NameMap<bool> entities_;  // The selected ones, by their names in force.
  e10::NameMap<Name> names_;     // Those that were met in the selected period.
  bool reading_replacement_ = false;
  Revision known_ = 0;
  bool covers_format1_ = false;
};

// Returns the retraction that removes `entity`, and its parts if it is a tool, up to revision
// `last`.
Retraction RemovalOf(const std::string& entity, const e10::Catalog& catalog, Revision last);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RETRACTION_BUILDER_H_
