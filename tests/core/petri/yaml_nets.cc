#include "tests/core/petri/yaml_nets.h"

#include <utility>

#include "core/base/status_macros.h"
#include "core/petri/state_space.h"
#include "core/petri/unfold.h"
#include "fabtrack/v1/net.pb.h"
#include "proto/yaml/reader.h"
#include "server/wire/net.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::petri {

absl::StatusOr<Net> NetOf(const std::string& yaml, const Texts& settings) {
  v1::Net net;
  ASSIGN_OR_RETURN(const YamlSource source, ReadYaml(yaml, "net", net));
  for (const auto& [name, value] : settings) (*net.mutable_parameters())[name] = value;
  absl::StatusOr<Net> unfolded = Unfold(server::FromWire(net));
  return unfolded.ok() ? std::move(unfolded) : source.Locate(unfolded.status());
}

Solution Solved(const std::string& yaml, const Texts& settings) {
  return test::Require(Solve(test::Require(NetOf(yaml, settings)), kDefaultMaxStates, Unwatched));
}

std::string ErrorOf(const std::string& yaml) {
  const absl::StatusOr<Net> net = NetOf(yaml);
  return std::string((net.ok() ? Solve(*net, 1'000, Unwatched).status() : net.status()).message());
}

std::string ExampleNet(const std::string& name) {
  return test::ReadFile(FABTRACK_SOURCE_DIR "/examples/nets/" + name + ".yaml");
}

}  // namespace fabtrack::petri
