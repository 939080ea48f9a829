// What is needed to read a tool's messages: the IDs behind the names that the configuration uses,
// and which variables each report holds. It outlives the gateway, since a tool's spool may hold
// reports that were defined long ago, and a relayed host may never define its own again.

#ifndef FABTRACK_CLIENTS_GEM_HOST_DICTIONARY_H_
#define FABTRACK_CLIENTS_GEM_HOST_DICTIONARY_H_

#include <cstddef>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/kept.pb.h"
#include "clients/gem/host/tool_log.h"
#include "clients/gem/secs/message.h"

namespace fabtrack::gem {

// The most variables that a relay learns, in all reports together.
inline constexpr size_t kMaxLearnedVariables = 100'000;

// Values by the ID of their variable. They point into a message.
using Values = std::map<Id, const secs::Item*>;

struct Report {
  Id event;  // Empty for a report of another host.
  std::vector<Id> variables;
  bool operator==(const Report&) const = default;
};

// By report ID.
using Reports = std::map<Id, Report>;

class Dictionary {
 public:
  // Starts from `saved`, which is empty or from Save. `changed` is called after each change.
  Dictionary(const ToolConfig& config, const std::string& saved, ToolLog& log,
             std::function<void()> changed);

  std::string Save() const { return kept_.SerializeAsString(); }

  // Each gives the ID of what a rule names, which is the name itself if the tool has not listed it.
  const Id& Variable(const Id& name) const;
  const Id& Event(const Id& name) const;
  const Id& Alarm(const Id& name) const;

  // Whether any rule gives a name, and not a number.
  bool has_variable_names() const { return !variable_names_.empty(); }
  bool has_event_names() const { return !event_names_.empty(); }
  bool has_alarm_names() const { return !alarm_names_.empty(); }

  // Takes the names from S1F12, S1F22, S1F24, S5F1 or S5F6, and ignores any other message.
  void LearnNames(const secs::Message& message);

  // Takes in the body of another host's S2F33, which the tool has accepted.
  void LearnReports(const secs::Item& definitions);

  // The reports that are known. They are confirmed once the tool has accepted them all.
  Reports reports() const;
  bool is_confirmed() const { return kept_.is_confirmed(); }
  void SetReports(const Reports& reports);
  void SetConfirmed(bool is_confirmed);

  // Reads the list of reports of an S6F11, leaving out those that it does not know.
  Values ReadValues(const secs::Item& list) const;

 private:
  const ToolConfig* config_;
  ToolLog* log_;
  std::function<void()> changed_;
  std::set<Id> variable_names_;
  std::set<Id> event_names_;
  std::set<Id> alarm_names_;
  kept::Dictionary kept_;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_DICTIONARY_H_
