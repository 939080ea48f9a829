// Feeds serve the PM calendar to calendar programs, which can send no token. Each has a secret of
// its own in its address, which opens nothing else. Only the secret's hash is stored.

#ifndef FABTRACK_SERVER_SERVICES_CALENDAR_FEEDS_H_
#define FABTRACK_SERVER_SERVICES_CALENDAR_FEEDS_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "fabtrack/v1/calendar.pb.h"
#include "server/services/call.h"

namespace fabtrack::server {

// The secret is in the query, since paths may be logged and queries never are.
inline constexpr const char* kCalendarFeedPath = "/calendar.ics";

absl::Status CreateCalendarFeed(const Call& call, const v1::CreateCalendarFeedRequest& request,
                                v1::CreateCalendarFeedResponse& response);
absl::Status ListCalendarFeeds(const Call& call, const v1::ListCalendarFeedsRequest& request,
                               v1::ListCalendarFeedsResponse& response);
absl::Status RevokeCalendarFeed(const Call& call, const v1::RevokeCalendarFeedRequest& request,
                                v1::RevokeCalendarFeedResponse& response);

// Returns the iCalendar file of the feed whose secret is in `query`, the part of the address after
// "?". A secret that is missing, wrong or revoked gives the same NOT_FOUND.
absl::StatusOr<std::string> ReadCalendarFeed(const Call& call, absl::string_view query);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_CALENDAR_FEEDS_H_
