#include "clients/cli/output/received_events.h"

#include <map>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "clients/cli/output/amendments.h"
#include "clients/cli/output/corrections.h"
#include "clients/cli/output/table.h"
#include "clients/cli/output/times.h"
#include "core/base/counted.h"
#include "proto/support/enum_name.h"

namespace fabtrack::cli {
namespace {

std::string FateName(const v1::ReceivedEvent& received) {
  return ShortName(v1::ReceivedEvent::Fate_descriptor(), received.fate());
}

// As "e116_busy task 2", or empty if the event has none.
std::string AutomationName(const v1::Event& event) {
  if (!event.has_automation()) return "";
  const v1::Automation& automation = event.automation();
  return absl::StrCat(
      ShortName(v1::Automation::State_descriptor(), automation.state()),
      automation.has_task_type() ? absl::StrCat(" task ", automation.task_type()) : "",
      automation.loading() ? " loading" : "");
}

std::string LabelList(const v1::Event& event) {
  const std::map<std::string, std::string> sorted(event.labels().begin(), event.labels().end());
  return absl::StrJoin(sorted, ";", absl::PairFormatter("="));
}

std::string WhatItSays(const v1::Event& event) {
  if (event.heartbeat()) return "heartbeat";
  if (event.has_cycles()) return Counted(event.cycles(), "cycle");
  if (event.has_automation()) return AutomationName(event);
  return DescribeCode(event.state());
}

std::string EventDetails(const v1::ReceivedEvent& received) {
  const v1::Event& event = received.event();
  std::vector<std::string> parts;
  const auto add = [&parts](const char* prefix, const std::string& text) {
    if (!text.empty()) parts.push_back(prefix + text);
  };
  if (!event.reason().empty()) parts.push_back(absl::StrCat("\"", event.reason(), "\""));
  add("for ", event.unit());
  add("attempted ", event.attempted());
  add("PM class ", event.pm_class());
  add("", LabelList(event));
  add("sent as ", received.sent_as());
  if (event.fallback()) parts.emplace_back("assumed");
  if (event.own_state()) parts.emplace_back("the tool's own");
  return absl::StrJoin(parts, "; ");
}

std::string SenderOf(const v1::ReceivedEvent& received) {
  if (received.import_id() != 0) return absl::StrCat("import ", received.import_id());
  return received.source().empty() ? "" : "source " + received.source();
}

}  // namespace

std::vector<CsvCell> ReceivedEventCsvHeader() {
  return {"entity",  "time",      "state",        "cycles", "unit",     "automation", "heartbeat",
          "reason",  "attempted", "pm_class",     "labels", "fallback", "fate",       "repeat",
          "sent_as", "revision",  "receive_time", "caller", "source",   "import_id",  "own_state"};
}

std::vector<CsvCell> ReceivedEventCsvRow(const v1::ReceivedEvent& received) {
  const v1::Event& event = received.event();
  const auto truth = [](bool value) { return value ? "true" : "false"; };
  return {event.entity(),
          UtcTime(event.time()),
          event.state(),
          event.has_cycles() ? CsvCell(event.cycles()) : CsvCell(""),
          event.unit(),
          AutomationName(event),
          truth(event.heartbeat()),
          event.reason(),
          event.attempted(),
          event.pm_class(),
          LabelList(event),
          truth(event.fallback()),
          FateName(received),
          truth(received.repeat()),
          received.sent_as(),
          received.revision(),
          UtcTime(received.receive_time()),
          received.caller(),
          received.source(),
          IdCell(received.import_id()),
          truth(event.own_state())};
}

void WriteReceivedEvents(const v1::ListEventsResponse& response, absl::TimeZone zone,
                         const Context& context) {
  if (response.events().empty()) {
    context.out() << "No events.\n";
    return;
  }
  Table table({{"Entity"},
               {absl::StrCat("Time (", zone.name(), ")")},
               {"Event"},
               {"Fate"},
               {"Revision", Align::kRight},
               {"Arrived"},
               {"From"},
               {"Caller"},
               {"Details"}});
  for (const v1::ReceivedEvent& received : response.events()) {
    const v1::Event& event = received.event();
    const std::string fate = absl::StrReplaceAll(FateName(received), {{"_", " "}});
    table.AddRow({event.entity(), LocalTime(event.time(), zone), WhatItSays(event),
                  received.repeat() ? fate + ", a repeat" : fate, absl::StrCat(received.revision()),
                  LocalTime(received.receive_time(), zone), SenderOf(received), received.caller(),
                  EventDetails(received)});
  }
  table.Write(context.out(), context.colour());
}

}  // namespace fabtrack::cli
