#include "server/access/token.h"

#include <fcntl.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::server {
namespace {

using Bits256 = std::array<unsigned char, SHA256_DIGEST_LENGTH>;

std::string Hex(const Bits256& bits) {
  return absl::BytesToHexString(std::string(bits.begin(), bits.end()));
}

}  // namespace

absl::StatusOr<std::string> NewToken() {
  Bits256 random{};
  if (RAND_bytes(random.data(), random.size()) != 1) {
    return absl::InternalError("the system gives no random numbers");
  }
  // The prefix tells a token from its hash, for people and for scanners of secrets.
  return absl::StrCat("fabtrack_", Hex(random));
}

absl::StatusOr<std::string> CreateTokenFile(const std::string& path) {
  ASSIGN_OR_RETURN(const std::string token, NewToken());
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file < 0) return absl::ErrnoToStatus(errno, absl::StrCat("cannot create ", path));
  const absl::Cleanup close_file = [file] { close(file); };
  const std::string line = token + "\n";
  if (write(file, line.data(), line.size()) != std::ssize(line) || fsync(file) != 0) {
    unlink(path.c_str());
    return absl::DataLossError(absl::StrCat("cannot write ", path, "; is the disk full?"));
  }
  return HashToken(token);
}

std::string HashToken(absl::string_view token) {
  Bits256 hash{};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), hash.data());
  return Hex(hash);
}

bool SameHash(absl::string_view a, absl::string_view b) {
  return a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

}  // namespace fabtrack::server
