// What people type: YAML files, states, times and durations. Every parser gets the input.

#include <optional>
#include <string>

#include "absl/strings/match.h"
#include "absl/time/time.h"
#include "core/e10/state.h"
#include "fabtrack/v1/config.pb.h"
#include "fabtrack/v1/import_map.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "proto/support/time_text.h"
#include "proto/yaml/reader.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

template <typename Message>
bool CheckYaml(const std::string& text) {
  Message message;
  const absl::Status status = ReadYaml(text, "f.yaml", message).status();
  if (!status.ok()) {
    Require(absl::IsInvalidArgument(status) && absl::StartsWith(status.message(), "f.yaml:"),
            "a fault in YAML is INVALID_ARGUMENT and names the file");
    return false;
  }
  Require(Message().ParseFromString(message.SerializeAsString()), "what was read can be sent");
  return true;
}

bool CheckState(const std::string& text) {
  const std::optional<e10::StateCode> code = e10::ParseState(text);
  if (!code) return false;
  Require(!code->tracked() || e10::ParseState(e10::ToString(*code)) == code,
          "a state reads back from its code");
  return true;
}

bool CheckTime(std::optional<absl::Time> time) {
  if (!time) return false;
  // An offset can move a time out of the years that have four digits.
  const absl::civil_year_t year = absl::ToCivilYear(*time, absl::UTCTimeZone()).year();
  Require(year >= -1 && year <= 10'000, "a year has four digits");
  if (year >= 1'000 && year <= 9'999) {
    Require(ParseRfc3339(FormatRfc3339(*time)) == time, "a time reads back as it is written");
  }
  return true;
}

bool CheckDuration(std::optional<absl::Duration> duration) {
  if (!duration) return false;
  Require(*duration >= absl::ZeroDuration() && *duration < absl::InfiniteDuration(),
          "a duration is finite and not negative");
  return true;
}

}  // namespace

bool FuzzTexts(const std::string& input) {
  bool accepted = CheckState(input);
  accepted |= CheckTime(ParseRfc3339(input));
  accepted |= CheckTime(ParseWallClock(input));
  accepted |= CheckDuration(ParseDuration(input));
  accepted |= CheckYaml<v1::Plant>(input);
  accepted |= CheckYaml<v1::ImportMap>(input);
  accepted |= CheckYaml<v1::DaemonConfig>(input);
  // No file holds a batch, but it has the kinds of field that the others lack.
  accepted |= CheckYaml<v1::Batch>(input);
  return accepted;
}

}  // namespace fabtrack::fuzz
