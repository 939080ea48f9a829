// The configuration of fabtrack-gem, read from its YAML file and checked. gem_file.proto has the
// keys of the file, and docs/gem.md describes them.

#ifndef FABTRACK_CLIENTS_GEM_CONFIG_CONFIG_H_
#define FABTRACK_CLIENTS_GEM_CONFIG_CONFIG_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "clients/cpp/credentials.h"
#include "clients/gem/config/tool_config.h"
#include "proto/support/address.h"

namespace fabtrack::gem {

inline constexpr int kMaxTools = 10'000;

struct Config {
  std::string server = "127.0.0.1:7410";
  Credentials credentials;  // Its `token` is empty: the caller reads that from `token_file`.
  std::string token_file;   // Empty for none.
  std::string spool;        // A folder.
  int64_t spool_limit_bytes = int64_t{1} << 30;
  std::optional<Address> metrics;  // Where Prometheus series are served.
  std::vector<ToolConfig> tools;   // At least one. No two share a name or an address.
};

// A fault is INVALID_ARGUMENT, and reads "FILE:LINE: FIELD.PATH: cause".
absl::StatusOr<Config> ReadConfigFile(const std::string& path);

// The same for text in memory. `file_name` is used only in errors.
absl::StatusOr<Config> ReadConfig(absl::string_view yaml, const std::string& file_name);

// The client and the daemon advise in the flags of `fabtrack`. This puts the keys in their place.
std::string WithKeysForFlags(absl::string_view message);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_CONFIG_CONFIG_H_
