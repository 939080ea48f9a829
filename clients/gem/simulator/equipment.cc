#include "clients/gem/simulator/equipment.h"

#include <limits>

#include "absl/status/status.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/time/time.h"

namespace fabtrack::simulator {
namespace {

using secs::Item;

constexpr int64_t kNoId = std::numeric_limits<int64_t>::min();

// The bit of ALCD that means set, and of ALED that means enabled.
constexpr uint8_t kAlarmBit = 0x80;

// The codes of S2F34, S2F36 and S2F38.
constexpr uint8_t kDone = 0;
constexpr uint8_t kBadFormat = 2;
constexpr uint8_t kReportExists = 3;
constexpr uint8_t kUnknownVariable = 4;
constexpr uint8_t kAlreadyLinked = 3;
constexpr uint8_t kUnknownEventToLink = 4;
constexpr uint8_t kUnknownReport = 5;
constexpr uint8_t kUnknownEventToEnable = 1;

absl::Status BadData() { return absl::InvalidArgumentError("the request is malformed"); }

// Whether `item` is [ID [...]].
bool IsIdAndList(const Item& item) {
  return item.is_list() && item.size() == 2 && item[0].AsKey().has_value() && item[1].is_list();
}

void SetMember(std::set<int64_t>& set, int64_t id, bool is_member) {
  if (is_member) {
    set.insert(id);
  } else {
    set.erase(id);
  }
}

const char* TimePattern(TimeFormat format) {
  if (format == TimeFormat::kSeconds) return "%y%m%d%H%M%S";
  return format == TimeFormat::kCentiseconds ? "%Y%m%d%H%M%S%E2f" : "%Y-%m-%dT%H:%M:%E6S%Ez";
}

}  // namespace

absl::StatusOr<Item> Equipment::Answer(const secs::Message& request) {
  const Item& body = request.item();
  if (request.Is(2, 17)) return Time();
  if (request.Is(2, 39)) return Item::Binary(kDone);
  if (request.Is(5, 3)) return EnableAlarms(body);
  if (request.Is(5, 5)) return ListAlarms(body);
  if (request.Is(1, 3) || request.Is(1, 11) || request.Is(1, 21) || request.Is(1, 23)) {
    if (!body.is_list()) return BadData();
    if (request.function == 3) return ReadVariables(body);
    if (request.function == 23) return NameEvents(body);
    return NameVariables(body, /*is_data=*/request.function == 21);
  }
  if (request.Is(2, 33) || request.Is(2, 35) || request.Is(2, 37)) {
    if (!IsIdAndList(body)) return BadData();
    if (request.function == 33) return Item::Binary(DefineReports(body[1]));
    if (request.function == 35) return Item::Binary(LinkReports(body[1]));
    return Item::Binary(EnableEvents(body[0].AsInteger() == 1, body[1]));
  }
  return absl::UnimplementedError("the request is unknown");
}

std::optional<secs::Message> Equipment::Trigger(int64_t event) {
  if (!is_enabled(event)) return std::nullopt;
  std::vector<Item> reports;
  for (const std::string& key : reports_by_event_[event]) {
    const Report& report = reports_.at(key);
    std::vector<Item> values;
    for (const int64_t variable : report.variables) values.push_back(ValueOf(variable));
    reports.push_back(Item::List({report.id, Item::List(std::move(values))}));
  }
  return secs::Message{.stream = 6,
                       .function = 11,
                       .wants_reply = true,
                       .body = Item::List({WriteId(++report_count_), WriteId(event),
                                           Item::List(std::move(reports))})};
}

std::optional<secs::Message> Equipment::SetAlarm(int64_t id, bool is_set) {
  const bool was_set = std::exchange(catalog_.alarms.at(id).is_set, is_set);
  if (was_set == is_set || !enabled_alarms_.contains(id)) return std::nullopt;
  return secs::Message{
      .stream = 5, .function = 1, .wants_reply = quirks_->alarms_want_reply, .body = AlarmItem(id)};
}

Item Equipment::ReadVariables(const Item& ids) const {
  std::vector<Item> values;
  for (const Item& id : VariablesAskedFor(ids, /*is_data=*/false)) {
    const auto found = catalog_.variables.find(ReadId(id));
    const bool is_known = found != catalog_.variables.end() && !found->second.is_data;
    values.push_back(is_known ? ValueOf(found->first) : Item::List());
  }
  return Item::List(std::move(values));
}

Item Equipment::NameVariables(const Item& ids, bool is_data) const {
  const Variable unknown;
  std::vector<Item> rows;
  for (const Item& id : VariablesAskedFor(ids, is_data)) {
    const auto found = catalog_.variables.find(ReadId(id));
    const bool is_known = found != catalog_.variables.end() && found->second.is_data == is_data;
    const Variable& variable = is_known ? found->second : unknown;
    rows.push_back(Item::List({id, Item::Ascii(variable.name), Item::Ascii(variable.units)}));
  }
  return Item::List(std::move(rows));
}

Item Equipment::NameEvents(const Item& ids) const {
  std::vector<Item> asked = ids.children();
  if (ids.empty()) {
    for (const auto& entry : catalog_.events) asked.push_back(WriteId(entry.first));
  }
  const Event unknown;
  std::vector<Item> rows;
  for (const Item& id : asked) {
    const auto found = catalog_.events.find(ReadId(id));
    const Event& event = found != catalog_.events.end() ? found->second : unknown;
    std::vector<Item> variables;
    for (const int64_t variable : event.data_variables) variables.push_back(WriteId(variable));
    rows.push_back(Item::List({id, Item::Ascii(event.name), Item::List(std::move(variables))}));
  }
  return Item::List(std::move(rows));
}

absl::StatusOr<Item> Equipment::ListAlarms(const Item& ids) const {
  if (quirks_->demands_list_in_s5f5 && !ids.is_list()) return BadData();
  std::vector<Item> rows;
  if (ids.empty()) {
    for (const auto& entry : catalog_.alarms) rows.push_back(AlarmItem(entry.first));
  }
  for (size_t i = 0; i < ids.size(); ++i) {
    const int64_t id = (ids.is_list() ? ids[i].AsInteger() : ids.IntegerAt(i)).value_or(kNoId);
    if (catalog_.alarms.contains(id)) rows.push_back(AlarmItem(id));
  }
  return Item::List(std::move(rows));
}

absl::StatusOr<Item> Equipment::EnableAlarms(const Item& body) {
  const std::optional<int64_t> code = body[0].AsInteger();
  if (!code || body.size() != 2) return BadData();
  const bool enables = (*code & kAlarmBit) != 0;
  if (body[1].empty()) {
    if (quirks_->aborts_s5f3_for_all) return absl::AbortedError("name one alarm");
    for (const auto& entry : catalog_.alarms) SetMember(enabled_alarms_, entry.first, enables);
    return Item::Binary(kDone);
  }
  const int64_t id = body[1].AsInteger().value_or(kNoId);
  if (!catalog_.alarms.contains(id)) return Item::Binary(1);
  SetMember(enabled_alarms_, id, enables);
  return Item::Binary(kDone);
}

uint8_t Equipment::DefineReports(const Item& definitions) {
  std::map<std::string, Report> reports;
  if (!definitions.empty()) reports = reports_;
  for (const Item& definition : definitions.children()) {
    if (!IsIdAndList(definition)) return kBadFormat;
    const std::string key = *definition[0].AsKey();
    if (definition[1].empty()) {
      reports.erase(key);
      continue;
    }
    if (reports.contains(key)) return kReportExists;
    Report& report = reports[key];
    const std::optional<int64_t> number = definition[0].AsInteger();
    report.id = number ? WriteId(*number) : definition[0];
    for (const Item& variable : definition[1].children()) {
      report.variables.push_back(ReadId(variable));
      if (!catalog_.variables.contains(report.variables.back())) return kUnknownVariable;
    }
  }
  reports_ = std::move(reports);
  for (auto& entry : reports_by_event_) {
    std::erase_if(entry.second, [this](const std::string& key) { return !reports_.contains(key); });
  }
  return kDone;
}

uint8_t Equipment::LinkReports(const Item& links) {
  auto reports_by_event = reports_by_event_;
  std::set<int64_t> enabled_events = enabled_events_;
  for (const Item& link : links.children()) {
    if (!IsIdAndList(link)) return kBadFormat;
    const int64_t event = ReadId(link[0]);
    if (!catalog_.events.contains(event)) return kUnknownEventToLink;
    std::vector<std::string>& keys = reports_by_event[event];
    if (link[1].empty()) {
      keys.clear();
      continue;
    }
    if (!keys.empty()) return kAlreadyLinked;
    for (const Item& report : link[1].children()) {
      const std::optional<std::string> key = report.AsKey();
      if (!key || !reports_.contains(*key)) return kUnknownReport;
      keys.push_back(*key);
    }
    enabled_events.erase(event);  // A newly linked event starts disabled.
  }
  reports_by_event_ = std::move(reports_by_event);
  enabled_events_ = std::move(enabled_events);
  return kDone;
}

uint8_t Equipment::EnableEvents(bool enables, const Item& ids) {
  for (const Item& id : ids.children()) {
    if (!catalog_.events.contains(ReadId(id))) return kUnknownEventToEnable;
  }
  for (const Item& id : ids.children()) SetMember(enabled_events_, ReadId(id), enables);
  if (ids.empty()) {
    for (const auto& entry : catalog_.events) SetMember(enabled_events_, entry.first, enables);
  }
  return kDone;
}

std::vector<Item> Equipment::VariablesAskedFor(const Item& ids, bool is_data) const {
  if (!ids.empty()) return ids.children();
  std::vector<Item> all;
  for (const auto& [id, variable] : catalog_.variables) {
    if (variable.is_data == is_data) all.push_back(WriteId(id));
  }
  return all;
}

Item Equipment::ValueOf(int64_t variable) const {
  return variable == catalog_.clock_variable ? Time() : catalog_.variables.at(variable).value;
}

Item Equipment::Time() const {
  const absl::Time time = absl::FromUnixMicros(clock_->Now() + quirks_->clock_error);
  return Item::Ascii(absl::FormatTime(TimePattern(quirks_->time_format), time, quirks_->time_zone));
}

Item Equipment::AlarmItem(int64_t id) const {
  const Alarm& alarm = catalog_.alarms.at(id);
  const auto code = static_cast<uint8_t>(alarm.category | (alarm.is_set ? kAlarmBit : 0));
  const bool has_text_ids = quirks_->id_format == secs::Format::kAscii;
  return Item::List({Item::Binary(code),
                     has_text_ids ? Item::Integer(secs::Format::kU4, id) : WriteId(id),
                     Item::Ascii(alarm.text)});
}

Item Equipment::WriteId(int64_t id) const {
  if (quirks_->id_format == secs::Format::kAscii) return Item::Ascii(absl::StrCat(id));
  for (const secs::Format format : {quirks_->id_format, secs::Format::kU4}) {
    if (secs::Fits(format, id)) return Item::Integer(format, id);
  }
  return Item::Integer(secs::Format::kI8, id);
}

int64_t Equipment::ReadId(const Item& item) const {
  int64_t id = 0;
  if (!absl::SimpleAtoi(item.AsKey().value_or(""), &id)) return kNoId;
  return quirks_->demands_id_format && item.format() != WriteId(id).format() ? kNoId : id;
}

}  // namespace fabtrack::simulator
