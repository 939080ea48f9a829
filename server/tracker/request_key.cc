#include "server/tracker/request_key.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::server {
namespace {

// No batch with a receipt has this number, so a request cannot be taken for one, whatever its id.
constexpr int64_t kSequenceOfRequests = 0;

}  // namespace

absl::StatusOr<RequestKey> RequestKey::Make(const std::string& caller, const std::string& id,
                                            uint64_t fingerprint) {
  RETURN_IF_ERROR(At("request_id", CheckText(id, kMaxRequestIdBytes)));
  RequestKey key;
  if (!id.empty()) key.source_ = absl::StrCat(caller, "\n", id);  // No name has a line break.
  key.fingerprint_ = fingerprint;
  return key;
}

absl::StatusOr<std::optional<Revision>> RequestKey::FindEarlier(
    const storage::Journal& journal) const {
  if (source_.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(const auto receipt, journal.FindReceipt(source_, kSequenceOfRequests));
  if (!receipt) return std::nullopt;
  if (receipt->fingerprint == fingerprint_) return receipt->revision;
  return absl::AlreadyExistsError("request_id: it was used for another request; give a new one");
}

absl::Status RequestKey::Remember(Revision revision, Turn& turn) const {
  if (source_.empty()) return absl::OkStatus();
  return turn.AddReceipt(source_, kSequenceOfRequests,
                         {.fingerprint = fingerprint_, .revision = revision});
}

}  // namespace fabtrack::server
