// Tells the daemon whether a tool is heard: with heartbeats while its link is up, and by marking it
// untracked once the link has been down past the grace. Time in which the gateway was not running
// counts as down.

#ifndef FABTRACK_CLIENTS_GEM_HOST_PRESENCE_H_
#define FABTRACK_CLIENTS_GEM_HOST_PRESENCE_H_

#include <memory>

#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/recorder.h"
#include "clients/gem/hsms/clock.h"
#include "core/base/time.h"

namespace fabtrack::gem {

class Presence {
 public:
  // The link starts down.
  Presence(const ToolConfig& config, hsms::Clock& clock, Recorder& recorder);
  Presence(const Presence&) = delete;
  Presence& operator=(const Presence&) = delete;
  ~Presence();

  // Start-up has begun. The grace does not run out during it, but goes on counting if it fails.
  void Starting();
  void Up();
  void Down();

  // Any frame has arrived.
  void Heard();

  bool is_up() const { return recorder_->status().is_up; }

 private:
  void AwaitGrace();
  void Tick();

  const ToolConfig* config_;
  hsms::Clock* clock_;
  Recorder* recorder_;
  std::unique_ptr<hsms::Timer> timer_;
  Micros down_since_;
  Micros until_heartbeat_ = 0;
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_PRESENCE_H_
