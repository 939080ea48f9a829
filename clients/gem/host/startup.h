// What the host does after every connection. It establishes communication, looks up names, drains
// the tool's spool, sets up reports and alarms, and asks for the present states. Only communication
// and events are essential; it goes on without whatever else the tool refuses or ignores.

#ifndef FABTRACK_CLIENTS_GEM_HOST_STARTUP_H_
#define FABTRACK_CLIENTS_GEM_HOST_STARTUP_H_

#include <cstdint>
#include <functional>
#include <vector>

#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/recorder.h"
#include "clients/gem/host/report_setup.h"
#include "clients/gem/host/script.h"
#include "clients/gem/hsms/link.h"

namespace fabtrack::gem {

class Startup {
 public:
  // `finished` may not destroy the start-up.
  Startup(const ToolConfig& config, hsms::Link& link, hsms::Clock& clock, Recorder& recorder,
          Script::Options options, std::function<void()> finished);
  Startup(const Startup&) = delete;
  Startup& operator=(const Startup&) = delete;

  // Sends S1F13.
  void Begin();

  // Says that S1F13 has been exchanged, in either direction. It may stand in place of Begin.
  void Communicating();

  // Asks for the present states once more, unless a question is under way.
  void Refresh();

  // Whether it gave up waiting for messages that the tool said were in its spool.
  bool has_left_spool() const { return has_left_spool_; }

 private:
  void GoOnline();
  void LookUpNames();
  void AskClock();
  void Drain();
  void OnDrainReply(const Reply& reply);
  void ChooseSpooling();
  void AskAlarms(bool for_states);
  void EnableAlarms();
  void EnableNextAlarm();
  void AskStates();
  void AskVariables(const std::vector<Id>& names, std::function<void(const Values&)> handler);
  void GoOnWithout(const absl::Status& why, absl::string_view consequence);

  const ToolConfig* config_;
  Recorder* recorder_;
  std::function<void()> finished_;
  Script script_;
  ReportSetup reports_;
  bool is_communicating_ = false;
  bool has_left_spool_ = false;
  bool spools_ = false;  // Whether the tool has agreed to spool its alarms.
  std::vector<secs::Item> alarms_to_enable_;
  // The recorder's counts at the last S6F23, and how many S6F23 in a row have not raised each.
  int64_t drained_count_ = 0;
  int64_t spooled_count_ = 0;
  int idle_drains_ = 0;
  int doubtful_drains_ = 0;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_STARTUP_H_
