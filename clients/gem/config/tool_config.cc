#include "clients/gem/config/tool_config.h"

#include <array>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "clients/gem/config/gem_file.pb.h"
#include "clients/gem/config/rules.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/e10/names.h"
#include "import/table/decoder.h"

namespace fabtrack::gem {
namespace {

// Leaves `length` as it is unless `is_given`.
absl::Status ReadLength(absl::string_view field, bool is_given,
                        const google::protobuf::Duration& written, Micros least, Micros& length) {
  if (!is_given) return absl::OkStatus();
  length = absl::ToInt64Microseconds(absl::Seconds(written.seconds()) +
                                     absl::Nanoseconds(written.nanos()));
  return Demand(length >= least && length <= kDay, field,
                absl::StrCat("give ", absl::FormatDuration(absl::Microseconds(least)), " to 1d"));
}

absl::Status ReadLengths(const file::Tool& written, ToolConfig& tool) {
  constexpr Micros kLeast = kSecond / 10;
  RETURN_IF_ERROR(ReadLength("grace", written.has_grace(), written.grace(), 0, tool.grace));
  RETURN_IF_ERROR(ReadLength("heartbeat", written.has_heartbeat(), written.heartbeat(), kLeast,
                             tool.heartbeat));
  const file::Timers& timers = written.timers();
  hsms::Timeouts& timeouts = tool.link.timeouts;
  RETURN_IF_ERROR(ReadLength("timers.t3", timers.has_t3(), timers.t3(), kLeast, timeouts.t3));
  RETURN_IF_ERROR(ReadLength("timers.t5", timers.has_t5(), timers.t5(), kLeast, timeouts.t5));
  RETURN_IF_ERROR(ReadLength("timers.t6", timers.has_t6(), timers.t6(), kLeast, timeouts.t6));
  RETURN_IF_ERROR(ReadLength("timers.t7", timers.has_t7(), timers.t7(), kLeast, timeouts.t7));
  RETURN_IF_ERROR(ReadLength("timers.t8", timers.has_t8(), timers.t8(), kLeast, timeouts.t8));
  return ReadLength("timers.linktest", timers.has_linktest(), timers.linktest(), 0,
                    timeouts.linktest);
}

absl::Status ReadAddress(absl::string_view field, const std::string& written, bool is_dialed,
                         Address& address) {
  const absl::StatusOr<Address> parsed = ParseAddress(written);
  RETURN_IF_ERROR(At(field, parsed.status()));
  address = *parsed;
  return Demand(!is_dialed || address.port != 0, field, "give a port from 1 to 65535");
}

absl::Status ReadAddresses(const file::Tool& written, ToolConfig& tool) {
  if (written.has_listen()) {
    tool.link.role = hsms::Role::kPassive;
    RETURN_IF_ERROR(ReadAddress("listen", written.listen(), false, tool.link.address));
  } else {
    RETURN_IF_ERROR(Demand(written.has_connect(), "connect",
                           "give the tool's HOST:PORT, or `listen` if it is the active side"));
    RETURN_IF_ERROR(ReadAddress("connect", written.connect(), true, tool.link.address));
  }
  RETURN_IF_ERROR(Demand(written.device_id() >= 0 && written.device_id() <= 0x7FFF, "device_id",
                         "give 0 to 32767"));
  tool.link.device_id = static_cast<uint16_t>(written.device_id());
  if (written.relay().empty()) return absl::OkStatus();
  RETURN_IF_ERROR(Demand(written.relay() != written.connect() + written.listen(), "relay",
                         "give another address than the tool's"));
  RETURN_IF_ERROR(Demand(!written.answer_time() && !written.delete_all_reports() &&
                             !written.go_online() && !written.tool_spooling(),
                         "relay",
                         "a relay sends nothing of its own; leave out answer_time, "
                         "delete_all_reports, go_online and tool_spooling"));
  return ReadAddress("relay", written.relay(), written.has_listen(), tool.relay.emplace());
}

absl::StatusOr<secs::Format> ReadIdFormat(const std::string& name) {
  using enum secs::Format;
  if (name.empty()) return kU4;
  for (const secs::Format format : std::array{kU1, kU2, kU4, kU8, kI1, kI2, kI4, kI8, kAscii}) {
    if (absl::EqualsIgnoreCase(name, secs::FormatName(format))) return format;
  }
  return absl::InvalidArgumentError("id_type: give U1, U2, U4, U8, I1, I2, I4, I8 or A");
}

// Each event that a rule names may get a report of its own.
absl::Status ReadFirstReport(const file::Tool& written, ToolConfig& tool) {
  const secs::Format format =
      tool.id_format == secs::Format::kAscii ? secs::Format::kU4 : tool.id_format;
  if (!secs::Fits(format, tool.first_report)) tool.first_report = 100;
  if (written.has_first_report()) tool.first_report = written.first_report();
  RETURN_IF_ERROR(Demand(tool.first_report >= 0 && tool.first_report <= 4'000'000'000,
                         "first_report", "give 0 to 4000000000"));
  const int64_t count = std::ssize(EventsOf(tool));
  return Demand(
      tool.relay.has_value() || secs::Fits(format, tool.first_report + count - 1) || count == 0,
      "first_report",
      absl::StrCat("the ", count, " report IDs from ", tool.first_report, " do not fit ",
                   secs::FormatName(format), "; give a lower one"));
}

}  // namespace

std::set<Id> EventsOf(const ToolConfig& tool) {
  std::set<Id> events;
  for (const StateRule& rule : tool.states) events.insert(rule.event);
  for (const CycleRule& rule : tool.cycles) events.insert(rule.event);
  for (const ReadingRule& rule : tool.readings) events.insert(rule.event);
  return events;
}

absl::Status CheckToolName(const std::string& name) {
  RETURN_IF_ERROR(At("name", e10::CheckName(name)));
  return Demand(e10::IsToolName(name), "name", "a tool's name has no slash");
}

absl::StatusOr<ToolConfig> ReadTool(const file::Tool& written) {
  ToolConfig tool;
  tool.name = written.name();
  RETURN_IF_ERROR(CheckToolName(tool.name));
  RETURN_IF_ERROR(ReadAddresses(written, tool));
  RETURN_IF_ERROR(ReadLengths(written, tool));
  if (const std::string& zone = written.timezone();
      !zone.empty() && !absl::EqualsIgnoreCase(zone, "UTC")) {
    // Abseil would also open any file that the name leads to.
    const bool is_path = zone.starts_with('/') || zone.find_first_of(".:") != std::string::npos;
    RETURN_IF_ERROR(Demand(
        !is_path && absl::LoadTimeZone(zone, &tool.zone), "timezone",
        absl::StrCat("unknown zone ", Quote(zone), "; give an IANA name such as Asia/Taipei")));
  }
  if (!written.encoding().empty()) {
    tool.encoding = written.encoding();
    RETURN_IF_ERROR(At("encoding", importing::Decoder::For(tool.encoding).status()));
  }
  ASSIGN_OR_RETURN(tool.id_format, ReadIdFormat(written.id_type()));
  tool.answer_time = written.answer_time();
  tool.delete_all_reports = written.delete_all_reports();
  if (written.has_go_online()) tool.go_online = written.go_online();
  if (written.has_tool_spooling()) tool.tool_spooling = written.tool_spooling();
  RETURN_IF_ERROR(ReadRules(written, tool));
  RETURN_IF_ERROR(ReadFirstReport(written, tool));
  return tool;
}

}  // namespace fabtrack::gem
