// Runs a list of steps against a tool, one request at a time. Each step ends by calling Next, by
// itself or through a request. Once the script is destroyed, none of its steps or handlers runs.

#ifndef FABTRACK_CLIENTS_GEM_HOST_SCRIPT_H_
#define FABTRACK_CLIENTS_GEM_HOST_SCRIPT_H_

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "clients/gem/host/exchanges.h"
#include "clients/gem/hsms/clock.h"
#include "clients/gem/hsms/link.h"

namespace fabtrack::gem {

class Script {
 public:
  using Step = std::function<void()>;

  struct Options {
    // How long to wait for a reply that can be done without. Absent to wait for T3.
    std::optional<Micros> patience;
    // Such a reply has come after all, so the tool is slow and not silent. Neither of these two may
    // destroy the script.
    std::function<void()> answered_late;
    std::function<void(const absl::Status& why)> failed;
  };

  Script(hsms::Link& link, hsms::Clock& clock, Options options);

  // Puts steps before those that are left.
  void Insert(std::vector<Step> steps);
  void Next();
  void Fail(const absl::Status& why) const { options_.failed(why); }
  bool has_ended() const { return has_ended_; }

  // Gives a function that calls Next if the script still exists.
  Step Continuation();

  // Calls Next after `delay`.
  void Pause(Micros delay);

  // These two leave it to `handler` to call Next. Ask waits for T3, and AskBriefly for the
  // patience.
  void Ask(secs::Message request, hsms::Link::ReplyHandler handler);
  void AskBriefly(secs::Message request, hsms::Link::ReplyHandler handler);

  // Asks briefly, hands over the reply or the error, and goes on.
  void Try(secs::Message request, std::function<void(const Reply&)> handler = nullptr);

  // Fails the script if the tool is off-line or silent. Otherwise it hands over the reply's code,
  // which is -1 if the tool did not understand the request, and goes on.
  void Require(secs::Message request, std::function<void(int64_t code)> handler);

 private:
  hsms::Link* link_;
  Options options_;
  std::unique_ptr<hsms::Timer> timer_;
  std::deque<Step> steps_;
  bool has_ended_ = false;
  std::shared_ptr<bool> existence_ = std::make_shared<bool>();  // Handlers hold it weakly.
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_SCRIPT_H_
