// Logs under a tool's name. A tool may repeat a fault with every message, so warnings are thinned.

#ifndef FABTRACK_CLIENTS_GEM_HOST_TOOL_LOG_H_
#define FABTRACK_CLIENTS_GEM_HOST_TOOL_LOG_H_

#include <map>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/frame.h"
#include "core/base/time.h"

namespace fabtrack::gem {

class ToolLog {
 public:
  ToolLog(std::string tool, const hsms::Clock& clock) : tool_(std::move(tool)), clock_(&clock) {}

  void Info(absl::string_view text) const;
  void Trace(absl::string_view direction, const hsms::Frame& frame) const;

  // Within ten minutes, a topic is logged only once, and only 100 topics are. The topic is the text
  // itself unless one is given.
  void Warn(absl::string_view text) { Warn(text, text); }
  void Warn(absl::string_view topic, absl::string_view text);

  // Lets every topic be logged again at once.
  void Forget() { warned_.clear(); }

 private:
  std::string tool_;
  const hsms::Clock* clock_;
  std::map<std::string, Micros> warned_;  // When each topic was logged.
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_TOOL_LOG_H_
