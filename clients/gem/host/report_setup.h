// The part of start-up that makes the tool send what the configuration needs. Each event gets one
// report, with its variables and the clock, and is then enabled.
//
// An event that happens between deleting a report and linking it again comes without its values.
// So a report that the tool still has from last time is left in place.

#ifndef FABTRACK_CLIENTS_GEM_HOST_REPORT_SETUP_H_
#define FABTRACK_CLIENTS_GEM_HOST_REPORT_SETUP_H_

#include <optional>
#include <vector>

#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/dictionary.h"
#include "clients/gem/host/recorder.h"
#include "clients/gem/host/script.h"
#include "clients/gem/secs/item.h"

namespace fabtrack::gem {

// Gives nothing if `id` cannot be written in `format`, as a name that the tool does not list.
std::optional<secs::Item> IdItem(const Id& id, secs::Format format);

class ReportSetup {
 public:
  ReportSetup(const ToolConfig& config, Recorder& recorder, Script& script)
      : config_(&config), recorder_(&recorder), script_(&script) {}

  // A step of the script, which inserts the others. The names must have been looked up.
  void Begin();

  // The items for those of `names` that can be sent, with their IDs put in `ids`. It warns of
  // others.
  std::vector<secs::Item> VariableItems(const std::vector<Id>& names, std::vector<Id>& ids) const;

 private:
  std::vector<Id> VariablesOf(const Id& event) const;
  void Plan();
  void AddDeletions(std::vector<Script::Step>& steps);
  void Define(const Id& id, bool may_replace);
  void SendDefinition(const Id& id, const secs::Message& request, bool may_replace);
  void LinkReport(const Id& id, bool is_new);
  void Enable(const Id& event);
  void End();

  // The body of S2F33 or S2F35 for one report or event.
  secs::Item Assignment(const Id& id, const std::vector<Id>& members) const;
  secs::Item ItemOf(const Id& id) const;

  const ToolConfig* config_;
  Recorder* recorder_;
  Script* script_;
  std::vector<Id> events_;
  Reports reports_;
  bool is_unchanged_ = false;  // Whether the tool accepted just these reports last time.
  bool has_fault_ = false;
  int enabled_count_ = 0;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_REPORT_SETUP_H_
