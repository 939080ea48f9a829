#include "clients/cli/export/plant_files.h"

#include <cstddef>

#include "absl/strings/match.h"
#include "proto/yaml/writer.h"

namespace fabtrack::cli {
namespace {

// Half of what a YAML file may have, which leaves room for indentation.
constexpr size_t kPlantFileBytes = size_t{4} << 20;
constexpr int kPlantFileTools = 10'000;

}  // namespace

std::vector<v1::Plant> DividePlant(const v1::Plant& whole) {
  // The n-th round has the n-th definition of each tool.
  std::vector<std::vector<const v1::Tool*>> rounds(1);
  size_t round = 0;
  for (int i = 0; i < whole.tools_size(); ++i) {
    const bool same_tool =
        i > 0 && absl::EqualsIgnoreCase(whole.tools(i).name(), whole.tools(i - 1).name());
    round = same_tool ? round + 1 : 0;
    if (round == rounds.size()) rounds.emplace_back();
    rounds[round].push_back(&whole.tools(i));
  }

  std::vector<v1::Plant> plants = {whole};
  plants.front().clear_tools();
  plants.front().clear_pm_programs();
  size_t bytes = 0;
  const auto start_file = [&] {
    plants.emplace_back();
    bytes = 0;
  };
  const auto file_for = [&](const google::protobuf::Message& entry) -> v1::Plant& {
    const size_t size = WriteYaml(entry).size();
    if (bytes + size > kPlantFileBytes || plants.back().tools_size() == kPlantFileTools)
      start_file();
    bytes += size;
    return plants.back();
  };
  for (const v1::PmProgram& program : whole.pm_programs())
    *file_for(program).add_pm_programs() = program;
  for (const std::vector<const v1::Tool*>& tools : rounds) {
    if (&tools != &rounds.front()) start_file();
    for (const v1::Tool* tool : tools) *file_for(*tool).add_tools() = *tool;
  }
  return plants;
}

}  // namespace fabtrack::cli
