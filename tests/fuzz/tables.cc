// The files that `fabtrack import` reads, from their bytes to batches of events. The input is
//
//   ZONE ORDER ENCODING MAP \f FILE
//
// where the first three are one character each, which picks an option, and MAP is YAML or nothing.
// Mutations would rarely get past a zip archive's checksums, so a FILE with more form feeds in it
// stands for the parts of a workbook, and is zipped here.

#include <zip.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "import/batches.h"
#include "import/map_keys.h"
#include "import/stage_file.h"
#include "import/suggest/suggest_map.h"
#include "proto/support/timestamp.h"
#include "proto/yaml/reader.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

constexpr size_t kOptionBytes = 3;
constexpr std::array kZones = {"UTC", "Europe/Berlin", "Australia/Lord_Howe", ""};
constexpr auto kOrders = std::to_array<std::optional<importing::DateOrder>>(
    {std::nullopt, importing::DateOrder::kDayFirst, importing::DateOrder::kMonthFirst,
     importing::DateOrder::kYearFirst});
constexpr std::array kEncodings = {"", "windows-1252", "shift-jis", "utf-16le"};
constexpr std::array kParts = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels",
                               "xl/strings.xml",  "xl/styles.xml",
                               "xl/1.xml",        "xl/2.xml"};

template <typename Choices>
auto Pick(const Choices& choices, char byte) {
  return choices[static_cast<unsigned char>(byte) % choices.size()];
}

std::optional<importing::ReadOptions> ReadOptionsFrom(const std::string& head) {
  if (head.size() < kOptionBytes) return std::nullopt;
  importing::ReadOptions options = {.date_order = Pick(kOrders, head[1]),
                                    .encoding = Pick(kEncodings, head[2])};
  if (const std::string zone = Pick(kZones, head[0]); !zone.empty()) {
    Require(absl::LoadTimeZone(zone, &options.zone.emplace()), "tzdata is installed");
  }
  const std::string map = head.substr(kOptionBytes);
  if (!map.empty() && !ReadYaml(map, "map.yaml", options.map).ok()) return std::nullopt;
  if (!importing::CheckTimeFormat(options.map.time_format()).ok()) return std::nullopt;
  if (!importing::CheckMapKeys(options.map).ok()) return std::nullopt;
  return options;
}

std::string Zip(const std::vector<std::string>& parts) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (size_t i = 0; i < parts.size() && i < kParts.size(); ++i) {
    zip_file_add(archive, kParts[i],
                 zip_source_buffer(archive, parts[i].data(), parts[i].size(), 0), 0);
    zip_set_file_compression(archive, i, ZIP_CM_STORE, 0);
  }
  zip_stat_t stat;
  Require(zip_close(archive) == 0 && zip_source_stat(buffer, &stat) == 0, "the parts are zipped");
  std::string bytes(stat.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

void CheckNoRowIsLost(importing::Staging& staging) {
  importing::RowSet staged;
  const absl::Status status = staging.records.ForEach([&staged](const importing::Record& record) {
    staged.Insert(record.origin);
    return absl::OkStatus();
  });
  const v1::ImportSummary& summary = staging.summary;
  Require(status.ok() && summary.rows_read() == staged.size() + staging.bad_rows.size() +
                                                    summary.rows_zero_length() +
                                                    summary.rows_skipped_by_map(),
          "every row is staged, bad or skipped");
}

// Gives the number of events.
int CheckEvents(importing::Staging& staging, const v1::ImportMap& map) {
  int count = 0;
  v1::Event last;
  const absl::Status status =
      importing::ForEachBatch(staging, map, [&](importing::EventBatch& batch) {
        Require(std::ssize(batch.sources) == batch.events.size(), "every event has its row");
        for (const v1::Event& event : batch.events) {
          Require(IsValid(event.time()), "an event has a valid time");
          Require(event.entity() != last.entity() ||
                      ToAbslTime(event.time()) >= ToAbslTime(last.time()),
                  "an entity's events are in order");
          last = event;
          ++count;
        }
        return absl::OkStatus();
      });
  return status.ok() ? count : 0;
}

// A suggested map has the file's own text in it, which must not break out of its quotes or
// comments.
void CheckSuggestedMap(const importing::File& file, const importing::ReadOptions& options) {
  const absl::StatusOr<std::string> map = importing::SuggestMap(file, options);
  if (!map.ok()) return;
  for (const absl::string_view line : absl::StrSplit(*map, '\n')) {
    Require(std::ranges::none_of(line, absl::ascii_iscntrl),
            "a suggested map has no control characters");
  }
}

}  // namespace

bool FuzzTables(const std::string& input) {
  const std::vector<std::string> pieces = absl::StrSplit(input, '\f');
  if (pieces.size() < 2) return false;
  const std::optional<importing::ReadOptions> options = ReadOptionsFrom(pieces[0]);
  if (!options) return false;
  const std::string bytes =
      pieces.size() == 2 ? pieces[1] : Zip({pieces.begin() + 1, pieces.end()});

  const importing::File file = importing::File::FromBytes("f", bytes).value();
  CheckSuggestedMap(file, *options);
  importing::Staging staging({file.name()});
  const absl::Status status =
      importing::StageFile(file, 0, *options, [](importing::Phase, int64_t) {}, staging);
  if (!status.ok()) {
    Require(status.message().substr(0, 2) == "f:", "an error names the file");
    return false;
  }
  CheckNoRowIsLost(staging);
  const int events = CheckEvents(staging, options->map);
  Require(staging.bad_rows.Describe().empty() == (staging.bad_rows.size() == 0),
          "bad rows are told of");
  return events > 0;
}

}  // namespace fabtrack::fuzz
