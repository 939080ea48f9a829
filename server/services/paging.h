// What the List RPCs share: dividing a long list into pages, and finding the entities that a
// request names. These pages are parts of a response, and unrelated to those in storage/pages.h.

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

  // Returns the opaque text that a client gets as next_page_token.
  std::string Encode() const;
};

// The INVALID_ARGUMENT error for a token that does not belong to the list.
absl::Status BadToken();

struct PageRequest {
  size_t size = 0;
  PageToken token;
};

// Checks a request's page_size and decodes its page_token. A size of 0 means 1,000, and any size is
// cut to `max_size`.
absl::StatusOr<PageRequest> ReadPageRequest(int32_t size, const std::string& token,
                                            size_t max_size);

template <typename Request>
absl::StatusOr<PageRequest> PageOf(const Request& request, size_t max_size = kMaxPageSize) {
  return ReadPageRequest(request.page_size(), request.page_token(), max_size);
}

// Returns INVALID_ARGUMENT for more than kMaxNamedEntities names.
absl::Status CheckEntityCount(const Repeated<std::string>& names);

// Returns NOT_FOUND for an unknown name. If its tool is known, the message names one of that tool's
// entities as a hint.
absl::StatusOr<e10::EntityId> FindEntity(const e10::Catalog& catalog, const std::string& name);

// Like FindEntity(), but it also finds an entity that no longer exists, for the audit.
absl::StatusOr<e10::EntityId> FindHome(const e10::Catalog& catalog, const std::string& name);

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
