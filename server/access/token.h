// Tokens are 256 random bits, too many to guess, so a fast hash with no salt keeps them safe.

#ifndef FABTRACK_SERVER_ACCESS_TOKEN_H_
#define FABTRACK_SERVER_ACCESS_TOKEN_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fabtrack::server {

// Writes a new token to a new file that only its owner can read, and gives the token's hash.
absl::StatusOr<std::string> CreateTokenFile(const std::string& path);

// SHA-256, as 64 hexadecimal digits in lower case.
std::string HashToken(absl::string_view token);

// Takes the same time wherever two hashes differ.
bool SameHash(absl::string_view a, absl::string_view b);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_ACCESS_TOKEN_H_
