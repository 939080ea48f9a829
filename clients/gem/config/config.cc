#include "clients/gem/config/config.h"

#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "clients/gem/config/gem_file.pb.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "proto/yaml/reader.h"

namespace fabtrack::gem {
namespace {

// The tool that has each name or address so far.
using Owners = std::map<std::string, std::string>;

absl::Status Claim(Owners& owners, absl::string_view field, const std::string& key,
                   const std::string& tool) {
  const auto [owner, is_new] = owners.emplace(absl::AsciiStrToLower(key), tool);
  return Demand(is_new, field, absl::StrCat("the tool ", Quote(owner->second), " has it already"));
}

absl::Status ClaimAddress(Owners& owners, absl::string_view field, const Address& address,
                          const std::string& tool) {
  if (address.port == 0) return absl::OkStatus();
  return Claim(owners, field, absl::StrCat(address.host, ":", address.port), tool);
}

absl::Status AddTool(const file::Tool& written, Owners& names, Owners& addresses, Config& config) {
  ASSIGN_OR_RETURN(ToolConfig tool, ReadTool(written));
  RETURN_IF_ERROR(Claim(names, "name", tool.name, tool.name));
  RETURN_IF_ERROR(ClaimAddress(addresses, written.has_listen() ? "listen" : "connect",
                               tool.link.address, tool.name));
  if (tool.relay) RETURN_IF_ERROR(ClaimAddress(addresses, "relay", *tool.relay, tool.name));
  config.tools.push_back(std::move(tool));
  return absl::OkStatus();
}

absl::StatusOr<Config> ReadGateway(const file::Gateway& written) {
  Config config;
  if (!written.server().empty()) config.server = written.server();
  RETURN_IF_ERROR(At("server", SplitAddresses(config.server).status()));
  config.credentials = {.ca_file = written.tls_ca(),
                        .certificate_file = written.tls_cert(),
                        .key_file = written.tls_key(),
                        .allow_insecure = written.allow_insecure()};
  config.token_file = written.token_file();
  config.spool = written.spool();
  RETURN_IF_ERROR(Demand(!config.spool.empty(), "spool",
                         "give a folder for what the daemon has not yet stored"));
  if (written.has_spool_limit_mib()) {
    RETURN_IF_ERROR(Demand(written.spool_limit_mib() >= 1 && written.spool_limit_mib() <= 1 << 20,
                           "spool_limit_mib", "give 1 to 1048576"));
    config.spool_limit_bytes = written.spool_limit_mib() << 20;
  }
  if (!written.metrics().empty()) {
    const absl::StatusOr<Address> metrics = ParseAddress(written.metrics());
    RETURN_IF_ERROR(At("metrics", metrics.status()));
    config.metrics = *metrics;
  }
  RETURN_IF_ERROR(Demand(!written.tools().empty(), "tools",
                         "give at least one; `fabtrack-gem discover HOST:PORT` writes a start"));
  RETURN_IF_ERROR(CheckCount("tools", written.tools().size(), kMaxTools));
  Owners names;
  Owners addresses;
  for (const file::Tool& tool : written.tools()) {
    const std::string place = absl::StrCat("tools[", config.tools.size(), "]");
    RETURN_IF_ERROR(Within(place, AddTool(tool, names, addresses, config)));
  }
  return config;
}

}  // namespace

std::string WithKeysForFlags(absl::string_view message) {
  return absl::StrReplaceAll(message,
                             {{"--tls-ca", "`tls_ca`"},
                              {"--allow-insecure", "`allow_insecure`"},
                              {"`fabtrack` takes it from --token-file", "give `token_file`"}});
}

absl::StatusOr<Config> ReadConfigFile(const std::string& path) {
  ASSIGN_OR_RETURN(const std::string yaml, ReadInputFile(path));
  return ReadConfig(yaml, path);
}

absl::StatusOr<Config> ReadConfig(absl::string_view yaml, const std::string& file_name) {
  file::Gateway written;
  ASSIGN_OR_RETURN(const YamlSource source, ReadYaml(yaml, file_name, written));
  absl::StatusOr<Config> config = ReadGateway(written);
  if (config.ok()) return config;
  const absl::Status located = source.Locate(config.status());
  // A key that is missing at the top has no line.
  return located == config.status() ? At(file_name, located) : located;
}

}  // namespace fabtrack::gem
