// Dates a tool's messages. An event report may hold the tool's clock, but an alarm never does. So
// what has no time is dated by its arrival plus the error of the tool's clock, which keeps the
// order and the lengths of states right even if that clock is off.

#ifndef FABTRACK_CLIENTS_GEM_HOST_TOOL_CLOCK_H_
#define FABTRACK_CLIENTS_GEM_HOST_TOOL_CLOCK_H_

#include <optional>

#include "absl/time/time.h"
#include "clients/gem/config/tool_config.h"
#include "clients/gem/host/kept.pb.h"
#include "clients/gem/host/tool_log.h"
#include "clients/gem/secs/item.h"
#include "core/base/time.h"

namespace fabtrack::gem {

// Smaller differences between two times may come from the resolution of a clock, or from a delay.
inline constexpr Micros kClockNoise = 2 * kSecond;

// Reads any of GEM's time formats. In an hour that `zone` repeats, it picks the instant that is
// nearer to `near`.
std::optional<Micros> ParseToolTime(const secs::Item& item, absl::TimeZone zone, Micros near);

class ToolClock {
 public:
  // The clock's error is kept in `memory`.
  ToolClock(const ToolConfig& config, ToolLog& log, kept::Memory& memory);

  // Says that the next reading answers a question, and so has not waited in the tool.
  void ExpectAnswer() { takes_next_error_ = true; }

  // Reads the clock in a message that the tool has just made, and warns if it is off. It gives
  // nothing for an absurd time: one that is unreadable, over 4 minutes ahead or over a day behind.
  std::optional<Micros> ReadFresh(const secs::Item& item, Micros arrival);

  // The same for a message from the tool's spool, which may be up to a year old. `previous` is the
  // time of the message before it.
  std::optional<Micros> ReadSpooled(const secs::Item& item, Micros arrival, Micros previous);

  // The time for a message that has none.
  Micros Estimate(Micros arrival) const;

  // How far the tool's clock is ahead.
  Micros error() const { return memory_->clock_error(); }

 private:
  struct Sample {
    Micros error = 0;
    Micros arrival = 0;
  };

  void NoteError(const Sample& sample);

  const ToolConfig* config_;
  ToolLog* log_;
  kept::Memory* memory_;
  bool takes_next_error_ = true;
  std::optional<Sample> step_back_;  // One that has yet to be confirmed.
};

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_TOOL_CLOCK_H_
