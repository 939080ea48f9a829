// What the handlers that take events share: sifting out the items that are refused, and
// warning of new names that look like known ones.

#ifndef FABTRACK_SERVER_SERVICES_SCREENING_H_
#define FABTRACK_SERVER_SERVICES_SCREENING_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/status/status.h"
#include "server/tracker/similar_names.h"
#include "server/wire/admission.h"
#include "server/wire/common.h"
#include "storage/records/receipt.h"

namespace fabtrack::server {

using Refusals = std::vector<storage::Receipt::Refusal>;

// The items of one list that are still in the running.
template <typename Item>
struct Screening {
  // `first` is the index of the list's first item in its request.
  template <typename Wire>
  Screening(const Repeated<Wire>& wire, int32_t first, Refusals& refusals)
      : items(wire.size()), indexes(wire.size()) {
    absl::c_iota(indexes, first);
    auto next = wire.begin();
    Sift([&](Item& item) { return ReadItem(*next++, item); }, refusals);
  }

  template <typename Judge>
  void Sift(const Judge& judge, Refusals& refusals) {
    size_t kept = 0;
    for (size_t i = 0; i < items.size(); ++i) {
      if (std::optional<Objection> objection = judge(items[i])) {
        refusals.push_back({indexes[i], objection->code, std::move(objection->reason)});
        continue;
      }
      if (kept != i) items[kept] = std::move(items[i]);
      indexes[kept++] = indexes[i];
    }
    items.resize(kept);
    indexes.resize(kept);
    absl::c_sort(refusals, [](const auto& a, const auto& b) { return a.index < b.index; });
  }

  // Leaves out the items that are in `stored`, which has some of the same items in the same order.
  void Omit(const std::vector<Item>& stored) {
    Refusals unreported;
    auto next = stored.begin();
    Sift(
        [&](const Item& item) -> std::optional<Objection> {
          if (next == stored.end() || *next != item) return std::nullopt;
          ++next;
          return Objection();
        },
        unreported);
  }

  std::vector<Item> items;
  std::vector<int32_t> indexes;  // Of each of `items` in the request.
};

// Returns INVALID_ARGUMENT if `count` is over `limit`.
absl::Status CheckItemCount(absl::string_view field, int count, int limit = kMaxBatchItems);

void AddRefusals(const Refusals& refusals, Repeated<v1::Refusal>& wire);

// Adds a warning if `name`, which is new, looks like the name of an entity of `catalog`, unless
// there are ten warnings already. `index` must be one of that catalog.
void WarnIfSimilar(const std::string& name, const e10::Catalog& catalog, SimilarNames& index,
                   Repeated<v1::Warning>& warnings);

// Adds a warning if `event`, which is for `entity`, says something of a time when that is retired,
// unless there is such a warning already.
void WarnIfRetired(const e10::Event& event, e10::EntityId entity, const e10::Catalog& catalog,
                   Repeated<v1::Warning>& warnings);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_SCREENING_H_
