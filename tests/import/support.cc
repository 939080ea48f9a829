#include "tests/import/support.h"

#include <cstddef>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "import/batches.h"
#include "import/stage_file.h"
#include "proto/support/timestamp.h"
#include "proto/yaml/reader.h"

namespace fabtrack::importing {
namespace {

absl::Status ReadTable(const std::string& bytes, const TableOptions& options, Lines& lines) {
  ASSIGN_OR_RETURN(const File file, File::FromBytes("f", bytes));
  ASSIGN_OR_RETURN(InputTable table, InputTable::Open(file, options));
  if (!table.note().empty()) lines.push_back(table.note());
  lines.push_back(absl::StrJoin(table.header(), "|"));
  Row row;
  while (true) {
    ASSIGN_OR_RETURN(const bool more, table.Next(row));
    if (!more) return absl::OkStatus();
    const std::string cells = absl::StrJoin(Lines(row.cells.begin(), row.cells.end()), "|");
    lines.push_back(absl::StrCat(row.line, row.fault.empty() ? ":" + cells : "!" + row.fault));
  }
}

std::string Describe(v1::Event event) {
  std::string line = absl::StrCat(
      absl::FormatTime("%Y-%m-%d %H:%M:%E*S ", ToAbslTime(event.time()), absl::UTCTimeZone()),
      event.entity(), event.has_state() ? " " : "", event.state());
  event.clear_time();
  event.clear_entity();
  event.clear_state();
  const std::string rest = event.ShortDebugString();
  return rest.empty() ? line : absl::StrCat(line, " ", rest);
}

absl::StatusOr<Lines> ReadEvents(const std::vector<std::string>& files, const std::string& map_yaml,
                                 ReadOptions& options) {
  if (!map_yaml.empty()) RETURN_IF_ERROR(ReadYaml(map_yaml, "map.yaml", options.map).status());
  Lines names;
  for (size_t i = 0; i < files.size(); ++i) names.push_back(absl::StrCat(i + 1, ".csv"));
  Staging staging(names);
  ASSIGN_OR_RETURN(staging.coverage, ParseCoverage(options));
  for (size_t i = 0; i < files.size(); ++i) {
    ASSIGN_OR_RETURN(const File file, File::FromBytes(names[i], files[i]));
    RETURN_IF_ERROR(StageFile(file, i, options, [](Phase, int64_t) {}, staging));
  }
  Lines lines;
  RETURN_IF_ERROR(ForEachBatch(staging, options.map, [&lines](EventBatch& batch) {
    for (const v1::Event& event : batch.events) lines.push_back(Describe(event));
    return absl::OkStatus();
  }));
  for (const std::string& line : staging.bad_rows.Describe()) lines.push_back(line);
  return lines;
}

}  // namespace

Lines TableOf(const std::string& bytes, TableOptions options) {
  options.find_top = [](const Row& row) -> absl::StatusOr<Top> {
    if (row.cell(0) == "a") return Top::kHeader;
    return absl::InvalidArgumentError("no column a");
  };
  Lines lines;
  const absl::Status status = ReadTable(bytes, options, lines);
  if (!status.ok()) lines.emplace_back(status.message());
  return lines;
}

Lines EventsOf(const std::vector<std::string>& files, const std::string& map_yaml,
               ReadOptions options) {
  const absl::StatusOr<Lines> lines = ReadEvents(files, map_yaml, options);
  return lines.ok() ? *lines : Lines{std::string(lines.status().message())};
}

}  // namespace fabtrack::importing
