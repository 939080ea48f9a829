#include "server/access/callers.h"

#include <array>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/access/token.h"

namespace fabtrack::server {
namespace {

absl::StatusOr<const Caller*> FindByToken(const std::vector<Caller>& callers,
                                          absl::string_view authorization) {
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(authorization, kScheme)) {
    return absl::UnauthenticatedError("the authorization header must be \"Bearer TOKEN\"");
  }
  const std::string hash =
      HashToken(absl::StripAsciiWhitespace(authorization.substr(kScheme.size())));
  const Caller* found = nullptr;
  // The loop goes on after a match, so that its duration does not reveal which caller matched.
  for (const Caller& caller : callers) {
    if (SameHash(caller.token_hash, hash)) found = &caller;
  }
  if (found != nullptr) return found;
  return absl::UnauthenticatedError(
      "the daemon does not know this token; it has been revoked, or is not yet among `callers`");
}

absl::StatusOr<const Caller*> Identify(const std::vector<Caller>& callers,
                                       const Evidence& evidence) {
  if (!evidence.authorization.empty()) return FindByToken(callers, evidence.authorization);
  if (evidence.certificate_names.empty()) {
    return absl::UnauthenticatedError(
        "the daemon needs a token; `fabtrack` takes it from --token-file or FABTRACK_TOKEN");
  }
  for (const Caller& caller : callers) {
    if (!caller.certificate_name.empty() &&
        absl::c_linear_search(evidence.certificate_names, caller.certificate_name)) {
      return &caller;
    }
  }
  return absl::UnauthenticatedError(
      absl::StrCat("no caller has the certificate name ", Quote(evidence.certificate_names.front()),
                   "; add it to the daemon's `callers`, or send a token"));
}

bool MayCall(const Caller& caller, const Roles& accepted) {
  return absl::c_any_of(caller.roles,
                        [&](Role role) { return role == Role::kAdmin || accepted.contains(role); });
}

// Entries may share a name, and the peer has already judged by the one that matched.
absl::StatusOr<const Caller*> FindRepresented(const std::vector<Caller>& callers,
                                              const Caller& peer, const std::string& name,
                                              const Roles& accepted) {
  if (!peer.roles.contains(Role::kPeer)) {
    return absl::PermissionDeniedError(
        absl::StrCat("only a node with the role peer may call for another, and ", Quote(peer.name),
                     " lacks it"));
  }
  const Caller* found = nullptr;
  for (const Caller& caller : callers) {
    if (caller.name == name && (found == nullptr || MayCall(caller, accepted))) found = &caller;
  }
  if (found != nullptr) return found;
  return absl::UnauthenticatedError(absl::StrCat(
      "the leader does not know the caller ", Quote(name), "; give all nodes the same `callers`"));
}

}  // namespace

absl::string_view NameOf(Role role) {
  constexpr std::array kNames = {"ingest", "read", "plan", "admin", "peer"};
  return kNames[static_cast<size_t>(role)];
}

absl::StatusOr<std::string> Authorize(const std::vector<Caller>& callers, const Evidence& evidence,
                                      const Roles& accepted) {
  if (callers.empty()) return "";
  ASSIGN_OR_RETURN(const Caller* caller, Identify(callers, evidence));
  if (evidence.on_behalf_of) {
    ASSIGN_OR_RETURN(caller, FindRepresented(callers, *caller, *evidence.on_behalf_of, accepted));
  }
  if (MayCall(*caller, accepted)) return caller->name;
  Roles advised = accepted;
  advised.erase(Role::kPeer);  // It is for nodes, and no remedy for a person.
  const auto append = [](std::string* out, Role role) { absl::StrAppend(out, NameOf(role)); };
  return absl::PermissionDeniedError(
      absl::StrCat("this needs the role ", absl::StrJoin(advised, " or ", append), ", and ",
                   Quote(caller->name), " has only ", absl::StrJoin(caller->roles, ", ", append)));
}

}  // namespace fabtrack::server
