// Makes a request safe to repeat, if its caller has given it an id. The request leaves a receipt,
// as a numbered batch does, so every node of a cluster knows a repeat, also after a restart.

#ifndef FABTRACK_SERVER_TRACKER_REQUEST_KEY_H_
#define FABTRACK_SERVER_TRACKER_REQUEST_KEY_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/tracker/journal_writer.h"

namespace fabtrack::server {

inline constexpr size_t kMaxRequestIdBytes = 128;

class RequestKey {
 public:
  // The key of a request with no id, which is never a repeat.
  RequestKey() = default;

  // Each caller has ids of its own. `fingerprint` is a hash of the whole request.
  static absl::StatusOr<RequestKey> Make(const std::string& caller, const std::string& id,
                                         uint64_t fingerprint);

  // The revision of what the request stored, if it has come before. ALREADY_EXISTS if its id has
  // come with another request.
  absl::StatusOr<std::optional<Revision>> FindEarlier(const storage::Journal& journal) const;

  // Notes that the request has stored the record at `revision` in this turn.
  absl::Status Remember(Revision revision, Turn& turn) const;

 private:
  std::string source_;  // That of the receipt; empty for no id.
  uint64_t fingerprint_ = 0;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_TRACKER_REQUEST_KEY_H_
