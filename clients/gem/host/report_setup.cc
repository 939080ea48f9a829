#include "clients/gem/host/report_setup.h"

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "clients/gem/host/exchanges.h"
#include "clients/gem/secs/codec.h"
#include "core/base/name_list.h"
#include "core/base/text.h"

namespace fabtrack::gem {
namespace {

// The code with which S2F34 says that a report exists, and S2F36 that an event has a link.
constexpr int64_t kAlreadyThere = 3;
constexpr int64_t kUnknownId = 4;

// A message that is longer than one block of SECS-I must formally be announced.
constexpr size_t kBlockBytes = 244;

constexpr char kDataId[] = "1";

std::string DescribeCode(int64_t code) {
  return code < 0 ? "it does not understand the request; check `id_type`"
                  : absl::StrCat("it answers with code ", code);
}

}  // namespace

std::optional<secs::Item> IdItem(const Id& id, secs::Format format) {
  if (format == secs::Format::kAscii) return secs::Item::Ascii(id);
  int64_t number = 0;
  if (!absl::SimpleAtoi(id, &number) || !secs::Fits(format, number)) return std::nullopt;
  return secs::Item::Integer(format, number);
}

void ReportSetup::Begin() {
  Plan();
  Dictionary& dictionary = recorder_->dictionary();
  is_unchanged_ =
      dictionary.is_confirmed() && dictionary.reports() == reports_ && !config_->delete_all_reports;
  std::vector<Script::Step> steps;
  if (!is_unchanged_) {
    AddDeletions(steps);
    // The tool may spool a report as soon as it has the definition, so that is synced first.
    steps.emplace_back([this] {
      recorder_->dictionary().SetReports(reports_);
      recorder_->AfterSync(script_->Continuation());
    });
  }
  for (const auto& report : reports_) {
    steps.emplace_back([this, id = report.first] { Define(id, !is_unchanged_); });
  }
  for (const Id& event : events_) steps.emplace_back([this, event] { Enable(event); });
  steps.emplace_back([this] { End(); });
  script_->Insert(std::move(steps));
  script_->Next();
}

std::vector<secs::Item> ReportSetup::VariableItems(const std::vector<Id>& names,
                                                   std::vector<Id>& ids) const {
  std::vector<secs::Item> items;
  for (const Id& name : names) {
    const Id& id = recorder_->dictionary().Variable(name);
    if (name.empty() || absl::c_linear_search(ids, id)) continue;
    if (std::optional<secs::Item> item = IdItem(id, config_->id_format)) {
      items.push_back(*std::move(item));
      ids.push_back(id);
    } else {
      recorder_->log().Warn(absl::StrCat("the tool lists no variable ", Quote(name),
                                         "; `fabtrack-gem discover` shows its names and numbers"));
    }
  }
  return items;
}

std::vector<Id> ReportSetup::VariablesOf(const Id& event) const {
  const Dictionary& dictionary = recorder_->dictionary();
  std::vector<Id> names = {config_->clock};
  for (const StateRule& rule : config_->states) {
    if (dictionary.Event(rule.event) != event) continue;
    names.push_back(rule.variable);
    names.push_back(rule.task_type);
  }
  for (const ReadingRule& rule : config_->readings) {
    if (dictionary.Event(rule.event) != event) continue;
    for (const auto& [sensor, variable] : rule.sensors) names.push_back(variable);
  }
  std::vector<Id> ids;
  VariableItems(names, ids);
  return ids;
}

void ReportSetup::Plan() {
  for (const Id& name : EventsOf(*config_)) {
    const Id& event = recorder_->dictionary().Event(name);
    if (!IdItem(event, config_->id_format)) {
      recorder_->log().Warn(absl::StrCat("the tool lists no event ", Quote(name),
                                         "; `fabtrack-gem discover` shows its names and numbers"));
    } else if (!absl::c_linear_search(events_, event)) {
      events_.push_back(event);
    }
  }
  for (const Id& event : events_) {
    Report report{.event = event, .variables = VariablesOf(event)};
    if (report.variables.empty()) continue;
    const Id id = absl::StrCat(config_->first_report + std::ssize(reports_));
    reports_[id] = std::move(report);
  }
}

void ReportSetup::AddDeletions(std::vector<Script::Step>& steps) {
  using secs::Item;
  std::vector<secs::Message> requests;
  if (config_->delete_all_reports) {
    requests.push_back(Primary(2, 37, Item::List({Item::Boolean(false), Item::List()})));
    requests.push_back(Primary(2, 33, Item::List({ItemOf(kDataId), Item::List()})));
  } else {
    for (const auto& [id, report] : recorder_->dictionary().reports()) {
      const bool is_own = !report.event.empty() && IdItem(id, config_->id_format).has_value();
      if (is_own) requests.push_back(Primary(2, 33, Assignment(id, {})));
    }
  }
  for (const secs::Message& request : requests) {
    steps.emplace_back([this, request] { script_->Try(request); });
  }
}

void ReportSetup::Define(const Id& id, bool may_replace) {
  const secs::Message request = Primary(2, 33, Assignment(id, reports_.at(id).variables));
  script_->Insert({[this, id, request, may_replace] { SendDefinition(id, request, may_replace); }});
  std::string bytes;
  secs::AppendItem(request.item(), bytes);
  if (bytes.size() <= kBlockBytes) {
    script_->Next();
    return;
  }
  const secs::Item length = secs::Item::U4(static_cast<uint32_t>(bytes.size()));
  script_->Try(Primary(2, 39, secs::Item::List({ItemOf(kDataId), length})));
}

void ReportSetup::SendDefinition(const Id& id, const secs::Message& request, bool may_replace) {
  script_->Require(request, [this, id, may_replace](int64_t code) {
    if (code == 0 || (code == kAlreadyThere && is_unchanged_)) {
      script_->Insert({[this, id, code] { LinkReport(id, code == 0); }});
      return;
    }
    // The IDs from `first_report` are the gateway's, so this one is left from an earlier spool.
    if (code == kAlreadyThere && may_replace) {
      script_->Insert({[this, id] { script_->Try(Primary(2, 33, Assignment(id, {}))); },
                       [this, id] { Define(id, false); }});
      return;
    }
    has_fault_ = true;
    const Report& report = reports_.at(id);
    const std::set<std::string> variables(report.variables.begin(), report.variables.end());
    recorder_->log().Warn(
        absl::StrCat("the tool refuses the report for event ", Quote(report.event), ": ",
                     code == kUnknownId ? "it lacks one of the variables " + NameList(variables)
                                        : DescribeCode(code)));
  });
}

void ReportSetup::LinkReport(const Id& id, bool is_new) {
  const Id event = reports_.at(id).event;
  script_->Require(Primary(2, 35, Assignment(event, {id})), [this, event, is_new](int64_t code) {
    if (code == 0 || (code == kAlreadyThere && !is_new)) return;
    has_fault_ = true;
    std::string cause = DescribeCode(code);
    if (code == kUnknownId) cause = "it has no such event";
    if (code == kAlreadyThere) {
      cause =
          "another host's report is linked to it. Its states are asked for after each event; if "
          "that host is gone, set `delete_all_reports`";
    }
    recorder_->log().Warn(
        absl::StrCat("the tool links no report to event ", Quote(event), ": ", cause));
  });
}

void ReportSetup::Enable(const Id& event) {
  using secs::Item;
  const Item body = Item::List({Item::Boolean(true), Item::List({ItemOf(event)})});
  script_->Require(Primary(2, 37, body), [this, event](int64_t code) {
    if (code == 0) {
      ++enabled_count_;
      return;
    }
    recorder_->log().Warn(absl::StrCat("the tool does not enable event ", Quote(event), ": ",
                                       code == 1 ? "it has no such event" : DescribeCode(code)));
  });
}

void ReportSetup::End() {
  recorder_->dictionary().SetConfirmed(!has_fault_);
  // The present states would otherwise stand for ever.
  if (enabled_count_ == 0 && !EventsOf(*config_).empty()) {
    script_->Fail(absl::FailedPreconditionError(
        "the tool enables none of the events; `fabtrack-gem discover` lists those that it has"));
    return;
  }
  script_->Next();
}

secs::Item ReportSetup::Assignment(const Id& id, const std::vector<Id>& members) const {
  using secs::Item;
  std::vector<Item> items;
  items.reserve(members.size());
  for (const Id& member : members) items.push_back(ItemOf(member));
  return Item::List(
      {ItemOf(kDataId), Item::List({Item::List({ItemOf(id), Item::List(std::move(items))})})});
}

secs::Item ReportSetup::ItemOf(const Id& id) const {
  return IdItem(id, config_->id_format).value_or(secs::Item::Ascii(id));
}

}  // namespace fabtrack::gem
