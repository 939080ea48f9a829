#include "server/services/calendar_feeds.h"

#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/text.h"
#include "server/access/token.h"
#include "server/services/paging.h"
#include "server/services/planned_pms.h"
#include "server/wire/calendar.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {
namespace {

using StoredFeed = storage::Entry<storage::CalendarFeed>;

constexpr size_t kMaxCalendarFeeds = 1'000;
constexpr const char* kFeedSecretPrefix = "key=";

// In the order of their keys.
absl::StatusOr<std::vector<StoredFeed>> FeedsInForce(storage::Connection& connection) {
  ASSIGN_OR_RETURN(std::vector<StoredFeed> feeds,
                   storage::KeyedRecords<storage::CalendarFeed>(connection).AllLatest());
  std::erase_if(feeds, [](const StoredFeed& each) { return each.content.secret_hash.empty(); });
  return feeds;
}

void WriteCalendarFeed(const StoredFeed& stored, v1::CalendarFeed& wire) {
  wire.set_name(stored.content.name);
  ToWire(stored.content.selection, *wire.mutable_selection());
  wire.set_creator(stored.caller);
  *wire.mutable_create_time() = ToTimestamp(stored.received);
}

absl::StatusOr<storage::CalendarFeed> FindFeedBySecret(const Call& call, absl::string_view secret) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kProjected));
  ASSIGN_OR_RETURN(const std::vector<StoredFeed> feeds, FeedsInForce(*snapshot.connection));
  const std::string hash = HashToken(secret);
  for (const StoredFeed& feed : feeds) {
    if (SameHash(feed.content.secret_hash, hash)) return feed.content;
  }
  return absl::NotFoundError("there is no such feed, or it has been revoked");
}

}  // namespace

absl::Status CreateCalendarFeed(const Call& call, const v1::CreateCalendarFeedRequest& request,
                                v1::CreateCalendarFeedResponse& response) {
  const std::string& name = request.feed().name();
  RETURN_IF_ERROR(At("feed.name", e10::CheckName(name)));
  ASSIGN_OR_RETURN(const auto selection, ReadSelection(call, request.feed().selection()));
  ASSIGN_OR_RETURN(const std::string secret, NewToken());
  const storage::CalendarFeed feed = {name, HashToken(secret), selection};
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    ASSIGN_OR_RETURN(const std::vector<StoredFeed> feeds,
                     FeedsInForce(turn.journal().connection()));
    for (const StoredFeed& other : feeds) {
      if (!absl::EqualsIgnoreCase(other.content.name, name)) continue;
      return absl::AlreadyExistsError(
          absl::StrCat("feed.name: there is a feed ", Quote(name), " already; revoke it first"));
    }
    if (feeds.size() >= kMaxCalendarFeeds) {
      return absl::ResourceExhaustedError(
          absl::StrCat("there may be at most ", kMaxCalendarFeeds, " feeds; revoke some"));
    }
    ASSIGN_OR_RETURN(const Revision revision, turn.Append(call.caller, feed));
    WriteCalendarFeed({revision, turn.now(), feed, call.caller}, *response.mutable_feed());
    response.set_path(absl::StrCat(kCalendarFeedPath, "?", kFeedSecretPrefix, secret));
    return absl::OkStatus();
  });
}

absl::Status ListCalendarFeeds(const Call& call, const v1::ListCalendarFeedsRequest& request,
                               v1::ListCalendarFeedsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request));
  ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
  ASSIGN_OR_RETURN(const std::vector<StoredFeed> feeds, FeedsInForce(*snapshot.connection));
  response.set_revision(snapshot.revision);
  size_t bytes = 0;
  for (const StoredFeed& feed : feeds) {
    const std::string key = storage::KeyOf(feed.content);
    if (key < page.token.name) continue;
    if (std::cmp_equal(response.feeds_size(), page.size) || bytes > kMaxPageBytes) {
      response.set_next_page_token(PageToken{.name = key}.Encode());
      break;
    }
    v1::CalendarFeed& wire = *response.add_feeds();
    WriteCalendarFeed(feed, wire);
    bytes += wire.ByteSizeLong();
  }
  return absl::OkStatus();
}

absl::Status RevokeCalendarFeed(const Call& call, const v1::RevokeCalendarFeedRequest& request,
                                v1::RevokeCalendarFeedResponse& /*response*/) {
  return call.tracker->Write([&](Turn& turn) -> absl::Status {
    const storage::KeyedRecords<storage::CalendarFeed> stored(turn.journal().connection());
    ASSIGN_OR_RETURN(const auto latest, stored.Latest(storage::NameKey(request.name())));
    if (!latest || latest->content.secret_hash.empty()) {
      return absl::NotFoundError("name: there is no feed " + Quote(request.name()));
    }
    return turn.Append(call.caller, storage::CalendarFeed{.name = latest->content.name}).status();
  });
}

absl::StatusOr<std::string> ReadCalendarFeed(const Call& call, absl::string_view query) {
  absl::string_view secret;
  for (absl::string_view parameter : absl::StrSplit(query, '&')) {
    if (absl::ConsumePrefix(&parameter, kFeedSecretPrefix)) secret = parameter;
  }
  ASSIGN_OR_RETURN(const storage::CalendarFeed feed, FindFeedBySecret(call, secret));
  return ICalendarOf(call, feed.name, feed.selection);
}

}  // namespace fabtrack::server
