// What a simulated tool knows: its catalog, and the reports, links and choices that its host has
// made. It answers the requests about these and makes the reports, with no link involved.

#ifndef FABTRACK_CLIENTS_GEM_SIMULATOR_EQUIPMENT_H_
#define FABTRACK_CLIENTS_GEM_SIMULATOR_EQUIPMENT_H_

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/secs/message.h"
#include "clients/gem/simulator/catalog.h"
#include "clients/gem/simulator/tool_options.h"

namespace fabtrack::simulator {

class Equipment {
 public:
  // The quirks and the clock must outlive it.
  Equipment(Catalog catalog, const Quirks& quirks, const hsms::Clock& clock)
      : catalog_(std::move(catalog)), quirks_(&quirks), clock_(&clock) {}

  // Gives the body of the reply. An unknown request is UNIMPLEMENTED, a malformed one is
  // INVALID_ARGUMENT, and one that is to get function 0 is ABORTED.
  absl::StatusOr<secs::Item> Answer(const secs::Message& request);

  void SetVariable(int64_t id, secs::Item value) {
    catalog_.variables.at(id).value = std::move(value);
  }

  // These give S6F11 and S5F1, or nothing if there is nothing to report.
  std::optional<secs::Message> Trigger(int64_t event);
  std::optional<secs::Message> SetAlarm(int64_t id, bool is_set);

  bool is_enabled(int64_t event) const { return enabled_events_.contains(event); }

 private:
  // A report's ID may be any text, so reports are keyed by Item::AsKey.
  struct Report {
    secs::Item id;
    std::vector<int64_t> variables;
  };

  secs::Item ReadVariables(const secs::Item& ids) const;
  secs::Item NameVariables(const secs::Item& ids, bool is_data) const;
  secs::Item NameEvents(const secs::Item& ids) const;
  absl::StatusOr<secs::Item> ListAlarms(const secs::Item& ids) const;
  absl::StatusOr<secs::Item> EnableAlarms(const secs::Item& body);

  // These give the code of the reply, and change nothing unless it is 0.
  uint8_t DefineReports(const secs::Item& definitions);
  uint8_t LinkReports(const secs::Item& links);
  uint8_t EnableEvents(bool enables, const secs::Item& ids);

  // The IDs in a list, or those of all variables of that kind if it is empty.
  std::vector<secs::Item> VariablesAskedFor(const secs::Item& ids, bool is_data) const;
  secs::Item ValueOf(int64_t variable) const;
  secs::Item Time() const;
  secs::Item AlarmItem(int64_t id) const;

  secs::Item WriteId(int64_t id) const;
  // Gives an ID that no catalog has if `item` is not acceptable as one.
  int64_t ReadId(const secs::Item& item) const;

  Catalog catalog_;
  const Quirks* quirks_;
  const hsms::Clock* clock_;
  std::map<std::string, Report> reports_;
  std::map<int64_t, std::vector<std::string>> reports_by_event_;
  std::set<int64_t> enabled_events_;
  std::set<int64_t> enabled_alarms_;
  uint32_t report_count_ = 0;
};

}  // namespace fabtrack::simulator

#endif  // FABTRACK_CLIENTS_GEM_SIMULATOR_EQUIPMENT_H_
