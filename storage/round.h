// Sorts what a run of journal records brings by tool, and adds their names and definitions to the
// catalog. storage/projection.h then writes the result to the histories.

#ifndef FABTRACK_STORAGE_ROUND_H_
#define FABTRACK_STORAGE_ROUND_H_

#include <cstddef>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "core/e10/catalog.h"
#include "storage/readings.h"
#include "storage/records/record.h"

namespace fabtrack::storage {

class Round {
 public:
  // Readers share `catalog`, so the round's first change replaces it with a copy. It must outlive
  // the round.
  explicit Round(std::shared_ptr<const e10::Catalog>& catalog)
      : catalog_(&catalog), first_new_tool_(catalog->tools().size()) {}

  // Records of the kinds that are not projected are passed over.
  void Add(Record record);

  ReadingRows& readings() { return readings_; }
  size_t arrival_count() const { return arrival_count_; }

  // Indexed by ToolId, and each in order of receipt. It may be shorter than the list of tools.
  std::vector<std::vector<e10::Arrival>>& arrivals_by_tool() { return arrivals_; }

  // The tools whose entries in the catalog are new or have changed.
  std::set<e10::ToolId> ChangedTools() const;

 private:
  void AddContent(EventBatch& batch);
  void AddContent(const PlantUpdate& update);
  void AddContent(const Amendment& amendment);
  void AddContent(const Revocation& revocation);
  void AddInput(e10::Address address, Micros time, decltype(e10::Input::what) what);
  std::vector<e10::Arrival>& ArrivalsOf(e10::ToolId tool);
  e10::Address Identify(const std::string& name, bool makes_exist);
  e10::Catalog& OwnCatalog();

  std::shared_ptr<const e10::Catalog>* catalog_;
  std::shared_ptr<e10::Catalog> copy_;
  size_t first_new_tool_;
  Revision revision_ = 0;
  std::vector<std::vector<e10::Arrival>> arrivals_;
  size_t arrival_count_ = 0;
  ReadingRows readings_;
  std::set<e10::ToolId> changed_tools_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_ROUND_H_
