#include "clients/gem/host/inventory.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "clients/gem/host/tool_text.h"

namespace fabtrack::gem {
namespace {

constexpr char kRuleExamples[] =
    R"(    # Say what the events mean, with IDs or names from the lists below:
    # states:
    #   - {event: EVENT, module: A, e116: {state: VARIABLE, task_type: VARIABLE}}
    #   - {event: EVENT, module: A, arams: VARIABLE}
    #   - {event: EVENT, module: A, variable: VARIABLE, values: {1: GEM IDLE, 4: GEM EXECUTING}}
    #   - {event: EVENT, module: A, state: SBY}
    # cycles: [{event: EVENT, module: A}]
    # readings: [{event: EVENT, module: A, sensors: {pressure: VARIABLE}}]
    # alarms: [{ids: [ALARM], module: A, state: "5000"}]
)";

// Plain where YAML allows that for certain, and otherwise in quotes.
std::string YamlScalar(const std::string& text) {
  const auto is_plain = [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("._:-", c);
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain) && absl::ascii_isalnum(text.back()) &&
      !absl::EqualsIgnoreCase(text, "null")) {
    return text;
  }
  return absl::StrCat("'", absl::StrReplaceAll(text, {{"'", "''"}}), "'");
}

const std::vector<secs::Item>& EntriesOf(const Reply& reply) {
  static const auto& none = *new std::vector<secs::Item>;
  return reply.ok() ? reply->item().children() : none;
}

// A tool usually wants its IDs in the type in which it lists them. If the types vary, each ID is as
// narrow as it can be, and the tool takes any.
secs::Format IdFormatOf(const Inventory& inventory) {
  std::set<secs::Format> formats;
  for (const Reply* list :
       {&inventory.status_variables, &inventory.data_variables, &inventory.events}) {
    for (const secs::Item& entry : EntriesOf(*list)) formats.insert(entry[0].format());
  }
  if (formats.size() != 1) return secs::Format::kU4;
  const secs::Format format = *formats.begin();
  const bool is_valid =
      format == secs::Format::kAscii || secs::IsSigned(format) || secs::IsUnsigned(format);
  return is_valid ? format : secs::Format::kU4;
}

std::string ToolKeys(const Inventory& inventory, const DiscoverOptions& options) {
  const hsms::LinkOptions& link = options.link;
  std::string yaml = absl::StrCat(
      "  - name: ", YamlScalar(options.name), "\n    ",
      link.role == hsms::Role::kActive ? "connect: " : "listen: ",
      YamlScalar(absl::StrCat(link.address.host, ":", link.address.port)),
      "\n    device_id: ", link.device_id, "\n    timezone: UTC  # of the tool's clock\n");
  if (const secs::Format format = IdFormatOf(inventory); format != secs::Format::kU4) {
    absl::StrAppend(&yaml, "    id_type: ", secs::FormatName(format), "\n");
  }
  if (options.encoding != "UTF-8") {
    absl::StrAppend(&yaml, "    encoding: ", YamlScalar(options.encoding), "\n");
  }
  for (const secs::Item& entry : EntriesOf(inventory.status_variables)) {
    const std::optional<std::string> id = KeyOf(entry[0], options.encoding);
    if (id && absl::EqualsIgnoreCase(TextOf(entry[1], options.encoding), "Clock")) {
      absl::StrAppend(&yaml, "    clock: ", YamlScalar(*id), "\n");
      break;
    }
  }
  return yaml;
}

// In each kind of entry the name follows the ID. `remark` gives whatever else is worth showing.
std::string ListAsComment(absl::string_view title, const Reply& reply, size_t id_index,
                          const std::string& encoding,
                          absl::FunctionRef<std::string(const secs::Item&)> remark) {
  if (!reply.ok()) {
    return absl::StrCat("\n# ", title, " are not listed: ", reply.status().message(), "\n");
  }
  std::string text = absl::StrCat("\n# ", title, ":", EntriesOf(reply).empty() ? " none\n" : "\n");
  for (const secs::Item& entry : EntriesOf(reply)) {
    const std::string line =
        absl::StrFormat("#   %-10s %-32s %s", KeyOf(entry[id_index], encoding).value_or("?"),
                        TextOf(entry[id_index + 1], encoding), remark(entry));
    absl::StrAppend(&text, absl::StripTrailingAsciiWhitespace(line), "\n");
  }
  return text;
}

}  // namespace

std::string WriteStartingConfig(const Inventory& inventory, const DiscoverOptions& options) {
  const std::string& encoding = options.encoding;
  const auto units = [&](const secs::Item& entry) { return TextOf(entry[2], encoding); };
  const auto variables = [&](const secs::Item& entry) {
    std::vector<std::string> ids;
    for (const secs::Item& id : entry[2].children())
      ids.push_back(KeyOf(id, encoding).value_or("?"));
    return ids.empty() ? std::string() : "with " + absl::StrJoin(ids, ", ");
  };
  const auto whether_set = [](const secs::Item& entry) {
    return std::string((entry[0].AsInteger().value_or(0) & 0x80) != 0 ? "set" : "");
  };
  std::string yaml;
  if (!inventory.identity.empty()) {
    yaml = absl::StrCat("# Model ", TextOf(inventory.identity[0], encoding), ", software ",
                        TextOf(inventory.identity[1], encoding), "\n");
  }
  absl::StrAppend(&yaml, "server: 127.0.0.1:7410\nspool: gem-spool\ntools:\n",
                  ToolKeys(inventory, options), kRuleExamples,
                  ListAsComment("Status variables", inventory.status_variables, 0, encoding, units),
                  ListAsComment("Data variables", inventory.data_variables, 0, encoding, units),
                  ListAsComment("Events", inventory.events, 0, encoding, variables),
                  ListAsComment("Alarms", inventory.alarms, 1, encoding, whether_set));
  return yaml;
}

}  // namespace fabtrack::gem
