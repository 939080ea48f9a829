// Choosing entities by name, and dividing lists into pages.

#ifndef FABTRACK_SERVER_SERVICES_PAGING_H_
#define FABTRACK_SERVER_SERVICES_PAGING_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "server/tracker/tracker.h"
#include "server/wire/common.h"

namespace fabtrack::server {

inline constexpr size_t kMaxPageSize = 10'000;
inline constexpr int kMaxNamedEntities = 10'000;

// Long reasons and labels end a page early, so that it stays within what clients accept.
inline constexpr size_t kMaxPageBytes = size_t{3} << 20;

// Where a page starts. It names its first item, so it stays right when items are added.
struct PageToken {
  std::string name;    // Empty for the first page.
  int64_t number = 0;  // A time or a revision, as the list needs.
  size_t offset = 0;   // Among the items of that name.

  std::string Encode() const;
};

absl::Status BadToken();

struct PageRequest {
  size_t size = 0;
  PageToken token;
};

absl::StatusOr<PageRequest> ReadPageRequest(int32_t size, const std::string& token,
                                            size_t max_size);

template <typename Request>
absl::StatusOr<PageRequest> PageOf(const Request& request, size_t max_size = kMaxPageSize) {
  return ReadPageRequest(request.page_size(), request.page_token(), max_size);
}

absl::Status CheckEntityCount(const Repeated<std::string>& names);

// NOT_FOUND says what is known that comes near.
absl::StatusOr<e10::EntityId> FindEntity(const e10::Catalog& catalog, const std::string& name);

struct EntityPage {
  std::vector<e10::EntityId> entities;
  std::string next;  // The name of the entity after them; empty if there is none.
};

// A page of the named entities, each once, or of all entities if none is named.
absl::StatusOr<EntityPage> SelectEntities(const Snapshot& snapshot,
                                          const Repeated<std::string>& names,
                                          const PageRequest& page);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_PAGING_H_
