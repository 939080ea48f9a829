#include "server/services/paging.h"

#include <algorithm>
#include <set>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::server {
namespace {

constexpr size_t kDefaultPageSize = 1'000;

}  // namespace

absl::Status BadToken() {
  return absl::InvalidArgumentError(
      "page_token: not a token of this list; repeat the request of the page before");
}

std::string PageToken::Encode() const {
  return absl::WebSafeBase64Escape(absl::StrCat(number, " ", offset, " ", name));
}

absl::StatusOr<PageRequest> ReadPageRequest(int32_t size, const std::string& token,
                                            size_t max_size) {
  if (size < 0) return absl::InvalidArgumentError("page_size: must not be negative");
  PageRequest page = {std::min(size == 0 ? kDefaultPageSize : size, max_size)};
  if (token.empty()) return page;
  std::string text;
  if (!absl::WebSafeBase64Unescape(token, &text)) return BadToken();
  const std::vector<std::string> fields = absl::StrSplit(text, absl::MaxSplits(' ', 2));
  if (fields.size() != 3 || !absl::SimpleAtoi(fields[0], &page.token.number) ||
      !IsReal(page.token.number) || !absl::SimpleAtoi(fields[1], &page.token.offset) ||
      fields[2].empty()) {
    return BadToken();
  }
  page.token.name = fields[2];
  return page;
}

absl::Status CheckEntityCount(const Repeated<std::string>& names) {
  if (names.size() <= kMaxNamedEntities) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("entities: has ", names.size(), " names; the limit is ", kMaxNamedEntities));
}

absl::StatusOr<e10::EntityId> FindEntity(const e10::Catalog& catalog, const std::string& name) {
  if (const auto entity = catalog.Find(name)) return *entity;
  std::string message = absl::StrCat("no plant or event names the entity ", Quote(name));
  if (const e10::Tool* tool = catalog.FindTool(name)) {
    const e10::PartId last = tool->PartsInOrder(kEndOfTime).back();
    absl::StrAppend(&message, "; its tool has ", Quote(tool->names[last]), ", for one");
  }
  return absl::NotFoundError(message);
}

absl::StatusOr<e10::EntityId> FindHome(const e10::Catalog& catalog, const std::string& name) {
  if (const auto address = catalog.FindAddress(catalog.aliases().Resolve(name)))
    return address->place;
  return FindEntity(catalog, name);
}

absl::StatusOr<EntityPage> SelectEntities(const Snapshot& snapshot,
                                          const Repeated<std::string>& names,
                                          const PageRequest& page) {
  RETURN_IF_ERROR(CheckEntityCount(names));
  const e10::Catalog& catalog = *snapshot.catalog;
  const std::optional<e10::EntityId> first = catalog.Find(page.token.name);
  bool started = page.token.name.empty();
  EntityPage selected;
  const auto offer = [&](e10::EntityId entity) {
    started = started || entity == first;
    if (!started || !selected.next.empty()) return;
    if (selected.entities.size() < page.size) {
      selected.entities.push_back(entity);
    } else {
      selected.next = catalog.NameOf(entity);
    }
  };

  std::set<e10::EntityId> seen;
  for (const std::string& name : names) {
    ASSIGN_OR_RETURN(const e10::EntityId entity, FindEntity(catalog, name));
    if (seen.insert(entity).second) offer(entity);
  }
  if (names.empty()) {
    for (const e10::Tool* tool : catalog.ToolsByName()) {
      if (!selected.next.empty()) break;
      if (!started && (!first || tool->id != first->tool)) continue;
      for (const e10::PartId part : tool->PartsInOrder(snapshot.now)) offer({tool->id, part});
    }
  }
  if (!started) return BadToken();
  return selected;
}

}  // namespace fabtrack::server
