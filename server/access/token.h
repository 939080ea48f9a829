// Makes and checks the bearer tokens by which callers prove who they are. The daemon keeps only a
// token's hash. A token is 256 random bits, too many to guess, so a fast hash with no salt is safe.

#ifndef FABTRACK_SERVER_ACCESS_TOKEN_H_
#define FABTRACK_SERVER_ACCESS_TOKEN_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fabtrack::server {

// Returns a new token, which may also serve as any other secret.
absl::StatusOr<std::string> NewToken();

// Writes a new token to a file that only its owner can read, and returns the token's hash. It fails
// if `path` already exists.
absl::StatusOr<std::string> CreateTokenFile(const std::string& path);

// SHA-256, as 64 hexadecimal digits in lower case.
std::string HashToken(absl::string_view token);

// Compares two hashes in a time that does not reveal where they differ.
bool SameHash(absl::string_view a, absl::string_view b);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_TOKEN_H_
